// Everything exported here keeps working in every later release.
export { ChampclimError } from "./base/errors.js";
export type { Progress } from "./base/options.js";
export { type AtlasOptions, type AtlasResult, atlas } from "./commands/atlas/atlas.js";
export { type BuildResult, build } from "./commands/build/build.js";
export type { BuildOptions } from "./commands/build/options.js";
export { type CompareOptions, type Comparison, compare } from "./commands/compare/compare.js";
export { type DemoOptions, type DemoResult, demo } from "./commands/demo/demo.js";
export { type EvaluateOptions, type EvaluateResult, evaluate } from "./commands/evaluate/evaluate.js";
export { type FetchOptions, type FetchResult, fetch } from "./commands/fetch/fetch.js";
export { type IngestOptions, type IngestResult, ingest } from "./commands/ingest/ingest.js";
export { inspect } from "./commands/inspect/inspect.js";
export type { Inspection } from "./commands/inspect/inspection.js";
export { type ClimatologyOptions, climatology } from "./commands/library/climatology.js";
export { openProduct } from "./commands/library/open-product.js";
export { type ReadProfilesOptions, readProfiles } from "./commands/library/read-profiles.js";
export { type MergeOptions, merge } from "./commands/merge/merge.js";
export { type PlotOptions, type PlotResult, plot } from "./commands/plot/plot.js";
export { type RetrieveOptions, type RetrieveResult, retrieve } from "./commands/retrieve/retrieve.js";
export { type ServeOptions, type Serving, serve } from "./commands/serve/serve.js";
export { type SimulateOptions, type SimulateResult, simulate } from "./commands/simulate/simulate.js";
export { type SiteOptions, type SiteResult, site } from "./commands/site/site.js";
export {
  type CaseStudyOptions,
  type EnsembleStudyOptions,
  type SamplingStudyOptions,
  type StudyResult,
  studyCase,
  studyEnsemble,
  studySampling,
} from "./commands/study/study.js";
export { type TrendsOptions, type TrendsResult, trends } from "./commands/trends/trends.js";
export type { ValidateOptions } from "./commands/validate/settings.js";
export { type ValidateResult, validate } from "./commands/validate/validate.js";
export type { GriddedProduct } from "./io/products/gridded-product.js";
export type { Report } from "./io/products/report.js";
export type { ProfileTable } from "./io/profiles/tables/held-table.js";
export type { ModelFields } from "./science/colocation/model-fields.js";
export type { GridDefinition } from "./science/grid/definition.js";
