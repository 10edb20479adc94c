// `study sampling`, step by step.
import { ChampclimError, fileError } from "../../base/errors.js";
import { asList } from "../../base/options.js";
import { loadGrid } from "../../io/definitions/grid-file.js";
import { loadMission, MISSION_NAMES } from "../../io/definitions/orbits-file.js";
import { withPool } from "../../runtime/threads/pool.js";
import { Moments } from "../../science/climatology/moments.js";
import { checkCoverage } from "../../science/colocation/coverage.js";
import { binCount, binsHolding } from "../../science/grid/grid.js";
import {
  gridErrors,
  ladderOfGrids,
  localTimeCounts,
  SAMPLING_LEVELS_M,
} from "../../science/studies/sampling-errors.js";
import { sampleReference } from "../shared/sample-reference.js";
import { chooseEvents, describeAtmosphere, openModel, placesOf } from "../simulate/scenarios.js";
import { onePeriod, wholeOption } from "../simulate/settings.js";
import type { SamplingStudyOptions, StudyResult } from "./options.js";
import { writeStudy } from "./output.js";
import { samplingOutput } from "./sampling-report.js";

/** So many events' samples are held at once: 220 MB. */
const CHUNK = 300_000;

function distinctlyNamed<T extends { name: string }>(all: T[], what: string): T[] {
  const twice = all.find(({ name }, i) => all.findIndex((other) => other.name === name) !== i);
  if (twice)
    throw new ChampclimError("usage", `Two ${what} are called ${twice.name}. Give each once, under its own name.`);
  return all;
}

export async function runSamplingStudy(options: SamplingStudyOptions): Promise<StudyResult> {
  const { tolerance = 0.5, allowPartialReference = false } = options;
  if (!(tolerance > 0))
    throw new ChampclimError("usage", `--tolerance is ${tolerance}. Give a positive number of kelvin.`);
  const period = onePeriod(options.period);
  const seed = wholeOption("--seed", options.seed ?? 1, 0);
  if (options.events !== undefined) wholeOption("--events", options.events, 1);
  const [missionNames, gridNames] = [asList(options.mission), asList(options.grid)];
  const missions = distinctlyNamed(
    (missionNames.length > 0 ? missionNames : MISSION_NAMES).map(loadMission),
    "missions",
  );
  const grids = distinctlyNamed(gridNames.length > 0 ? gridNames.map(loadGrid) : ladderOfGrids(), "grids");
  grids.sort((a, b) => binCount(a) - binCount(b));

  return writeStudy(options.out ?? "champclim-study-sampling", () =>
    withPool(options, async (pool) => {
      const model = await openModel(options.reference, pool, options);
      checkCoverage(model, period, { period, allowPartialReference });

      // 1. Find each mission's events.
      const events = missions.map((mission) => chooseEvents(mission, period, seed, options.events));
      // In order of time, so that each chunk reads its own part of the model.
      const all = events.flatMap((own, mission) => own.map((event) => ({ event, mission })));
      all.sort((a, b) => a.event.timeMs - b.event.timeMs);

      // 2. Sample the model at them, and take its full-field means.
      const levels = SAMPLING_LEVELS_M.length;
      const sampled = missions.map(() => grids.map((grid) => new Moments(binCount(grid) * levels)));
      let fullFields: Float64Array[] = [];
      for (let first = 0; first < all.length; first += CHUNK) {
        const chunk = all.slice(first, first + CHUNK);
        const samples = await sampleReference(
          model,
          placesOf(chunk.map(({ event }) => event)),
          SAMPLING_LEVELS_M,
          pool,
          {
            onProgress: options.onProgress,
            fullField: first === 0 ? { period, grids } : undefined,
          },
        );
        if (first === 0) {
          checkCoverage(model, period, { period, allowPartialReference }, samples.coverage);
          fullFields = samples.means;
        }
        for (const [i, { event, mission }] of chunk.entries()) {
          const temperatureK = samples.at(i, "dry_temperature");
          for (const [g, grid] of grids.entries()) {
            for (const bin of binsHolding(grid, event.latitudeDeg, event.longitudeDeg)) {
              sampled[mission][g].add(bin * levels, temperatureK);
            }
          }
        }
      }

      // 3. The sampling error is the one less the other.
      const results = missions.map(({ name, receivers }, m) => ({
        name,
        receivers: receivers.length,
        events: events[m].length,
        grids: grids.map((grid, g) => gridErrors(grid, sampled[m][g], fullFields[g])),
        localTimes: localTimeCounts(events[m]),
      }));
      if (results[0].grids.every(({ meanCount }) => Number.isNaN(meanCount))) {
        throw fileError(
          model.files,
          "the model has no value from 10 to 30 km in any bin. Give fields that reach so high",
        );
      }

      // 4. Report.
      return samplingOutput(results, {
        period,
        tolerance,
        model: describeAtmosphere(model),
        simulatedModel: model.simulated,
      });
    }),
  );
}
