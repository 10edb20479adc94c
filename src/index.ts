// Everything exported here keeps working in every later release.
export { ChampclimError } from "./errors.js";
export { type AtlasOptions, type AtlasResult, atlas } from "./jobs/atlas.js";
export { type BuildResult, build } from "./jobs/build.js";
export type { BuildOptions } from "./jobs/build-options.js";
export { type CompareOptions, type Comparison, compare } from "./jobs/compare.js";
export { type DemoOptions, type DemoResult, demo } from "./jobs/demo.js";
export { type EvaluateOptions, type EvaluateResult, evaluate } from "./jobs/evaluate.js";
export { type IngestOptions, type IngestResult, ingest } from "./jobs/ingest.js";
export { inspect } from "./jobs/inspect.js";
export type { Inspection } from "./jobs/inspection.js";
export { type MergeOptions, merge } from "./jobs/merge.js";
export type { Progress } from "./jobs/options.js";
export { type PlotOptions, type PlotResult, plot } from "./jobs/plot.js";
export { type RetrieveOptions, type RetrieveResult, retrieve } from "./jobs/retrieve.js";
export { type ServeOptions, type Serving, serve } from "./jobs/serve.js";
export { type SimulateOptions, type SimulateResult, simulate } from "./jobs/simulate.js";
export { type SiteOptions, type SiteResult, site } from "./jobs/site.js";
export {
  type CaseStudyOptions,
  type EnsembleStudyOptions,
  type SamplingStudyOptions,
  type StudyResult,
  studyCase,
  studyEnsemble,
  studySampling,
} from "./jobs/study.js";
export { type TrendsOptions, type TrendsResult, trends } from "./jobs/trends.js";
export { type ValidateResult, validate } from "./jobs/validate.js";
export type { ValidateOptions } from "./jobs/validate-settings.js";
export type { Report } from "./product/report.js";
