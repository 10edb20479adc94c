import type { OptionNames } from "../../base/option-names.js";
import type { LatitudeWeights } from "../../science/climatology/accumulator.js";
import { PROFILE_OPTIONS, type ProfileChoice } from "../../science/profiles/wanted.js";

/** The choices of method that `build` and `climatology` share. */
export interface MethodOptions extends ProfileChoice {
  /** A statistic from fewer values is missing. The default is 3. */
  minCount?: number;
  /** Accepts a reference that covers less than 90 % of the period. */
  allowPartialReference?: boolean;
  /** `false` keeps the profiles that are far from the reference. */
  externalQc?: boolean;
  /** What to grid. The default is dry temperature, refractivity, and dry pressure or dry geopotential height. */
  quantities?: readonly string[];
  /** How profiles are weighted within a band. The default is `none`. */
  latitudeWeights?: LatitudeWeights;
  /** Gives each month of a longer period the same weight. */
  equalMonths?: boolean;
  /** Adds the uncertainty of the corrected mean, and its parts. */
  uncertainty?: boolean;
  /** Splits each bias into what the reference's levels cannot resolve, and the rest. */
  matchResolution?: boolean;
}

export const METHOD_OPTIONS: OptionNames<MethodOptions> = {
  ...PROFILE_OPTIONS,
  minCount: true,
  allowPartialReference: true,
  externalQc: true,
  quantities: true,
  latitudeWeights: true,
  equalMonths: true,
  uncertainty: true,
  matchResolution: true,
};
