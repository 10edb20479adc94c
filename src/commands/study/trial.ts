// The part of the retrieval studies that runs in threads: simulate, retrieve, and subtract the truth.
import { valueAtLevel } from "../../science/physics/interpolation.js";
import { DRY_TEMPERATURE } from "../../science/physics/quantities.js";
import type { Profile } from "../../science/profiles/profile.js";
import type { Library } from "../../science/retrieval/background/library.js";
import type { BackgroundTable } from "../../science/retrieval/background/table.js";
import { meanOver, nodesIn } from "../../science/retrieval/impact-grid.js";
import { initialise } from "../../science/retrieval/initialisation.js";
import { MISSIONS } from "../../science/retrieval/missions.js";
import { invert, observe, type RetrievalSettings } from "../../science/retrieval/retrieve.js";
import { SCHEME_DEFINITIONS, type Scheme } from "../../science/retrieval/schemes.js";
import { screened } from "../../science/retrieval/screening.js";
import { type Air, type TrueProfile, trueProfile } from "../../science/simulation/air.js";
import { propagate } from "../../science/simulation/forward.js";
import type { Mission } from "../../science/simulation/missions.js";
import { randomFor, type SimulatedEvent } from "../../science/simulation/occultations.js";
import { RECEIVERS, type ReceiverName, received } from "../../science/simulation/receivers.js";
import { airOf, type Scenario } from "../../science/simulation/scenario.js";
import { LAYERS_M, STUDY_LEVELS_M } from "./levels.js";
import { libraryFor } from "./library.js";

/** Chapter 4 comes before the quality control of chapter 5, and uses the plain ionospheric correction. */
const CHAPTER_4 = {
  ionosphere: "plain",
  mission: { ...MISSIONS.metop, leastErrorRad: 0, negativeBelowM: 0 },
} satisfies RetrievalSettings;

/** A thread serves one study, so it has one library. */
let library: Library | undefined;

export interface Trials {
  mission: Mission;
  scenarios: Scenario[];
  /** Takes the place of the scenarios' air. */
  air?: Air;
  f107?: number;
  receivers: readonly ReceiverName[];
  schemes: readonly Scheme[];
  seed: number;
  table?: BackgroundTable;
}

export interface Retrieved {
  /** Retrieved less true dry temperature, on `STUDY_LEVELS_M`. */
  errorK: Float64Array;
  observationErrorRad: number;
  backgroundScale: number;
  /** Mean bending angles in each of `LAYERS_M`. */
  observedRad: number[];
  backgroundRad: number[];
}

export interface TrialResult {
  event: SimulatedEvent;
  /** For each receiver and each scheme. It is empty if the event could not be simulated. */
  retrieved: Retrieved[][];
}

function compared(
  { altitudeM, values, diagnostics }: Profile,
  truth: TrueProfile,
): Omit<Retrieved, "observedRad" | "backgroundRad"> {
  return {
    errorK: Float64Array.from(
      STUDY_LEVELS_M,
      (z) =>
        valueAtLevel(altitudeM, values[DRY_TEMPERATURE], z, false) - truth.dryTemperatureK[truth.altitudeM.indexOf(z)],
    ),
    observationErrorRad: diagnostics?.observation_error_rad ?? Number.NaN,
    backgroundScale: diagnostics?.background_scale ?? Number.NaN,
  };
}

function layerMeans(angleRad: Float64Array): number[] {
  return LAYERS_M.map((layer) => meanOver(nodesIn(angleRad, layer), (k) => angleRad[k]));
}

export function runTrials({ mission, scenarios, air, f107, receivers, schemes, seed, table }: Trials): TrialResult[] {
  library ??= libraryFor(table);
  const settings = { ...CHAPTER_4, library };
  return scenarios.map((scenario) => {
    const { event } = scenario;
    const around = air ? { air } : airOf(scenario);
    const clean = around && propagate(mission, event, { ...around, f107 });
    if (!around || !clean) return { event, retrieved: [] };
    const truth = trueProfile(around.air, event.latitudeDeg);
    const retrieved = receivers.map((receiver) => {
      const record = received(clean, RECEIVERS[receiver], randomFor(event, seed, `receiver at ${f107}`));
      const observation = observe(record, settings);
      return schemes.map((scheme) => ({
        ...compared(invert(observation, { ...settings, scheme }), truth),
        observedRad: layerMeans(observation.angleRad),
        backgroundRad: layerMeans(
          initialise(observation, screened(observation.angleRad, settings.mission, false), {
            ...settings,
            scheme: SCHEME_DEFINITIONS[scheme],
          }).background.angleRad,
        ),
      }));
    });
    return { event, retrieved };
  });
}
