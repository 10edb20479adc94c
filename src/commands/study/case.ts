// `study case`, step by step.

import { ChampclimError } from "../../base/errors.js";
import { collect, reported } from "../../base/options.js";
import { loadMission } from "../../io/definitions/orbits-file.js";
import { withPool } from "../../runtime/threads/pool.js";
import type { Scheme } from "../../science/retrieval/schemes.js";
import { caseEvents } from "../../science/simulation/case-events.js";
import { scenarioOf } from "../../science/simulation/scenario.js";
import { libraryAir } from "../../science/studies/case-air.js";
import { receiverOption, wholeOption } from "../simulate/settings.js";
import { type CaseRun, caseOutput } from "./case-report.js";
import { libraryFor, readLibrary } from "./library.js";
import type { CaseStudyOptions, StudyResult } from "./options.js";
import { writeStudy } from "./output.js";
import { TRIAL } from "./threads.js";

const SCHEMES: Scheme[] = ["exponential", "heuristic", "igam-basic", "igam-search", "igam-enhanced", "modern"];
const FLUXES = [undefined, 70, 140, 210];

export async function runCaseStudy(options: CaseStudyOptions): Promise<StudyResult> {
  const receivers = ["ideal", receiverOption(options.receiver ?? "gras")] as const;
  if (receivers[1] === "ideal") {
    throw new ChampclimError("usage", "--receiver names the one to set against the ideal receiver. Use gras or champ.");
  }
  const seed = wholeOption("--seed", options.seed ?? 1, 0);
  return writeStudy(options.out ?? "champclim-study-case", () =>
    withPool(options, async (pool) => {
      const table = await readLibrary(options.background, pool);
      const library = libraryFor(table);

      // 1. Choose the three events, and their air.
      const [mission, air] = [loadMission("cosmic"), libraryAir(library)];
      const events = caseEvents(mission);

      // 2. Simulate each at every level of ionisation, and retrieve it by every scheme.
      const { trialsOf } = pool.module(TRIAL);
      const cases = events.flatMap((one) => FLUXES.map((f107) => ({ ...one, f107 })));
      const results = pool.inOrder(cases, async ({ name, event, f107 }): Promise<CaseRun[]> => {
        const scenario = scenarioOf(mission, event, false);
        const [{ retrieved }] = await trialsOf(
          {
            mission,
            scenarios: [scenario],
            air,
            f107,
            receivers,
            schemes: SCHEMES,
            seed,
          },
          table,
        );
        return retrieved.flatMap((bySchemes, r) =>
          bySchemes.map((one, s) => ({ ...one, event: name, f107, receiver: receivers[r], scheme: SCHEMES[s] })),
        );
      });
      const runs = await collect(reported("Tracing rays", cases.length, results, options));

      // 3. Report.
      return caseOutput(events, runs.flat(), seed, library.name);
    }),
  );
}
