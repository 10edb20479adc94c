// One quantity's regions over all the periods of a comparison. This runs in a worker thread.
import { hasRelativeForm } from "../../io/records/metadata.js";
import { sampledOf } from "../../io/records/series.js";
import { comparedTrends, meansOverPeriods, spreadAmong } from "../../science/trends/compared-records.js";
import { type Completeness, completenessAt, completeSeries } from "../../science/trends/completeness.js";
import type { Header, Mean } from "../../science/trends/header.js";
import { modelFor } from "../../science/trends/plan.js";
import {
  type Averaging,
  cellsOf,
  domainsOf,
  type Finding,
  type RegionalTable,
  type Subject,
} from "../../science/trends/regions.js";
import { namedSteps, type Timeline } from "../../science/trends/timeline.js";
import type { RegionalPart } from "./period.js";

export interface OverTime {
  quantity: string;
  mean: Mean;
  /** A's products in time order, and each one's part if it has the quantity. */
  headers: Header[];
  parts: (RegionalPart | undefined)[];
  /** Given if the periods are months, seasons or years. */
  timeline?: Timeline;
  /** Whether they are enough for a trend. */
  isRecord: boolean;
  base?: { name: string; steps: number[] };
  sides: { name: string; kind: "record" | "model" | "run" }[];
  averaging: Averaging;
  simulated: boolean;
}

function fitted(
  task: OverTime,
  timeline: Timeline,
  first: RegionalPart,
): { findings: Finding[][]; completeness: Completeness[][] } {
  const { quantity, headers, parts, averaging, base } = task;
  const sampled = task.sides.map((_, side) => {
    const [places, coverage, counts] = [0, 1, 2].map((i) =>
      timeline.members.map((member) => parts[member]?.places[side][i]),
    );
    return sampledOf({ shape: first.shape, places, coverage, counts });
  });
  const complete = sampled.map((each) => completeSeries(each, timeline));
  const cells = cellsOf(headers[0], first.dimensions);
  const fitting = {
    cells,
    domains: domainsOf(cells, averaging),
    timeline,
    model: modelFor(timeline),
    indices: [],
    relative: hasRelativeForm(quantity),
  };
  return {
    findings: comparedTrends(complete, fitting, base?.steps),
    completeness: sampled.flatMap((each, side) =>
      task.sides[side].kind === "record"
        ? [timeline.steps.map((_, step) => completenessAt(step, each, complete[side](step)))]
        : [],
    ),
  };
}

export function regionsOverTime(task: OverTime): { table: RegionalTable; completeness: Completeness[][] } {
  const { quantity, headers, parts, timeline, isRecord, base, sides, simulated } = task;
  const first = parts.find((part) => part !== undefined) as RegionalPart;
  const { findings, completeness } =
    timeline && isRecord ? fitted(task, timeline, first) : { findings: [], completeness: [] };

  const subjects = sides.map(({ name, kind }, side): Subject => {
    const ofPeriods = parts.flatMap((part, member) =>
      (part?.findings[side] ?? []).map((finding) => ({
        ...finding,
        step: timeline?.members.indexOf(member) ?? member,
      })),
    );
    // Over a record the mean difference comes from the fit, whose error holds the atmosphere's own variability too.
    const isFitted = findings[side]?.some(({ statistic }) => statistic === "difference");
    const means = meansOverPeriods(ofPeriods.filter(({ statistic }) => !isFitted || statistic !== "difference"));
    const series = ofPeriods.filter(({ statistic, level }) => statistic === "difference" && level === undefined);
    return { name, isRun: kind === "run", findings: [...(findings[side] ?? []), ...means, ...series] };
  });
  const ofKind = (wanted: string): Finding[][] =>
    subjects.filter((_, side) => sides[side].kind === wanted).map((subject) => subject.findings);
  const [records, runs] = [ofKind("record"), ofKind("run")];
  const spreads = [
    { name: "records", findings: records.length > 2 ? spreadAmong(records, "trend", "structural_uncertainty") : [] },
    {
      name: "runs",
      findings: ["difference", "trend"].flatMap((statistic) => spreadAmong(runs, statistic, `${statistic}_spread`)),
    },
  ];
  const kind = task.mean === "corrected" ? "sampling-corrected" : "measured";
  const table = {
    quantity,
    grid: headers[0].gridName,
    axis: cellsOf(headers[0], first.dimensions).axis,
    units: first.units,
    steps: timeline
      ? namedSteps(timeline, headers)
      : headers.map(({ times, periodName }) => ({ ...times[0], name: periodName })),
    note: `Area-weighted, from the ${kind} means of the occultations.${base ? ` Anomalies are from ${base.name}.` : ""}`,
    minuend: sides[0].name,
    simulated,
    subjects: [...subjects.slice(1), subjects[0], ...spreads],
  };
  return { table, completeness };
}
