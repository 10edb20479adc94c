import { ChampclimError } from "../../base/errors.js";
import { collect } from "../../base/options.js";
import type { Period } from "../../base/period.js";
import { counted } from "../../base/words.js";
import { loadMission } from "../../io/definitions/orbits-file.js";
import { withPool } from "../../runtime/threads/pool.js";
import { Moments } from "../../science/climatology/moments.js";
import { RADIANS_PER_DEGREE } from "../../science/physics/constants.js";
import type { Scheme } from "../../science/retrieval/schemes.js";
import type { Mission } from "../../science/simulation/missions.js";
import { findOccultations, type SimulatedEvent, thinned } from "../../science/simulation/occultations.js";
import { describeAtmosphere, openModel, overScenarios } from "../simulate/scenarios.js";
import { describeIonosphere, onePeriod, receiverOption, solarFlux, wholeOption } from "../simulate/settings.js";
import { BAND_CENTRES_DEG, ensembleOutput, type SchemeErrors } from "./ensemble-report.js";
import { STUDY_LEVELS_M } from "./levels.js";
import { libraryFor, readLibrary } from "./library.js";
import type { EnsembleStudyOptions, StudyResult } from "./options.js";
import { writeStudy } from "./output.js";
import { TRIAL } from "./threads.js";
import type { TrialResult } from "./trial.js";

const SCHEMES: Scheme[] = ["exponential", "igam-search", "igam-enhanced"];
const LEAST_IN_BAND = 3;

/** Beyond 85° it is outside the list of bands. */
const bandOf = ({ latitudeDeg }: SimulatedEvent): number => Math.floor((latitudeDeg + 85) / 10);

/** From each band's bin on the Greenwich meridian, 15° wide at the equator. A bin with too few events is widened. */
function drawSlice(mission: Mission, period: Period, perBand: number, seed: number): SimulatedEvent[] {
  const all = findOccultations(mission, period);
  return BAND_CENTRES_DEG.flatMap((centreDeg, band) => {
    const offsetDeg = (event: SimulatedEvent): number => Math.abs(event.longitudeDeg);
    const nearestFirst = all.filter((event) => bandOf(event) === band).sort((a, b) => offsetDeg(a) - offsetDeg(b));
    const halfWidthDeg = 7.5 / Math.cos(centreDeg * RADIANS_PER_DEGREE);
    return thinned(
      nearestFirst.filter((event, rank) => rank < perBand || offsetDeg(event) < halfWidthDeg),
      perBand,
      seed,
    );
  }).sort((a, b) => a.timeMs - b.timeMs);
}

function errorsOf(results: TrialResult[], scheme: Scheme, index: number): SchemeErrors {
  const levels = STUDY_LEVELS_M.length;
  const moments = new Moments(BAND_CENTRES_DEG.length * levels);
  const scales = new Moments(BAND_CENTRES_DEG.length);
  for (const { event, retrieved } of results) {
    const { errorK, backgroundScale } = retrieved[0][index];
    moments.add(bandOf(event) * levels, errorK);
    scales.add(bandOf(event), Float64Array.of(backgroundScale));
  }
  const byBand = (cells: Float64Array): Float64Array[] =>
    BAND_CENTRES_DEG.map((_, band) => cells.subarray(band * levels, (band + 1) * levels));
  return {
    scheme,
    count: byBand(moments.count),
    biasK: byBand(moments.mean(LEAST_IN_BAND)),
    spreadK: byBand(moments.standardDeviation(LEAST_IN_BAND)),
    backgroundScale: scales.mean(LEAST_IN_BAND),
  };
}

export async function runEnsembleStudy(options: EnsembleStudyOptions): Promise<StudyResult> {
  const mission = loadMission(options.mission ?? "cosmic");
  const period = onePeriod(options.period ?? "JJA1997");
  const [f107, receiver] = [solarFlux(options.f107 ?? 75), receiverOption(options.receiver ?? "gras")];
  const seed = wholeOption("--seed", options.seed ?? 1, 0);
  const bands = BAND_CENTRES_DEG.length;
  const perBand = Math.round(wholeOption("--events", options.events ?? 1000, LEAST_IN_BAND * bands) / bands);

  return writeStudy(options.out ?? "champclim-study-ensemble", () =>
    withPool(options, async (pool) => {
      const model = options.atmosphere === undefined ? undefined : await openModel(options.atmosphere, pool, options);
      const table = await readLibrary(options.background, pool);
      const events = drawSlice(mission, period, perBand, seed);
      const { runTrials } = pool.module(TRIAL);
      const batches = overScenarios({ mission, events, gradients: true, model }, pool, options, (scenarios) =>
        runTrials({ mission, scenarios, f107, receivers: [receiver], schemes: SCHEMES, seed, table }),
      );
      const results = (await collect(batches)).flat().filter(({ retrieved }) => retrieved.length > 0);
      const errors = SCHEMES.map((scheme, index) => errorsOf(results, scheme, index));
      if (errors[0].biasK.every((band) => band.every(Number.isNaN))) {
        const cause = `No latitude band has ${LEAST_IN_BAND} occultations that could be simulated.`;
        throw new ChampclimError("input", `${cause} Choose a longer --period, or a model that covers more of it.`);
      }
      if (results.length < perBand * bands) {
        const lost = `${counted(events.length - results.length, "occultation")} outside the model or without a ray`;
        options.onWarning?.(
          `The ensemble has ${results.length} events of ${perBand * bands}: the orbits offer ${events.length}, with ${lost}.`,
        );
      }
      return ensembleOutput(results, errors, libraryFor(table).name, [
        `Mission: ${mission.name}, in ${period.name}.`,
        `Atmosphere: ${describeAtmosphere(model)}, changing along each ray.`,
        `Ionosphere: ${describeIonosphere(f107)}.`,
        `Receiver: ${receiver}, seed ${seed}.`,
      ]);
    }),
  );
}
