import { JOB_OPTIONS, type OptionNames } from "../../base/option-names.js";
import type { Inputs, JobOptions } from "../../base/options.js";
import { REFERENCE_OPTIONS, type ReferenceChoice } from "../../io/reference/choice.js";
import { FORWARD_OPTIONS, type ForwardOptions } from "../simulate/settings.js";

export interface StudyOptions extends JobOptions {
  /** The default is `champclim-study-` and the study's name. An earlier study in it is replaced. */
  out?: string;
  /** The default is 1. */
  seed?: number;
}

const STUDY_OPTIONS: OptionNames<StudyOptions> = { ...JOB_OPTIONS, out: true, seed: true };

export interface RetrievalStudyOptions extends StudyOptions {
  /** A climatology as `retrieve` takes it, in place of the built-in library of backgrounds. */
  background?: string;
}

const RETRIEVAL_STUDY_OPTIONS: OptionNames<RetrievalStudyOptions> = { ...STUDY_OPTIONS, background: true };

export interface CaseStudyOptions extends RetrievalStudyOptions {
  /** The one that is set against the ideal receiver. The default is `gras`. */
  receiver?: "gras" | "champ";
}

export const CASE_STUDY_OPTIONS: OptionNames<CaseStudyOptions> = { ...RETRIEVAL_STUDY_OPTIONS, receiver: true };

/** By default as in the thesis: six GRAS-like receivers in JJA1997, when F10.7 was about 75. */
export interface EnsembleStudyOptions extends RetrievalStudyOptions, ForwardOptions {
  /** Shared equally among 17 bands. The default is 1,000. */
  events?: number;
  /** Whether the neutral air changes along each ray, which no stated uncertainty allows for. By default it does. */
  gradients?: boolean;
}

export const ENSEMBLE_STUDY_OPTIONS: OptionNames<EnsembleStudyOptions> = {
  ...RETRIEVAL_STUDY_OPTIONS,
  ...FORWARD_OPTIONS,
  events: true,
  gradients: true,
};

export interface SamplingStudyOptions extends StudyOptions, ReferenceChoice {
  /** Model files that cover the period. */
  reference: Inputs;
  period: string;
  /** Names or orbits files. The default is `champ`, `metop` and `cosmic`. */
  mission?: string | readonly string[];
  /** Names or grid files. The default is a ladder of grids from coarse to fine. */
  grid?: string | readonly string[];
  /** So many occultations are drawn for each mission. The default is the mission's yield of them all. */
  events?: number;
  /** A mission carries a grid if 95 % of its cells from 10 to 30 km have a smaller error, in K. The default is 0.5. */
  tolerance?: number;
  allowPartialReference?: boolean;
}

export const SAMPLING_STUDY_OPTIONS: OptionNames<SamplingStudyOptions> = {
  ...STUDY_OPTIONS,
  ...REFERENCE_OPTIONS,
  reference: true,
  period: true,
  mission: true,
  grid: true,
  events: true,
  tolerance: true,
  allowPartialReference: true,
};

/** One result, in words, beside what Gobiet (2005) says of it. */
export interface Finding {
  subject: string;
  thesis: string;
  here: string;
}

export interface StudyResult {
  /** The path of the HTML report. */
  report: string;
  /** The paths of the tables and figures. */
  files: string[];
  findings: Finding[];
}
