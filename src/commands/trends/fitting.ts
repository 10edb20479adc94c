// What `trends` works out in its threads, from the scratch files.
import { hasRelativeForm } from "../../io/records/metadata.js";
import { type Block, completeOf, type JoinedMean, sampledOf } from "../../io/records/series.js";
import { baseCycle, type Fits, fitCells } from "../../science/trends/cells.js";
import { type Completeness, completenessAt, completeSeries } from "../../science/trends/completeness.js";
import type { Model } from "../../science/trends/fit.js";
import type { Plan } from "../../science/trends/plan.js";
import { regionalTrends } from "../../science/trends/regional-trends.js";
import { type Averaging, cellsOf, domainsOf, type RegionalTable } from "../../science/trends/regions.js";
import { namedSteps, type Timeline } from "../../science/trends/timeline.js";

export function fitBlock(
  mean: JoinedMean,
  block: Block,
  model: Model,
  timeline: Timeline,
): { fits: Fits; completeness: Completeness[] } {
  const sampled = sampledOf(mean, block);
  const steps = [...timeline.steps.keys()].map(completeSeries(sampled, timeline));
  return {
    fits: fitCells(steps, model, timeline),
    completeness: steps.map((values, step) => completenessAt(step, sampled, values)),
  };
}

export function regionsOf(
  quantity: string,
  mean: JoinedMean,
  fits: Fits,
  plan: Plan,
  averaging: Averaging,
): RegionalTable {
  const { headers, timeline, model, base } = plan;
  const cells = cellsOf(headers.find(({ names }) => names.includes(quantity)) ?? headers[0], mean.dimensions);
  const [series, relative] = [completeOf(mean, timeline), hasRelativeForm(quantity)];
  const indices = plan.regressors.map(({ name }) => name);
  const fitting = { cells, domains: domainsOf(cells, averaging), timeline, model, indices, relative };
  const findings = regionalTrends(series, fits, fitting, base && baseCycle(series, base.steps, model.perYear));
  const kind = plan.means.get(quantity) === "corrected" ? "sampling-corrected" : "measured";
  return {
    quantity,
    grid: headers[0].gridName,
    axis: cells.axis,
    units: relative ? "percent" : String(mean.attributes.units),
    steps: namedSteps(timeline, headers),
    note: `Area-weighted ${kind} means.${base ? ` Anomalies are from ${base.name}.` : ""}`,
    simulated: headers.some(({ simulated }) => simulated),
    subjects: [{ name: "record", findings: findings.filter(({ statistic }) => statistic !== "mean") }],
  };
}
