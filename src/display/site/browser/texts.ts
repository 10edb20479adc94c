// The parts of the explorer that are words: its choices, the reading of a cell, and the notes below the figures.
import { formatNumber } from "../../figures/axes.js";
import { type Cell, fieldOf, periodLabel } from "../../figures/field.js";
import { type Download, type Entry, labelOf, PRODUCTS_FOLDER, sizeText, textOf, unitOf } from "../catalogue.js";
import { EVERYWHERE, limitsOf } from "../limits.js";
import { meanForModel } from "../model.js";
import { cdoLine, citationOf, xarrayLines } from "../snippets.js";
import type { Direction } from "./data.js";
import { fillSelect, find, make } from "./dom.js";
import { namesToRead, rulersIn, type View } from "./view.js";

/** The list that chooses along each direction. */
export const SELECTS: Record<Direction, string> = { time: "time", level: "level", row: "lat", column: "lon" };

const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** "Sampling error (%)", beside a quantity that is named already. */
function shortLabel({ source, quantity }: View, name: string): string {
  const words = name
    .slice(quantity.length + 1)
    .replace(/_?relative$/, "")
    .replaceAll("_", " ");
  const spelled: Record<string, string> = {
    "": "mean",
    stddev: "standard deviation",
    corrected: "sampling-corrected mean",
    collocated: "co-located reference",
  };
  const label = capitalised(Object.hasOwn(spelled, words) ? spelled[words] : words);
  return unitOf(source.manifest.fields[name], name).startsWith("%") ? `${label} (%)` : label;
}

export function showChoices(entries: Entry[], view: View): void {
  const { source, groups, quantity, field, rulers, cell } = view;
  const { grid, period } = source.entry;
  const same = (text: string): [string, string] => [text, text];
  const quantityLabel = (name: string): string =>
    capitalised(source.has(name) ? labelOf(source.manifest.fields[name], name) : name.replaceAll("_", " "));
  fillSelect("grid", [...new Set(entries.map((entry) => entry.grid))].map(same), grid);
  fillSelect(
    "period",
    entries.filter((entry) => entry.grid === grid).map((entry) => same(entry.period)),
    period,
  );
  fillSelect(
    "quantity",
    [...groups.keys()].map((name) => [name, quantityLabel(name)]),
    quantity,
  );
  fillSelect(
    "field",
    (groups.get(quantity) ?? []).map((name) => [name, shortLabel(view, name)]),
    field.name,
  );
  for (const [direction, id] of Object.entries(SELECTS) as [Direction, string][]) {
    const ruler = rulers[direction];
    fillSelect(
      id,
      ruler?.values.map((_, i) => [ruler.spell(i), ruler.label(i)]) ?? [],
      ruler?.spell(cell[direction]) ?? "",
    );
  }
}

/** Where a cell is, and a table of its value, count and errors. */
export async function readingOf(view: View, cell: Required<Cell>): Promise<HTMLElement[]> {
  const names = namesToRead(view);
  const product = await view.source.cut(names, cell, []);
  const place = rulersIn(view).flatMap(([direction, { label }]) =>
    direction === "time" ? [] : (direction === "column" ? "longitude " : "") + label(cell[direction]),
  );
  const rows = names.map((name, i) => {
    const value = fieldOf(product, name).at({});
    const unit = unitOf(view.source.manifest.fields[name], name);
    const number = name.endsWith("_count") ? String(value) : formatNumber(value, i === 0 ? 6 : 3);
    const label = shortLabel(view, name).replace(" (%)", "");
    return make(
      "tr",
      {},
      make("th", { scope: "row" }, label),
      make("td", {}, Number.isNaN(value) ? "no data" : `${number} ${unit}`.trim()),
    );
  });
  return [make("h2", {}, [periodLabel(product), ...place].join(", ")), make("table", {}, ...rows)];
}

export function showNotes(view: View): void {
  const { source, field, rulers, cell } = view;
  const { manifest } = source;
  const description = manifest.fields[field.name];
  const unit = unitOf(description, field.name);
  const taken = meanForModel(manifest, field.name);
  const advice = [" With a model, use ", make("code", {}, taken), ", which the lines to copy select."];
  find("#meaning").replaceChildren(
    make(
      "p",
      {},
      make("code", {}, field.name),
      ` is the ${labelOf(description, field.name)}${unit && `, in ${unit}`}. ${textOf(description, "comment")}`,
      ...(taken === field.name ? [] : advice),
    ),
    make("h3", {}, "Where not to trust it"),
    ...[...limitsOf([field.name]).map(({ text }) => text), EVERYWHERE].map((text) => make("p", {}, text)),
    make("h3", {}, textOf(manifest, "title")),
    make("p", {}, textOf(manifest, "summary")),
  );
  const link = ({ name, bytes }: Download, format: string): HTMLElement =>
    make(
      "a",
      { href: `${PRODUCTS_FOLDER}/${name}`, download: name, className: "button" },
      `${format}, ${sizeText(bytes)}`,
    );
  find("#files").replaceChildren(
    link(manifest.netcdf, "NetCDF"),
    link(manifest.zarr, "Zipped Zarr"),
    make("a", { href: `${PRODUCTS_FOLDER}/SHA256SUMS`, download: "SHA256SUMS" }, "SHA256SUMS"),
  );
  const level = rulers.level?.values[cell.level];
  const at = rulers.level && level !== undefined ? { [rulers.level.key]: level } : {};
  find("#xarray").textContent = xarrayLines(manifest.id, taken, at);
  find("#cdo").textContent = cdoLine(manifest.id, taken, level);
  find("#citation").textContent = citationOf(
    manifest,
    textOf(manifest, "title") || manifest.id,
    new URL(".", location.href).href,
  );
}
