import { type Command, Option } from "commander";
import type { RegionalValue } from "../commands/shared/regions-output.js";
import { withInterval } from "../science/trends/regions.js";
import { addGroup, list } from "./arguments.js";
import { aligned } from "./columns.js";

/** Adds the flags of `RegionOptions`. */
export function addRegionOptions(command: Command): Command {
  return addGroup(command, "For regional means", [
    new Option(
      "--regions <list>",
      "standard regions or your own, as tropics,equator=-5:5 (default: all six standard ones)",
    ).argParser(list),
    new Option("--layers <list>", "the layers to average over, in km (default: 8-18,18-25,25-35)").argParser(list),
    new Option(
      "--base <years>",
      "the anomalies' base period, as 2007/2016 with both included (default: the whole record)",
    ),
  ]);
}

const distinct = (names: string[]): string[] => [...new Set(names)];

/** A table of regions by layers for each statistic that `titleOf` names. Of many quantities, only a temperature is shown. */
export function regionLines(values: RegionalValue[], titleOf: (value: RegionalValue) => string | undefined): string[] {
  if (values.length === 0)
    return [
      "There are no regional means: each needs values in half of its region and layer. See --regions and --layers.",
    ];
  const { quantity } =
    values.find((value) => /^(dry_temperature|temperature|ta)$/.test(value.quantity)) ?? values[0] ?? {};
  const tables = new Map<string, RegionalValue[]>();
  for (const value of values.filter((one) => one.quantity === quantity)) {
    const { units, period, grid } = value;
    const title =
      titleOf(value) && `${quantity}, ${titleOf(value)} (${units.replace("percent", "%")}), ${period}, ${grid}`;
    if (title) tables.set(title, [...(tables.get(title) ?? []), value]);
  }
  const isPartial = ({ coverage }: RegionalValue): boolean => coverage < 0.9;
  const lines = [...tables].flatMap(([title, rows]) => {
    const layers = distinct(rows.map(({ layer }) => layer)).sort((a, b) => Number.parseFloat(a) - Number.parseFloat(b));
    const cells = distinct(rows.map(({ region }) => region)).map((region) => [
      region,
      ...layers.map((layer) => {
        const row = rows.find((one) => one.region === region && one.layer === layer);
        const isSpread = /_spread$|^structural/.test(row?.statistic ?? "");
        return row ? (isSpread ? row.value.toFixed(3) : withInterval(row)) + (isPartial(row) ? "*" : " ") : "";
      }),
    ]);
    return [title, ...aligned([["", ...layers], ...cells])];
  });
  const star = [...tables.values()].flat().some(isPartial) ? " *: under 90 % of the region and layer has values." : "";
  return lines.length > 0 ? [...lines, `The ranges are 95 % intervals.${star}`] : [];
}
