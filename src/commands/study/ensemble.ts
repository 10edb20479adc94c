// `study ensemble`, step by step.
import { ChampclimError } from "../../base/errors.js";
import { collect } from "../../base/options.js";
import { counted } from "../../base/words.js";
import { loadMission } from "../../io/definitions/orbits-file.js";
import { withPool } from "../../runtime/threads/pool.js";
import type { Scheme } from "../../science/retrieval/schemes.js";
import { BAND_CENTRES_DEG, drawSlice, errorsOf, LEAST_IN_BAND } from "../../science/studies/ensemble.js";
import { describeAtmosphere, openModel, overScenarios } from "../simulate/scenarios.js";
import { describeIonosphere, onePeriod, receiverOption, solarFlux, wholeOption } from "../simulate/settings.js";
import { ensembleOutput } from "./ensemble-report.js";
import { libraryFor, readLibrary } from "./library.js";
import type { EnsembleStudyOptions, StudyResult } from "./options.js";
import { writeStudy } from "./output.js";
import { TRIAL } from "./threads.js";

/** The thesis's three, its final scheme, and ours. */
const SCHEMES: Scheme[] = ["exponential", "igam-search", "igam-enhanced", "igam-msis", "modern"];

export async function runEnsembleStudy(options: EnsembleStudyOptions): Promise<StudyResult> {
  const mission = loadMission(options.mission ?? "cosmic");
  const period = onePeriod(options.period ?? "JJA1997");
  const [f107, receiver] = [solarFlux(options.f107 ?? 75), receiverOption(options.receiver ?? "gras")];
  const seed = wholeOption("--seed", options.seed ?? 1, 0);
  const { gradients = true } = options;
  const bands = BAND_CENTRES_DEG.length;
  const perBand = Math.round(wholeOption("--events", options.events ?? 1000, LEAST_IN_BAND * bands) / bands);

  return writeStudy(options.out ?? "champclim-study-ensemble", () =>
    withPool(options, async (pool) => {
      const model = options.atmosphere === undefined ? undefined : await openModel(options.atmosphere, pool, options);
      const table = await readLibrary(options.background, pool);

      // 1. Draw the events.
      const events = drawSlice(mission, period, perBand, seed);

      // 2. Simulate each, and retrieve it by every scheme.
      const { trialsOf } = pool.module(TRIAL);
      const batches = overScenarios({ mission, events, gradients, model }, pool, options, (scenarios) =>
        trialsOf({ mission, scenarios, f107, receivers: [receiver], schemes: SCHEMES, seed }, table),
      );
      const results = (await collect(batches)).flat().filter(({ retrieved }) => retrieved.length > 0);

      // 3. Take the bias and spread in each band.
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

      // 4. Report.
      return ensembleOutput(results, errors, libraryFor(table).name, [
        `Mission: ${mission.name}, in ${period.name}.`,
        `Atmosphere: ${describeAtmosphere(model)}, ${gradients ? "changing" : "the same"} along each ray.`,
        `Ionosphere: ${describeIonosphere(f107)}.`,
        `Receiver: ${receiver}, seed ${seed}.`,
      ]);
    }),
  );
}
