// What the threads do for the retrieval studies.
import type { Library } from "../../science/retrieval/background/library.js";
import type { BackgroundTable } from "../../science/retrieval/background/table.js";
import { runTrials, type TrialResult, type Trials } from "../../science/studies/trial.js";
import { libraryFor } from "./library.js";

/** A thread serves one study, so it has one library. */
let library: Library | undefined;

export function trialsOf(trials: Trials, table?: BackgroundTable): TrialResult[] {
  library ??= libraryFor(table);
  return runTrials(trials, library);
}
