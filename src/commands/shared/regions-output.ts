// The tables and figures of regions, which `trends` and `compare` both write.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { blame, fileError } from "../../base/errors.js";
import type { OptionNames } from "../../base/option-names.js";
import type { Staging } from "../../runtime/staging/staging.js";
import type { Finding, RegionalTable } from "../../science/trends/regions.js";
import { inFileName } from "./derived.js";
import { csvLines } from "./result-csv.js";

export interface RegionOptions {
  /** Standard ones by name, or others as `equator=-5:5`. The default is all the standard ones. */
  regions?: readonly string[];
  /** In km, as `8-18`. The default is 8–18, 18–25 and 25–35 km. */
  layers?: readonly string[];
  /** The anomalies' base period, as `2007/2016`. The default is the fitted annual cycle of the whole record. */
  base?: string;
}

export const REGION_OPTIONS: OptionNames<RegionOptions> = { regions: true, layers: true, base: true };

/** A row of `regions.csv`. */
export interface RegionalValue {
  quantity: string;
  region: string;
  layer: string;
  statistic: string;
  value: number;
  /** One standard deviation, or NaN. */
  uncertainty: number;
  units: string;
  /** Whose value it is, or what was subtracted. */
  subject: string;
  /** The subject is one of several runs, whose mean is another subject. This is no column of the table. */
  isRun: boolean;
  period: string;
  grid: string;
  /** The share of the region's area and the layer's thickness that has values. */
  coverage: number;
  simulated: boolean;
}

export interface RegionsWritten {
  regions: RegionalValue[];
  /** The paths of the tables and figures of regions. */
  regionFiles: string[];
}

const COLUMNS = [
  "quantity",
  "region",
  "layer",
  "statistic",
  "value",
  "uncertainty",
  "units",
  "subject",
  "period",
  "grid",
  "coverage",
  "simulated",
] as const;
const TABLES: Record<string, (finding: Finding) => boolean> = {
  "regions.csv": ({ level, step }) => level === undefined && step === undefined,
  "regions_profiles.csv": ({ level }) => level !== undefined,
  "regions_series.csv": ({ step }) => step !== undefined,
};
const FIGURE_MARK = "<!-- champclim: regions -->\n";

function rowsOf(table: RegionalTable, keep: (finding: Finding) => boolean): RegionalValue[] {
  const { quantity, grid, units, steps, simulated } = table;
  const whole = [...new Set([steps[0].name, steps[steps.length - 1].name])].join("/");
  return table.subjects.flatMap(({ name: subject, isRun = false, findings }) =>
    findings.filter(keep).map(({ region, layer, statistic, value, uncertainty, coverage, step }) => ({
      quantity,
      region,
      layer,
      statistic,
      value,
      uncertainty,
      units: /^(difference_)?trend|^structural/.test(statistic) ? `${units}/decade` : units,
      subject,
      isRun,
      period: step === undefined ? whole : (steps[step].name ?? ""),
      grid,
      coverage,
      simulated,
    })),
  );
}

function isOurs(path: string): boolean {
  try {
    const text = readFileSync(path, "utf8");
    return text.startsWith(`${COLUMNS.join()}\n`) || text.endsWith(FIGURE_MARK);
  } catch (error) {
    throw blame(path, error, "output");
  }
}

function checkReplaceable(path: string): void {
  if (existsSync(path) && !isOurs(path))
    throw fileError(path, "it exists, and was not written by champclim. Move it, or choose another --out", "output");
}

/** Refuses a folder with a stranger's file in the way, before any work is done. */
export function checkRegionsFolder(out: string): void {
  for (const name of Object.keys(TABLES)) checkReplaceable(join(out, name));
}

async function* figuresOf(tables: RegionalTable[]): AsyncGenerator<[string, string]> {
  const { regionalProfiles, regionalSeries } = await import("../../display/figures/regions.js");
  const { toSvg } = await import("../../display/figures/svg.js");
  for (const table of tables) {
    const isTwice = tables.some(
      (other) => other !== table && other.grid === table.grid && other.quantity === table.quantity,
    );
    const stem = ["regions", table.grid, ...(isTwice ? [table.steps[0].name] : []), table.quantity].join("_");
    const figures = {
      anomaly_series: regionalSeries(table, "anomaly"),
      difference_series: regionalSeries(table, "difference"),
      trend: regionalProfiles(table, "trend"),
      difference: regionalProfiles(table, "difference"),
      difference_trend: regionalProfiles(table, "difference_trend"),
    };
    for (const [kind, figure] of Object.entries(figures)) {
      if (figure) yield [inFileName(`${stem}_${kind}.svg`), toSvg(figure) + FIGURE_MARK];
    }
  }
}

export async function writeRegions(tables: RegionalTable[], out: string, staging: Staging): Promise<RegionsWritten> {
  const regionFiles: string[] = [];
  const write = (name: string, text: string): void => {
    checkReplaceable(join(out, name));
    writeFileSync(staging.pathFor(name), text);
    regionFiles.push(join(out, name));
  };
  for (const [name, keep] of Object.entries(TABLES)) {
    const rows = tables.flatMap((table) => rowsOf(table, keep));
    const cells = rows.map((row) =>
      COLUMNS.map((column) => (column === "simulated" ? String(row[column]) : row[column])),
    );
    write(name, csvLines([COLUMNS, ...cells]));
  }
  for await (const [name, svg] of figuresOf(tables)) write(name, svg);
  return { regions: tables.flatMap((table) => rowsOf(table, TABLES["regions.csv"])), regionFiles };
}

/** An earlier run's figures would pass for those of the new tables. */
export function removeEarlierFigures(out: string, { regionFiles }: RegionsWritten): void {
  for (const entry of readdirSync(out, { withFileTypes: true })) {
    const path = join(out, entry.name);
    if (entry.isFile() && /^regions_.*\.svg$/.test(entry.name) && !regionFiles.includes(path) && isOurs(path))
      rmSync(path);
  }
}
