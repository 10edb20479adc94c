// The bending angles up to 120 km: screened, judged for their noise, and joined to a background (Gobiet 2005, chapter 4).
import { FLAG_SUSPECT_HIGH_UP } from "../profiles/profile.js";
import { type Background, backgroundFor, climateAngles } from "./background/choose.js";
import { type Library, OPTIMISED_ABOVE_M } from "./background/library.js";
import type { Observation } from "./bending/observe.js";
import { type ErrorModel, errorModelOf } from "./errors/error-model.js";
import { byEstimation } from "./estimation.js";
import type { RefractivityProfile } from "./event.js";
import { FLAG_BIASED, graver } from "./flags.js";
import { NODES, nodeAt } from "./impact-grid.js";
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
  /** Made when it is first asked for. */
  errors(): ErrorModel;
}

/** A background that was fitted to the observations passes their errors on: δα_b/α_b = Σ α_b·δα / Σ α_b². */
function addFit({ angleRad, fitted = [] }: Background, weights: Float64Array, onObserved: Float64Array): void {
  let onScale = 0;
  let squares = 0;
  for (let k = nodeAt(OPTIMISED_ABOVE_M); k < NODES; k++) onScale += (weights[k] - onObserved[k]) * angleRad[k];
  for (let i = 0; i < fitted.length; i++) squares += angleRad[fitted[i]] * angleRad[fitted[i]];
  for (let i = 0; i < fitted.length; i++) onObserved[fitted[i]] += (onScale / squares) * angleRad[fitted[i]];
}

export function initialise(observation: Observation, screened: Screened, method: Method): Initialised {
  const { scheme, mission, library } = method;
  const observedRad = screened.angleRad;
  const climateRad = climateAngles(observation, library);
  const noise = noiseOf(observation, climateRad, mission);
  const background = backgroundFor(
    { ...observation, angleRad: observedRad },
    { ...method, climateRad, errorRad: noise.fitErrorRad },
  );
  let model: ErrorModel | undefined;
  const errors = (): ErrorModel => {
    model ??= errorModelOf(observation, observedRad, background.angleRad, noise.fitErrorRad, mission);
    return model;
  };

  const suspect = [observation.qualityFlag, screened.flag].includes(FLAG_SUSPECT_HIGH_UP);
  const errorRad = suspect ? Math.max(CONSERVATIVE_ERROR_RAD, noise.errorRad) : noise.errorRad;
  const observationErrorRad =
    (!scheme.ccr && !suspect && misfitRad(observation.angleRad, background.angleRad)) || errorRad;
  const { weighting, backgroundError } = scheme;
  const optimised =
    weighting === "estimation"
      ? byEstimation(observedRad, background.angleRad, errors())
      : WEIGHTINGS[weighting]({
          observedRad,
          backgroundRad: background.angleRad,
          observationErrorRad,
          backgroundError,
        });

  const bias = biasFlag(observation, background, climateRad, errorRad, mission);
  // A bias also shows as scatter about the climatology, and is the plainer cause.
  const flag = bias === FLAG_BIASED && noise.errorRad <= mission.mostErrorRad ? bias : graver(noise.flag, bias);
  return {
    ...optimised,
    weighObserved(weights, result) {
      optimised.weighObserved(weights, result);
      addFit(background, weights, result);
    },
    background,
    observationErrorRad,
    flag,
    errors,
  };
}
