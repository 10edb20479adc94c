import { checkOptions } from "../../base/option-names.js";
import { isoTime } from "../../base/time.js";
import { sourceReport } from "../../io/sources/provenance.js";
import { withPool } from "../../runtime/threads/pool.js";
import { REPORTED_LEVELS_M } from "../../science/validation/compared.js";
import type { Validation } from "../../science/validation/validation.js";
import { localInputs } from "../fetch/local-inputs.js";
import { type Text, writeReport } from "../shared/write-texts.js";
import { resolveSettings, VALIDATE_OPTIONS, type ValidateOptions } from "./settings.js";
import { readAndPair } from "./sides.js";
import { pairsCsv, validationCsv } from "./tables.js";

export interface ValidateResult extends Validation {
  /** The paths of everything written. */
  files: string[];
}

/** Bias and spread of occultations against a model or other profiles (Gobiet 2005, chapter 6). */
export async function validate(options: ValidateOptions): Promise<ValidateResult> {
  checkOptions("validate", options, VALIDATE_OPTIONS);
  const settings = resolveSettings(options);
  const { paths, sources } = await localInputs(options, {
    roles: { profiles: "profiles", against: undefined },
    centres: { profiles: options.centres, against: options.againstCentres },
    dates: options.period,
    fieldNames: options.fieldNames,
  });

  return writeReport(options.out, "validate", async (scratch) => {
    const [ours, { differences, pairs, ...comparison }] = await withPool(options, (pool) =>
      readAndPair(paths, { options, settings, pool, scratch }),
    );

    const validation: Validation = {
      ...comparison,
      simulated: comparison.simulated || ours.simulated,
      profiles: ours.tally,
      pairs: differences.pairs,
      start: isoTime(pairs[0].ours.timeMs),
      end: isoTime(pairs[pairs.length - 1].ours.timeMs),
      altitudesM: [...REPORTED_LEVELS_M],
      differences: differences.profiles(settings.minCount),
    };

    const { validationPages } = await import("./report.js");
    const texts: Text[] = [
      ["validation.csv", validationCsv(validation)],
      ["pairs.csv", pairsCsv(pairs, validation.simulated)],
      ...validationPages(validation, pairs),
    ];
    const reports = sources.map((use) => sourceReport(use));
    if (reports.length > 0) texts.push(["sources.json", `${JSON.stringify(reports, null, 2)}\n`]);
    return { result: validation, texts };
  });
}
