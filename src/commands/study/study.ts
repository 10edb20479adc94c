// The studies. Each is loaded only when it is run.

import { checkOptions } from "../../base/option-names.js";
import {
  CASE_STUDY_OPTIONS,
  type CaseStudyOptions,
  ENSEMBLE_STUDY_OPTIONS,
  type EnsembleStudyOptions,
  SAMPLING_STUDY_OPTIONS,
  type SamplingStudyOptions,
  type StudyResult,
} from "./options.js";

export type { CaseStudyOptions, EnsembleStudyOptions, SamplingStudyOptions, StudyResult };

/** Gobiet (2005, 4.3.1): three events, four levels of ionisation, two receivers and six schemes. */
export async function studyCase(options: CaseStudyOptions = {}): Promise<StudyResult> {
  checkOptions("studyCase", options, CASE_STUDY_OPTIONS);
  return (await import("./case.js")).runCaseStudy(options);
}

/** Gobiet (2005, 4.3.2): the bias and spread of five schemes in 17 latitude bands. */
export async function studyEnsemble(options: EnsembleStudyOptions = {}): Promise<StudyResult> {
  checkOptions("studyEnsemble", options, ENSEMBLE_STUDY_OPTIONS);
  return (await import("./ensemble.js")).runEnsembleStudy(options);
}

/** Gobiet (2005, 7.2.1): the sampling error that missions would have on grids, from a model alone. */
export async function studySampling(options: SamplingStudyOptions): Promise<StudyResult> {
  checkOptions("studySampling", options, SAMPLING_STUDY_OPTIONS);
  return (await import("./sampling.js")).runSamplingStudy(options);
}
