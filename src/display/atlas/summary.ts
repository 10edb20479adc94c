// The page that tells how good a period is: its coverage, its error budget, and what was left out.
import { DAY_MS, HOUR_MS } from "../../base/time.js";
import { counted, grouped } from "../../base/words.js";
import type { Product } from "../../science/climatology/product.js";
import { averagingOf } from "../../science/trends/regions.js";
import { timeAxis } from "../figures/axes.js";
import { drawChart } from "../figures/chart.js";
import { type Field, meanOverLongitudes, optionalField } from "../figures/field.js";
import { sectionOf } from "../figures/field-figures.js";
import { COLUMN_WIDTHS } from "../figures/look.js";
import { drawPanels } from "../figures/panels.js";
import type { Figure } from "../figures/svg.js";
import { drawParagraphs, drawTable } from "../figures/table.js";
import { REGIONS, regionalMean } from "./regional.js";
import { countOf, type Events } from "./sampling.js";
import { SMALL_PANEL } from "./volume.js";

/** What the report of a build says of its profiles. */
export interface Account {
  read: number;
  /** How many, and why. */
  leftOut: [number, string][];
  warnings: string[];
}

const LAYERS_KM = averagingOf({}).layers.map(({ from, to }) => [from / 1000, to / 1000]);

/** The errors with a sign that means little over a region are given as root mean squares. */
const ERRORS = [
  { heading: "sampling", ending: "_sampling_error", squared: true },
  { heading: "bias", ending: "_bias", squared: false },
  { heading: "random", ending: "_random_error", squared: false },
  { heading: "total", ending: "_total_error", squared: true },
];

const percent = (fraction: number): string => `${(100 * fraction).toFixed(1).replace(/\.0$/, "")} %`;
const WIDTH = COLUMN_WIDTHS.double;

function levelsIn({ vertical }: Field, [bottomKm, topKm]: number[]): number[] {
  if (vertical?.dimension !== "altitude") return [];
  return [...vertical.levels.keys()].filter(
    (i) => vertical.levels[i] >= 1000 * bottomKm && vertical.levels[i] < 1000 * topKm,
  );
}

/** The products of a period list the same profiles, so the first speaks for all. */
function coverageLines(products: Product[], account?: Account): string[] {
  const { attributes } = products[0];
  const used = Number(attributes.profiles_used);
  const filled = products.flatMap((product) => {
    const mean = optionalField(product, countOf(product)?.name.replace(/_count$/, "") ?? "");
    const levels = mean ? levelsIn(mean, [10, 30.001]) : [];
    if (!mean || levels.length === 0) return [];
    return `${percent(regionalMean(mean, REGIONS[0], levels, (value) => Number(!Number.isNaN(value))))} on ${product.gridName}`;
  });
  const share = account ? `, of ${grouped(account.read)} read` : "";
  const from = attributes.platform ? `, from ${attributes.platform}` : "";
  const reference = attributes.reference_coverage
    ? `The reference covers ${percent(Number(attributes.reference_coverage))} of the period.`
    : "There is no reference, so the errors are unknown.";
  return [
    `${counted(used, "profile")} used${share}${from}. Months with profiles: ${attributes.months_with_profiles}. ${reference}`,
    ...(filled.length ? [`Area with a mean from 10 to 30 km: ${filled.join(", and ")}.`] : []),
  ];
}

function profilesInTime({ times: [{ startMs, endMs }] }: Product, { timeMs }: Events): Figure {
  const [stepMs, step] = endMs - startMs > 3 * DAY_MS ? [DAY_MS, "day"] : [HOUR_MS, "hour"];
  const counts = new Array(Math.ceil((endMs - startMs) / stepMs)).fill(0);
  for (const time of timeMs) counts[Math.floor((time - startMs) / stepMs)]++;
  const empty = counts.filter((count) => count === 0).length;
  return drawChart({
    ...SMALL_PANEL,
    title: `Profiles in each ${step}${empty ? ` (none in ${grouped(empty)})` : ""}`,
    x: timeAxis(startMs, endMs),
    y: { label: "Profiles" },
    series: [{ style: "bars", x: counts.map((_, i) => startMs + (i + 0.5) * stepMs), y: counts }],
  });
}

function coveragePanels(product: Product, events?: Events): Figure[] {
  const count = countOf(product);
  const title = count?.lons ? "Profiles in the average bin" : "Profiles in each band";
  const panels = [
    ...(count?.vertical ? [sectionOf(meanOverLongitudes(count), { ...SMALL_PANEL, title, subtitle: "" })] : []),
    ...(events ? [profilesInTime(product, events)] : []),
  ];
  return panels.length ? [drawPanels(panels)] : [];
}

function errorBudget(product: Product): Figure[] {
  const columns = [
    { quantity: "dry_temperature", form: "", group: "Dry temperature (K)" },
    { quantity: "refractivity", form: "_relative", group: "Refractivity (%)" },
  ].flatMap(({ quantity, form, group }) =>
    ERRORS.flatMap((error) => {
      const field = optionalField(product, quantity + error.ending + form);
      return field?.vertical?.dimension === "altitude" ? [{ ...error, field, group }] : [];
    }),
  );
  if (columns.length === 0) return [];
  const rows = REGIONS.flatMap((region) =>
    LAYERS_KM.map((layer, i) => [
      i === 0 ? region.name : "",
      layer.join("–"),
      ...columns.map(({ field, squared }) => {
        const mean = regionalMean(field, region, levelsIn(field, layer), squared ? (value) => value ** 2 : undefined);
        return Number.isNaN(mean)
          ? "–"
          : (squared ? Math.sqrt(mean) : mean)
              .toFixed(2)
              .replace(/^-(?=0\.00)/, "")
              .replace("-", "−");
      }),
    ]),
  );
  return [
    drawTable([{ heading: "Region" }, { heading: "km" }, ...columns], rows, {
      width: WIDTH,
      title: `Error budget on ${product.gridName}`,
      note: "Sampling and total error are root mean squares over the cells, and the others are means, all weighted by area. The random error is that of one profile. The tropics reach to 20°, and the polar regions start at 60°.",
    }),
  ];
}

function lossLines({ attributes }: Product, account?: Account): string[] {
  const skipped = Number(attributes.files_skipped ?? 0);
  const files = skipped > 0 ? [`${counted(skipped, "file")} could not be read.`] : [];
  if (!account) return [...files, "The report of this build is not beside the product, so the reasons are unknown."];
  const reasons = account.leftOut.map(
    ([count, words]) => `${grouped(count)} (${percent(count / account.read)}): ${words}`,
  );
  const [shown, more] = [account.warnings.slice(0, 2), account.warnings.length - 2];
  return [
    ...(reasons.length ? reasons : ["No profile."]),
    ...files,
    ...shown.map((warning) => `Warning: ${warning}`),
    ...(more > 0 ? [`The report has ${counted(more, "more warning")}.`] : []),
  ];
}

/** `products` are those of one period, zonal ones first. */
export function summaryPage(products: Product[], events?: Events, account?: Account): Figure {
  const simulated = products.some((product) => product.simulated) ? ", in simulated data" : "";
  const parts = [
    drawParagraphs(coverageLines(products, account), { title: `Coverage${simulated}`, width: WIDTH }),
    ...coveragePanels(products[0], events),
    ...errorBudget(products[0]),
    drawParagraphs(lossLines(products[0], account), { title: "Left out", width: WIDTH }),
  ];
  return drawPanels(parts, { columns: 1 });
}
