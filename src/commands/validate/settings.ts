import { ChampclimError } from "../../base/errors.js";
import { type OptionNames, READ_OPTIONS } from "../../base/option-names.js";
import { asList, checkCount, type Inputs, type ReadOptions } from "../../base/options.js";
import { type Period, parsePeriod } from "../../base/period.js";
import { HOUR_MS } from "../../base/time.js";
import { REFERENCE_OPTIONS, type ReferenceChoice } from "../../io/reference/choice.js";
import { PROFILE_OPTIONS, type ProfileChoice, type Wanted, wantedOf } from "../../science/profiles/wanted.js";
import { MAX_RESOLUTION_M, type Smoothing } from "../../science/validation/compared.js";
import type { Window } from "../../science/validation/place-index.js";
import { SOURCE_OPTIONS, type SourceOptions } from "../fetch/options.js";

export const GIVE_OTHERS =
  "Give model fields, occultation profiles, IGRA 2 or GRUAN radiosondes, Aura MLS temperature or HARP NetCDF";

export interface ValidateOptions extends ReadOptions, ProfileChoice, ReferenceChoice, SourceOptions {
  /** Model fields or other profiles, told apart by their content. */
  against: Inputs;
  /** As `centres`, for the occultations among those. The rest of the choice concerns `profiles` alone. */
  againstCentres?: readonly string[];
  out: string;
  /** One period, spelled as for `build`. The default is all the profiles. */
  period?: string;
  /** The default is `identity` if any occultation is on both sides and neither limit is given, else `nearest`. */
  match?: "identity" | "nearest";
  /** Along the great circle. The default is 300. */
  maxDistanceKm?: number;
  /** The default is 3. */
  maxTimeHours?: number;
  /** Smooths the finer profile of each pair to the resolution of the coarser. */
  smooth?: boolean;
  /** The vertical resolution of the other data, in place of its format's. It implies `smooth`. */
  resolutionKm?: number;
  /** A statistic from fewer pairs is missing. The default is 1. */
  minCount?: number;
  /** `false` keeps the profiles that are far from a model. */
  externalQc?: boolean;
}

export const VALIDATE_OPTIONS: OptionNames<ValidateOptions> = {
  ...READ_OPTIONS,
  ...PROFILE_OPTIONS,
  ...REFERENCE_OPTIONS,
  ...SOURCE_OPTIONS,
  against: true,
  againstCentres: true,
  out: true,
  period: true,
  match: true,
  maxDistanceKm: true,
  maxTimeHours: true,
  smooth: true,
  resolutionKm: true,
  minCount: true,
  externalQc: true,
};

export interface ValidateSettings {
  period?: Period;
  wanted: Wanted;
  wantedOthers: Wanted;
  /** Not given where the profiles decide. */
  match?: "identity" | "nearest";
  window: Window;
  smoothing?: Smoothing;
  minCount: number;
  externalQc: boolean;
}

function demand(condition: boolean, message: string): asserts condition {
  if (!condition) throw new ChampclimError("usage", message);
}

export function resolveSettings(options: ValidateOptions): ValidateSettings {
  const { match, maxDistanceKm = 300, maxTimeHours = 3, resolutionKm, minCount = 1, externalQc = true } = options;
  demand(asList(options.profiles).length > 0, "No profiles were given. Name a file, a folder or a glob.");
  demand(asList(options.against).length > 0, "--against is missing. Name model fields or other profiles.");
  demand(Boolean(options.out), "--out is missing. Name a folder for the results.");
  const period = options.period === undefined ? undefined : parsePeriod(String(options.period));
  demand(typeof period !== "string", `--period is ${period}, but a validation pools one period. Name one, or none.`);
  demand([undefined, "identity", "nearest"].includes(match), `--match is "${match}". Give identity or nearest.`);
  const limited = options.maxDistanceKm !== undefined || options.maxTimeHours !== undefined;
  demand(
    !(limited && match === "identity"),
    "--max-distance and --max-time do not apply to --match identity. Leave them out.",
  );
  demand(
    Number.isFinite(maxDistanceKm) && maxDistanceKm > 0,
    `--max-distance is ${maxDistanceKm}. Give kilometres above 0.`,
  );
  demand(Number.isFinite(maxTimeHours) && maxTimeHours > 0, `--max-time is ${maxTimeHours}. Give hours above 0.`);
  const resolutionM = resolutionKm === undefined ? undefined : 1000 * resolutionKm;
  demand(
    resolutionM === undefined || (resolutionM > 0 && resolutionM <= MAX_RESOLUTION_M),
    `--resolution is ${resolutionKm}. Give kilometres above 0 and up to ${MAX_RESOLUTION_M / 1000}.`,
  );
  checkCount("--min-count", minCount);
  return {
    period,
    wanted: wantedOf(options),
    wantedOthers: wantedOf({ centres: options.againstCentres }),
    match: match ?? (limited ? "nearest" : undefined),
    window: { maxDistanceKm, maxTimeMs: maxTimeHours * HOUR_MS },
    smoothing: options.smooth || resolutionM ? { resolutionM } : undefined,
    minCount,
    externalQc,
  };
}
