// The figures and the page of `validate`, after those of Gobiet (2005), chapter 6.

import { counted } from "../../base/words.js";
import { altitudeAxis, roundStep } from "../../display/figures/axes.js";
import { drawChart } from "../../display/figures/chart.js";
import { COLUMN_WIDTHS } from "../../display/figures/look.js";
import { drawMap } from "../../display/figures/map.js";
import { loadCoastlines } from "../../display/figures/node/assets.js";
import { drawPanels } from "../../display/figures/panels.js";
import { type Block, reportHtml } from "../../display/figures/report.js";
import { type Figure, toSvg } from "../../display/figures/svg.js";
import { type Band, bandOf, COMPARED, type DifferenceProfile } from "../../science/validation/statistics.js";
import { accountOf, CORE_COLUMNS, coreRows } from "../../science/validation/summary.js";
import type { Validation } from "../../science/validation/validation.js";
import type { Pair } from "./tables.js";

const LOOKS: Record<Band, { title: string; colour: string; colourName: string }> = {
  global: { title: "Global", colour: "#000000", colourName: "black" },
  low: { title: "Low (0° to 30°)", colour: "#d55e00", colourName: "orange" },
  mid: { title: "Mid (30° to 60°)", colour: "#009e73", colourName: "green" },
  high: { title: "High (60° to 90°)", colour: "#0072b2", colourName: "blue" },
};
const COLUMNS = 3;
const PANEL = { width: COLUMN_WIDTHS.double / COLUMNS, plotHeight: 260 };
const MOST_POINTS = 20_000;

/** Wide enough for nine in ten of the points drawn, so that one wild level does not flatten the rest. */
function halfRange(bands: DifferenceProfile[]): number {
  const reaches = bands.flatMap(({ bias, stddev }) => bias.map((value, m) => Math.abs(value) + (stddev[m] || 0)));
  const sorted = Float64Array.from(reaches.filter(Number.isFinite)).sort();
  return roundStep(Math.max(0.1, 1.1 * (sorted[Math.floor(0.9 * sorted.length)] ?? 1)));
}

function fourPanels(bands: DifferenceProfile[], label: string, validation: Validation): Figure {
  const { altitudesM, pairs, against, simulated } = validation;
  const half = halfRange(bands);
  const panels = bands.map(({ band, units, bias, stddev }) => {
    const { title, colour } = LOOKS[band];
    const [low, high] = [-1, 1].map((sign) => bias.map((value, m) => value + sign * stddev[m]));
    return drawChart({
      title,
      subtitle: counted(pairs[band], "pair"),
      ...PANEL,
      x: { label: `Difference (${units})`, from: -half, to: half },
      y: altitudeAxis(),
      rules: { x: [0] },
      series: [
        ...[low, high].map((x) => ({ x, y: altitudesM, colour, thickness: 0.8 })),
        { x: bias, y: altitudesM, colour, thickness: 2.4 },
      ],
    });
  });
  const counts = drawChart({
    title: "Count",
    subtitle: "at each level",
    ...PANEL,
    x: { label: "Pairs", from: 0 },
    y: altitudeAxis(),
    series: bands.map(({ band, count }) => ({ x: count, y: altitudesM, colour: LOOKS[band].colour })),
  });
  return drawPanels([...panels, counts], {
    columns: COLUMNS,
    title: `${label[0].toUpperCase()}${label.slice(1)}: occultations minus ${against}`,
    subtitle: `${simulated ? "Simulated. " : ""}Bias (bold) and bias ± standard deviation (light)`,
  });
}

function mapOfPairs(pairs: readonly Pair[], { simulated, pairs: counts }: Validation): Figure {
  // Steps of the golden ratio thin the pairs evenly, and cannot fall in with the period of an orbit.
  const shown = pairs.filter((_, i) => ((i * 0.6180339887) % 1) * pairs.length < MOST_POINTS);
  const bands = ["low", "mid", "high"] as const;
  const points = bands.map((band) => {
    const places = shown.map(({ ours }) => ours).filter(({ latitudeDeg }) => bandOf(latitudeDeg) === band);
    return {
      lat: places.map(({ latitudeDeg }) => latitudeDeg),
      lon: places.map(({ longitudeDeg }) => longitudeDeg),
      colour: LOOKS[band].colour,
      diameter: shown.length > 3000 ? 2 : shown.length > 100 ? 3.5 : 6,
    };
  });
  return drawMap({
    title: `The ${counted(pairs.length, "pair")}${simulated ? " (simulated)" : ""}`,
    subtitle: bands.map((band) => `${counts[band]} ${band} (${LOOKS[band].colourName})`).join(", "),
    note: shown.length < pairs.length ? `${counted(shown.length, "pair")} are drawn.` : undefined,
    width: COLUMN_WIDTHS.double,
    coastlines: loadCoastlines(),
    points,
  });
}

/** `index.html` and an SVG for each figure, by name. */
export function validationPages(validation: Validation, pairs: readonly Pair[]): [string, string[]][] {
  const figures: [string, Figure][] = COMPARED.flatMap(({ name, label }): [string, Figure][] => {
    const bands = validation.differences.filter(({ quantity }) => quantity === name);
    return bands[0]?.count.some(Boolean) ? [[`${name}.svg`, fourPanels(bands, label, validation)]] : [];
  });
  const map = mapOfPairs(pairs, validation);
  const blocks: Block[] = [
    ...(validation.simulated ? [{ notice: "This validation uses simulated data." }] : []),
    { list: accountOf(validation) },
    ...validation.notes.map((notice) => ({ notice })),
    { heading: "Bias and standard deviation" },
    {
      paragraph:
        "Differences are the occultations minus the other data, as in Gobiet (2005), section 6.1.1. Refractivity is in percent of the other data's mean at each level.",
    },
    { columns: CORE_COLUMNS, table: coreRows(validation), caption: "Means over the levels, weighted by their counts" },
    ...figures.map(([, figure]) => ({ figures: [figure] })),
    { heading: "Where the pairs are" },
    { figures: [map] },
    { links: ["validation.csv", "pairs.csv"].map((href) => ({ label: href, href })) },
  ];
  return [
    ["index.html", [reportHtml(`Validation against ${validation.against}`, blocks)]],
    ...[...figures, ["pairs.svg", map] as const].map(([name, figure]): [string, string[]] => [name, [toSvg(figure)]]),
  ];
}
