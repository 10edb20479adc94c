import { ChampclimError } from "../../base/errors.js";
import { checkOptions, JOB_OPTIONS, type OptionNames } from "../../base/option-names.js";
import type { JobOptions } from "../../base/options.js";
import type { Period } from "../../base/period.js";
import { loadMission } from "../../io/definitions/orbits-file.js";
import type { Mission } from "../../science/simulation/missions.js";
import type { ReceiverName } from "../../science/simulation/receivers.js";
import { FORWARD_OPTIONS, type ForwardOptions, onePeriod, receiverOption, solarFlux, wholeOption } from "./settings.js";

/** By default: CHAMP's orbit on 1 July 2003, F10.7 = 140 and a GRAS-like receiver. */
export interface SimulateOptions extends JobOptions, ForwardOptions {
  /** The default is `champclim-simulation`. An earlier simulation in it is replaced. */
  out?: string;
  /** So many occultations are drawn from the period. The default is the mission's yield of them all. */
  events?: number;
  /** Lets the neutral air change along the ray. Otherwise it is the event's own column all round. */
  gradients?: boolean;
  /** Of the table of true profiles. The default is `csv`. */
  truthFormat?: "csv" | "nc" | "arrow";
  /** Lists the occultations, and traces no ray. */
  geometryOnly?: boolean;
}

const SIMULATE_OPTIONS: OptionNames<SimulateOptions> = {
  ...JOB_OPTIONS,
  ...FORWARD_OPTIONS,
  out: true,
  events: true,
  gradients: true,
  truthFormat: true,
  geometryOnly: true,
};

export interface SimulateResult {
  /** The number of occultations that were written. */
  events: number;
  /** The number that the model does not hold, or through which no ray could be followed. */
  leftOut: number;
  /** The paths of the list of occultations, the folder of atmPhs files and the table of true profiles. */
  list: string;
  phase?: string;
  truth?: string;
}

/** The options, checked and with their defaults. */
export interface Simulation extends Required<Pick<SimulateOptions, "out" | "seed" | "gradients" | "truthFormat">> {
  mission: Mission;
  period: Period;
  f107?: number;
  receiver: ReceiverName;
}

export function simulationOf(options: SimulateOptions): Simulation {
  checkOptions("simulate", options, SIMULATE_OPTIONS);
  const { out = "champclim-simulation", gradients = false, truthFormat = "csv" } = options;
  const mission = loadMission(options.mission ?? "champ");
  const period = onePeriod(options.period ?? "2003-07-01/2003-07-02");
  const [f107, receiver] = [solarFlux(options.f107 ?? 140), receiverOption(options.receiver ?? "gras")];
  const seed = wholeOption("--seed", options.seed ?? 1, 0);
  if (options.events !== undefined) wholeOption("--events", options.events, 1);
  if (!["csv", "nc", "arrow"].includes(truthFormat)) {
    throw new ChampclimError("usage", `--truth-format is ${truthFormat}. Use csv, nc or arrow.`);
  }
  return { out, mission, period, f107, receiver, seed, gradients, truthFormat };
}
