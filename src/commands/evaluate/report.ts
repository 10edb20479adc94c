// The figures and the page of `evaluate`, after figures 7.14 to 7.16 of Gobiet (2005).

import { altitudeAxis, edgesAround, latitudeAxis } from "../../display/figures/axes.js";
import { type ColourScale, steppedScale } from "../../display/figures/colours.js";
import { COLUMN_WIDTHS } from "../../display/figures/look.js";
import { drawPanels } from "../../display/figures/panels.js";
import { type Block, reportHtml } from "../../display/figures/report.js";
import { scaleFor } from "../../display/figures/scales.js";
import { drawSection } from "../../display/figures/section.js";
import { type Figure, toSvg } from "../../display/figures/svg.js";
import type { Feature, Section } from "../../science/validation/evaluation.js";
import { FEATURE_COLUMNS, featureRow, SHARE_COLUMNS, shareRow } from "../../science/validation/evaluation-summary.js";

const BIAS_SCALE = steppedScale(-3.5, 3.5, 0.5, "diverging", "K");
const MEAN_SCALE = steppedScale(180, 245, 5, "sequential", "K");
const STIPPLING = "Dots: not significant, as the bias is within twice its standard error.";

function draw(section: Section, values: number[], scale: ColourScale, title: string, width: number): Figure {
  const bands = section.latitudesDeg.length;
  const isWeak = (cell: number): boolean => !section.marked[cell] && !Number.isNaN(values[cell]);
  return drawSection({
    title,
    width,
    plotHeight: 170,
    x: latitudeAxis(),
    y: altitudeAxis(10_000, 30_000),
    xEdges: section.latitudeEdgesDeg,
    yEdges: edgesAround(section.altitudesM),
    value: (column, row) => values[row * bands + column],
    marked: values === section.bias ? (column, row) => isWeak(row * bands + column) : undefined,
    scale,
  });
}

/** `index.html` and an SVG for each figure, by name. */
export function evaluationPages(
  sections: readonly Section[],
  features: readonly Feature[],
  notes: string[],
): [string, string[]][] {
  const simulated = sections.some((section) => section.simulated);
  const manyGrids = sections.some(({ grid }) => grid !== sections[0].grid);
  const nameOf = ({ period, grid }: Section): string => (manyGrids ? `${period} ${grid}` : period);
  const titleOf = (section: Section): string => `${nameOf(section)}${section.simulated ? " (simulated)" : ""}`;
  const overview = (field: "bias" | "stddev", scale: ColourScale, title: string, note?: string): Figure =>
    drawPanels(
      sections.map((section) => draw(section, section[field], scale, titleOf(section), COLUMN_WIDTHS.double / 2)),
      { columns: 2, title, note },
    );
  const bias = overview("bias", BIAS_SCALE, "Dry temperature: model minus occultation", STIPPLING);
  const spread = overview(
    "stddev",
    scaleFor(
      "dry_temperature_random_error",
      "K",
      sections.flatMap(({ stddev }) => stddev),
    ),
    "Standard deviation of model minus occultation",
  );
  const triples = sections.map((section) =>
    drawPanels(
      [
        draw(section, section.occultation, MEAN_SCALE, "Occultations", COLUMN_WIDTHS.double / 3),
        draw(section, section.model, MEAN_SCALE, "Model at the occultations", COLUMN_WIDTHS.double / 3),
        draw(section, section.bias, BIAS_SCALE, "Model minus occultation", COLUMN_WIDTHS.double / 3),
      ],
      { title: `Zonal mean dry temperature, ${titleOf(section)}`, note: STIPPLING },
    ),
  );
  const blocks: Block[] = [
    ...(simulated ? [{ notice: "This evaluation uses simulated data." }] : []),
    {
      paragraph:
        "Differences are the model minus the occultations, from 10 to 30 km, as in Gobiet (2005), section 7.3: a negative one means that the model is colder. That is the opposite sign to dry_temperature_bias in the products. The model is sampled at each occultation, so uneven sampling does not enter. The occultations are the reference, which does not make them the truth.",
    },
    { heading: "Bias" },
    { figures: [bias] },
    {
      paragraph:
        "A cell without dots is marked as significant. Chance marks about one in twenty. Errors are alike on neighbouring levels, so chance marks come in vertical streaks. Trust a feature that is large, or that returns from period to period.",
    },
    ...notes.map((notice) => ({ notice })),
    { columns: SHARE_COLUMNS, table: sections.map(shareRow) },
    { heading: "Spread" },
    { figures: [spread] },
    ...sections.flatMap((section, i): Block[] => {
      const own = features.filter(({ period, grid }) => period === section.period && grid === section.grid);
      const caption = "The largest features: marked cells of one sign that touch";
      return [
        { heading: titleOf(section) },
        { figures: [triples[i]] },
        own.length > 0
          ? { columns: FEATURE_COLUMNS, table: own.map(featureRow), caption }
          : { paragraph: "No cell is marked." },
      ];
    }),
    { links: ["evaluation.csv", "features.csv"].map((href) => ({ label: href, href })) },
  ];
  return [
    ["index.html", [reportHtml("A model judged by occultations", blocks)]],
    ["bias.svg", [toSvg(bias)]],
    ["spread.svg", [toSvg(spread)]],
    ...sections.map((section, i): [string, string[]] => [
      `means_${nameOf(section).replace(/[^\w-]/g, "_")}.svg`,
      [toSvg(triples[i])],
    ]),
  ];
}
