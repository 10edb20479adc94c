// The figures of regional means: through time, and against height.
import { SIGNIFICANT } from "../../science/trends/fit.js";
import { type Finding, type RegionalTable, type Subject, withInterval } from "../../science/trends/regions.js";
import { type Axis, altitudeAxis, formatNumber, multiples, pressureAxis, roundStep, timeAxis } from "./axes.js";
import { type ChartAxis, drawChart, type Series } from "./chart.js";
import { SERIES_COLOURS } from "./colours.js";
import { spanLabel } from "./field.js";
import { COLUMN_WIDTHS } from "./look.js";
import { drawPanels } from "./panels.js";
import { unitLabel } from "./scales.js";
import type { Figure } from "./svg.js";

const WIDTH = COLUMN_WIDTHS.double;
const RUN_COLOUR = "#9a9a9a";
/** Lower down, moisture would take up the axis. */
const [BOTTOM_M, TOP_M, BOTTOM_PA, TOP_PA] = [8000, 35_000, 30_000, 700];
const SPREADS: Record<string, string> = { trend: "structural_uncertainty" };

const distinct = (names: string[]): string[] => [...new Set(names)];

/** What one line of a panel shows. */
interface Line {
  subject: Subject;
  label?: string;
  colour: string;
  findings: Finding[];
}

/** The subjects that have such findings: runs first, so that they lie beneath, and in one grey. */
function linesOf({ subjects, minuend }: RegionalTable, statistic: string, keep: (finding: Finding) => boolean): Line[] {
  const named = subjects.filter(({ isRun }) => !isRun);
  const runs = subjects.filter(({ isRun }) => isRun);
  return [...runs, ...named]
    .map((subject) => ({
      subject,
      label: subject.isRun ? (subject === runs[0] ? "single runs" : undefined) : minuend && subject.name,
      colour: subject.isRun ? RUN_COLOUR : SERIES_COLOURS[named.indexOf(subject) % SERIES_COLOURS.length],
      findings: subject.findings.filter((finding) => finding.statistic === statistic && keep(finding)),
    }))
    .filter(({ findings }) => findings.length > 0);
}

/** `along` holds the finding at each place of the other axis. */
function seriesOf(
  { subject, label, colour }: Line,
  along: (Finding | undefined)[],
  places: number[],
  axis: "x" | "y",
): Series {
  const ends = (sign: number): number[] =>
    along.map((one) => (one ? one.value + sign * SIGNIFICANT * one.uncertainty : Number.NaN));
  const values = along.map((one) => one?.value ?? Number.NaN);
  const hasBand = !subject.isRun && along.some((one) => Number.isFinite(one?.uncertainty));
  return {
    ...(axis === "x" ? { x: values, y: places } : { x: places, y: values }),
    label,
    colour,
    thickness: subject.isRun ? 0.7 : axis === "x" ? 1.6 : 1,
    band: hasBand ? { axis, low: ends(-1), high: ends(1) } : undefined,
  };
}

function together(
  table: RegionalTable,
  statistic: string,
  panels: Figure[],
  columns: number,
  notes: (string | false)[],
): Figure {
  const { quantity, grid, steps, minuend, simulated, note } = table;
  const words = quantity.replaceAll("_", " ");
  const what = { difference_trend: "trend of the difference" }[statistic] ?? statistic;
  const span = { startMs: steps[0].startMs, endMs: steps[steps.length - 1].endMs };
  const others = table.subjects.filter(
    ({ isRun, findings }) => !isRun && findings.some((one) => one.statistic === statistic),
  );
  const sign =
    statistic.startsWith("difference") &&
    `${minuend} minus ${others.length === 1 ? others[0].name : "each of the others"}`;
  return drawPanels(panels, {
    columns,
    title: `${words.length > 3 ? words[0].toUpperCase() + words.slice(1) : words}: ${what}`,
    subtitle: [sign, spanLabel(span), grid, simulated && "simulated"].filter(Boolean).join(", "),
    note: [note, ...notes].filter(Boolean).join(" "),
  });
}

/** Holds zero and all that is drawn, and ends on labelled ticks, of which a small panel has room for few. */
function smallAxis(label: string, series: Series[], axis: "x" | "y"): ChartAxis {
  const values = series
    .flatMap((one) => [one[axis], one.band?.low ?? [], one.band?.high ?? []].flatMap((list) => Array.from(list)))
    .filter(Number.isFinite);
  const [low, high] = [Math.min, Math.max].map((end) => values.reduce((a, b) => end(a, b), 0));
  const step = roundStep(Math.max(high - low, 1e-3) / (axis === "x" ? 3 : 4));
  const [from, to] = [step * Math.floor(low / step), step * Math.ceil(high / step || Number(low === 0))];
  return { label, from, to, ticks: multiples(from, to, step).map((value) => ({ value, label: formatNumber(value) })) };
}

