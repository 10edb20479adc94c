// The options that `simulate` and the studies share.

import { ChampclimError } from "../../base/errors.js";
import type { OptionNames } from "../../base/option-names.js";
import type { Inputs } from "../../base/options.js";
import { checkCount } from "../../base/options.js";
import { type Period, parsePeriod } from "../../base/period.js";
import { REFERENCE_OPTIONS, type ReferenceChoice } from "../../io/reference/choice.js";
import { RECEIVER_NAMES, type ReceiverName } from "../../science/simulation/receivers.js";

export interface ForwardOptions extends ReferenceChoice {
  /** `champ`, `metop`, `cosmic`, or the path of an orbits file. */
  mission?: string;
  /** One period, spelled as for `build`. */
  period?: string;
  /** Model files. The default is the analytic atmosphere. */
  atmosphere?: Inputs;
  /** The solar flux F10.7 that sets the ionosphere's density, or `none` for no ionosphere. */
  f107?: number | "none";
  receiver?: "ideal" | "gras" | "champ";
  /** Of the receiver's errors, and of the draw of events. The default is 1. */
  seed?: number;
}

export const FORWARD_OPTIONS: OptionNames<ForwardOptions> = {
  ...REFERENCE_OPTIONS,
  mission: true,
  period: true,
  atmosphere: true,
  f107: true,
  receiver: true,
  seed: true,
};

export function onePeriod(spelling: string): Period {
  const period = parsePeriod(spelling);
  if (typeof period !== "string") return period;
  throw new ChampclimError("usage", `--period is ${period}. Name one period, such as JJA2003 or 2003-07.`);
}

export function wholeOption(flag: string, value: number, least: number): number {
  checkCount(flag, value, least);
  return value;
}

export function solarFlux(f107: number | "none"): number | undefined {
  if (f107 === "none") return undefined;
  if (typeof f107 === "number" && f107 >= 50 && f107 <= 350) return f107;
  throw new ChampclimError("usage", `--f107 is ${f107}. Give a solar flux from 50 to 350, or none for no ionosphere.`);
}

export function receiverOption(name: string): ReceiverName {
  const known = RECEIVER_NAMES.find((other) => other === name);
  if (known) return known;
  throw new ChampclimError("usage", `There is no receiver called "${name}". Use ${RECEIVER_NAMES.join(", ")}.`);
}

export function describeIonosphere(f107: number | undefined): string {
  return f107 === undefined ? "none" : `analytic stand-in for NeUoG, F10.7 = ${f107}`;
}
