// One trial of the retrieval studies: simulate, retrieve, and subtract the truth.
import { valueAtLevel } from "../physics/interpolation.js";
import { DRY_TEMPERATURE, REFRACTIVITY } from "../physics/quantities.js";
import type { Profile } from "../profiles/profile.js";
import type { Library } from "../retrieval/background/library.js";
import type { Observation } from "../retrieval/bending/observe.js";
import { type Interval, meanOver, nodesIn } from "../retrieval/impact-grid.js";
import { initialise } from "../retrieval/initialisation.js";
import { MISSIONS } from "../retrieval/missions.js";
import { invert, observe } from "../retrieval/retrieve.js";
import { type IonosphericCorrection, SCHEME_DEFINITIONS, type Scheme } from "../retrieval/schemes.js";
import { screened } from "../retrieval/screening.js";
import { type Air, type TrueProfile, trueProfile } from "../simulation/air.js";
import { propagate } from "../simulation/forward.js";
import type { Mission } from "../simulation/missions.js";
import { randomFor, type SimulatedEvent } from "../simulation/occultations.js";
import { RECEIVERS, type ReceiverName, received } from "../simulation/receivers.js";
import { airOf, type Scenario } from "../simulation/scenario.js";
import { LAYERS_M, RESIDUAL_LAYER_M, STUDY_LEVELS_M } from "./levels.js";

/** The studies keep every event, so chapter 5's quality control does not raise its error. */
const MISSION = { ...MISSIONS.metop, leastErrorRad: 0, negativeBelowM: 0 };

/** Chapter 4 uses the plain ionospheric correction. The later schemes have their own. */
function ionosphereOf(scheme: Scheme): IonosphericCorrection {
  const { ccr, parts } = SCHEME_DEFINITIONS[scheme];
  return ccr ? parts.ionosphere : "plain";
}

export interface Trials {
  mission: Mission;
  scenarios: Scenario[];
  /** Takes the place of the scenarios' air. */
  air?: Air;
  f107?: number;
  receivers: readonly ReceiverName[];
  schemes: readonly Scheme[];
  seed: number;
}

export interface Retrieved {
  /** Retrieved less true dry temperature, on `STUDY_LEVELS_M`. */
  errorK: Float64Array;
  /** The errors of dry temperature and refractivity over their stated uncertainties. NaN if the scheme states none. */
  standardised: Float64Array[];
  observationErrorRad: number;
  backgroundScale: number;
  /** Mean bending angles in each of `LAYERS_M`. */
  observedRad: number[];
  backgroundRad: number[];
  /** The mean bending angle in `RESIDUAL_LAYER_M`. */
  stratosphereRad: number;
}

export interface TrialResult {
  event: SimulatedEvent;
  /** For each receiver and each scheme. It is empty if the event could not be simulated. */
  retrieved: Retrieved[][];
}

function compared(
  { altitudeM, values, extras, diagnostics }: Profile,
  truth: TrueProfile,
): Omit<Retrieved, "observedRad" | "backgroundRad" | "stratosphereRad"> {
  const onLevels = (column?: Float32Array): Float64Array =>
    Float64Array.from(STUDY_LEVELS_M, (z) => (column ? valueAtLevel(altitudeM, column, z, false) : Number.NaN));
  const errors = [truth.dryTemperatureK, truth.refractivity].map((column, q) =>
    onLevels(values[[DRY_TEMPERATURE, REFRACTIVITY][q]]).map(
      (value, k) => value - column[truth.altitudeM.indexOf(STUDY_LEVELS_M[k])],
    ),
  );
  const stated = [extras?.dry_temperature_uncertainty_K, extras?.refractivity_uncertainty].map(onLevels);
  return {
    errorK: errors[0],
    standardised: errors.map((column, q) => column.map((error, k) => error / stated[q][k])),
    observationErrorRad: diagnostics?.observation_error_rad ?? Number.NaN,
    backgroundScale: diagnostics?.background_scale ?? Number.NaN,
  };
}

const meanIn = (angleRad: Float64Array, layer: Interval): number =>
  meanOver(nodesIn(angleRad, layer), (k) => angleRad[k]);

function retrievedBy(scheme: Scheme, observation: Observation, truth: TrueProfile, library: Library): Retrieved {
  const { angleRad } = observation;
  const method = { scheme: SCHEME_DEFINITIONS[scheme], mission: MISSION, library };
  const { background } = initialise(observation, screened(angleRad, MISSION, false), method);
  return {
    ...compared(invert(observation, { ...method, scheme }), truth),
    observedRad: LAYERS_M.map((layer) => meanIn(angleRad, layer)),
    backgroundRad: LAYERS_M.map((layer) => meanIn(background.angleRad, layer)),
    stratosphereRad: meanIn(angleRad, RESIDUAL_LAYER_M),
  };
}

export function runTrials(
  { mission, scenarios, air, f107, receivers, schemes, seed }: Trials,
  library: Library,
): TrialResult[] {
  return scenarios.map((scenario) => {
    const { event } = scenario;
    const around = air ? { air } : airOf(scenario);
    const clean = around && propagate(mission, event, { ...around, f107 });
    if (!around || !clean) return { event, retrieved: [] };
    const truth = trueProfile(around.air, event.latitudeDeg);
    const retrieved = receivers.map((receiver) => {
      const record = received(clean, RECEIVERS[receiver], randomFor(event, seed, `receiver at ${f107}`));
      const observations: Partial<Record<IonosphericCorrection, Observation>> = {};
      return schemes.map((scheme) => {
        const ionosphere = ionosphereOf(scheme);
        // The simulator follows one ray, so there is nothing for wave optics to tell apart.
        observations[ionosphere] ??= observe(record, { mission: MISSION, ionosphere, optics: "geometric" });
        return retrievedBy(scheme, observations[ionosphere], truth, library);
      });
    });
    return { event, retrieved };
  });
}
