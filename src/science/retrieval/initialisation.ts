// The bending angles up to 120 km: screened, judged for their noise, and joined to a background (Gobiet 2005, chapter 4).
import { FLAG_SUSPECT_HIGH_UP } from "../profiles/profile.js";
import { type Background, backgroundFor, climateAngles } from "./background/choose.js";
import type { Library } from "./background/library.js";
import type { Observation } from "./bending/observe.js";
import type { RefractivityProfile } from "./event.js";
import { FLAG_BIASED, graver } from "./flags.js";
import type { Mission } from "./missions.js";
import { biasFlag, CONSERVATIVE_ERROR_RAD, misfitRad, noiseOf } from "./noise.js";
import { byCovariance, byExtrapolation, byHeuristic, byVariance, type Optimised } from "./optimisation.js";
import type { SchemeDefinition } from "./schemes.js";
import type { Screened } from "./screening.js";

const WEIGHTINGS = {
  extrapolation: byExtrapolation,
  variance: byVariance,
  heuristic: byHeuristic,
  covariance: byCovariance,
};

export interface Method {
  scheme: SchemeDefinition;
  mission: Mission;
  library: Library;
  given?: RefractivityProfile;
}

export interface Initialised extends Optimised {
  background: Background;
  observationErrorRad: number;
  /** For noise or bias. */
  flag: number;
}

export function initialise(observation: Observation, screened: Screened, method: Method): Initialised {
  const { scheme, mission, library } = method;
  const climateRad = climateAngles(observation, library);
  const noise = noiseOf(observation, climateRad, mission);
  const background = backgroundFor(
    { ...observation, angleRad: screened.angleRad },
    { ...method, climateRad, errorRad: noise.fitErrorRad },
  );
  const suspect = [observation.qualityFlag, screened.flag].includes(FLAG_SUSPECT_HIGH_UP);
  const errorRad = suspect ? Math.max(CONSERVATIVE_ERROR_RAD, noise.errorRad) : noise.errorRad;
  const observationErrorRad =
    (!scheme.ccr && !suspect && misfitRad(observation.angleRad, background.angleRad)) || errorRad;
  const optimised = WEIGHTINGS[scheme.weighting]({
    observedRad: screened.angleRad,
    backgroundRad: background.angleRad,
    observationErrorRad,
    backgroundError: scheme.backgroundError,
  });
  const bias = biasFlag(observation, background, climateRad, errorRad, mission);
  // A bias also shows as scatter about the climatology, and is the plainer cause.
  const flag = bias === FLAG_BIASED && noise.errorRad <= mission.mostErrorRad ? bias : graver(noise.flag, bias);
  return { ...optimised, background, observationErrorRad, flag };
}