/** Only the last row's first panel has the legend. */
const withLegend = (series: Series[], shown: boolean): Series[] =>
  shown ? series : series.map((one) => ({ ...one, label: undefined }));

/** A row for each region and a column for each layer. Each panel names the trend of its first subject. */
export function regionalSeries(table: RegionalTable, statistic: "anomaly" | "difference"): Figure | undefined {
  const { steps, quantity, units } = table;
  const lines = linesOf(table, statistic, ({ step }) => step !== undefined);
  const all = lines.flatMap(({ findings }) => findings);
  if (steps.length < 2 || all.length === 0) return undefined;
  const [regions, layers] = [distinct(all.map(({ region }) => region)), distinct(all.map(({ layer }) => layer))];
  layers.sort((a, b) => Number.parseFloat(a) - Number.parseFloat(b));
  const columns = layers.length > 1 ? layers.length : Math.min(2, regions.length);
  const middles = steps.map(({ startMs, endMs }) => (startMs + endMs) / 2);
  const unit = unitLabel(quantity, units);
  const trends = linesOf(
    table,
    statistic === "anomaly" ? "trend" : "difference_trend",
    ({ level }) => level === undefined,
  );
  const told = trends.find(({ subject }) => !subject.isRun);
  const places = regions.flatMap((region) => layers.map((layer) => ({ region, layer })));
  const panels = places.map(({ region, layer }, i) => {
    const isHere = (finding: Finding): boolean => finding.region === region && finding.layer === layer;
    const series = lines.map((line) => {
      const byStep = new Map(line.findings.filter(isHere).map((finding) => [finding.step, finding]));
      return seriesOf(
        line,
        steps.map((_, step) => byStep.get(step)),
        middles,
        "y",
      );
    });
    const trend = told?.findings.find(isHere);
    return drawChart({
      title: layer === "none" ? region : `${region}, ${layer.replace("-", "–").replace("km", " km")}`,
      subtitle: trend && `${withInterval(trend).replace("-", "−")} per decade`,
      width: WIDTH / Math.min(3, columns),
      plotHeight: 90,
      x: { ...timeAxis(steps[0].startMs, steps[steps.length - 1].endMs), label: "" },
      y: smallAxis(unit, series, "y"),
      rules: { y: [0] },
      series: withLegend(series, i === columns * Math.floor((places.length - 1) / columns)),
    });
  });
  return together(table, statistic, panels, columns, [
    statistic === "difference" && "Shading: the 95 % interval of each period.",
    told !== undefined &&
      `Above each panel: the trend${table.minuend ? ` for ${told.subject.name}` : ""} with its 95 % interval.`,
  ]);
}

/** A panel for each region. */
export function regionalProfiles(
  table: RegionalTable,
  statistic: "trend" | "difference" | "difference_trend",
): Figure | undefined {
  const { axis, quantity, units } = table;
  const isShown = ({ level = Number.NaN }: Finding): boolean =>
    axis === "plev" ? level <= BOTTOM_PA && level >= TOP_PA : level >= BOTTOM_M && level <= TOP_M;
  const inCore = linesOf(table, statistic, isShown);
  const keep = inCore.length > 0 ? isShown : ({ level }: Finding): boolean => level !== undefined;
  const lines = linesOf(table, statistic, keep);
  const all = lines.flatMap(({ findings }) => findings);
  const levels = [...new Set(all.map(({ level }) => level as number))].sort((a, b) => a - b);
  if (levels.length < 2) return undefined;
  const [low, high] = [levels[0], levels[levels.length - 1]];
  const y: Axis =
    axis === "plev"
      ? pressureAxis(high, low)
      : altitudeAxis(low, high, axis === "altitude" ? undefined : "Impact altitude (km)");
  const spreads = linesOf(table, SPREADS[statistic], keep).map((line) => ({
    ...line,
    label: "structural uncertainty",
    colour: "#000000",
  }));
  const regions = distinct(all.map(({ region }) => region));
  const columns = Math.min(3, regions.length);
  const panels = regions.map((region, i) => {
    const series = [...lines, ...spreads].map((line): Series => {
      const along = levels.map((level) => line.findings.find((one) => one.region === region && one.level === level));
      return { ...seriesOf(line, along, levels, "x"), style: lines.includes(line) ? "line" : "dotted" };
    });
    return drawChart({
      title: region,
      width: WIDTH / Math.max(2, columns),
      plotHeight: 190,
      x: smallAxis(unitLabel(quantity, units) + (statistic === "difference" ? "" : " per decade"), series, "x"),
      y,
      rules: { x: [0] },
      series: withLegend(series, i === columns * Math.floor((regions.length - 1) / columns)),
    });
  });
  return together(table, statistic, panels, columns, ["Shading: the 95 % interval."]);
}
