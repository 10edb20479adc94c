// The series and trends of regions. The cells are averaged first and the mean is fitted, so whatever correlation their
// noise has with their neighbours' is in the residuals, and in the error, without being modelled.
import { anomaliesOf, type Fits, meanOfCycle, spansRecord } from "./cells.js";
import { fitterFor, type Model } from "./fit.js";
import { type Cells, type Domain, domainMeans, type Finding, findingIn } from "./regions.js";
import type { Series, Timeline } from "./timeline.js";

export interface RegionalFitting {
  cells: Cells;
  domains: Domain[];
  timeline: Timeline;
  model: Model;
  /** Of the model's regressors. */
  indices: string[];
  /** Whether changes are in percent of each cell's mean. */
  relative: boolean;
}

/**
 * The `trend`, `mean` and responses of each domain, and the `anomaly` of each layer at each step. Anomalies are averaged,
 * not values, so that a cell that comes and goes does not bring its climate with it. `base` is their annual cycle, if
 * that is not the fitted one. It changes no trend.
 */
export function regionalTrends(series: Series, fits: Fits, fitting: RegionalFitting, base?: Float64Array[]): Finding[] {
  const { cells, domains, timeline, model, indices, relative } = fitting;
  const withTrend = (values: Float64Array): Float64Array =>
    values.map((value, cell) => (fits.count[cell] > 0 ? value : Number.NaN));
  const level = withTrend(meanOfCycle(fits.cycle));
  const averaged = (cycle: Float64Array[]) => {
    const anomalies = anomaliesOf(series, cycle.map(withTrend), relative ? level : undefined);
    return timeline.steps.map((_, step) => domainMeans(anomalies(step), cells, domains));
  };
  const fitted = averaged(fits.cycle);
  const shown = base ? averaged(base) : fitted;
  const levels = domainMeans(level, cells, domains);
  const [fitOf, spans] = [fitterFor({ ...model, withMean: true }, fitted.length), spansRecord(timeline)];
  const statistics = ["trend", ...indices.map((name) => `${name}_response`), "mean"];

  return domains.flatMap((domain, d) => {
    const values = fitted.map((means) => means[d].mean);
    const fit = spans(values) ? fitOf(values) : undefined;
    const { mean, coverage } = levels[d];
    const lasting = (fit?.coefficients ?? []).flatMap((value, k) =>
      findingIn(domain, {
        statistic: statistics[k],
        value: statistics[k] === "mean" ? mean + value : value,
        uncertainty: fit?.errors[k] ?? Number.NaN,
        coverage,
      }),
    );
    const anomalies = (domain.level === undefined ? shown : []).flatMap(({ [d]: { mean, coverage } }, step) =>
      findingIn(domain, { statistic: "anomaly", value: mean, uncertainty: Number.NaN, coverage, step }),
    );
    return [...lasting, ...anomalies];
  });
}
