import { appendFileSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { blame, fileError } from "../../base/errors.js";
import { collect, type JobOptions, reported } from "../../base/options.js";
import type { Period } from "../../base/period.js";
import { someOf } from "../../base/words.js";
import { eventRows, eventsHeader, eventsName } from "../../io/products/events.js";
import { buildOf } from "../../io/products/origin.js";
import { type Format, type Report, reportName } from "../../io/products/report.js";
import type { Staging } from "../../runtime/staging/staging.js";
import type { Pool } from "../../runtime/threads/pool.js";
import type { FinishedPeriod, Outcome } from "./finalize.js";
import type { BuildInputs, PlannedPeriod } from "./inputs.js";
import type { BuildResult } from "./result.js";
import type { BuildSettings } from "./settings.js";
import { MARKER, NETCDF_WRITER, ORIGIN, ZARR_WRITER } from "./threads.js";
import { noProduct } from "./warnings.js";

export interface Writing {
  settings: BuildSettings;
  options: JobOptions;
  pool: Pool;
  staging: Staging;
}

const ENDINGS: Record<Format, string> = { netcdf: "nc", zarr: "zarr" };

function productsOf({ grids, formats }: BuildSettings, period: Period): { name: string; g: number; format: Format }[] {
  return grids.flatMap((grid, g) =>
    formats.map((format) => ({ name: `champclim_${grid.name}_${period.name}.${ENDINGS[format]}`, g, format })),
  );
}

/** An earlier product is replaced, but nothing else that happens to have its name. */
async function checkReplaceable(period: Period, { settings, pool }: Pick<Writing, "settings" | "pool">): Promise<void> {
  for (const name of [
    ...productsOf(settings, period).map((product) => product.name),
    reportName(period.name),
    eventsName(period.name),
  ]) {
    const path = join(settings.out, name);
    if (existsSync(path) && !(await pool.module(MARKER).isOurOutput(path))) {
      throw fileError(path, "it exists, and is not a product of champclim. Move it, or choose another --out", "output");
    }
  }
}

/** What an earlier build left of a period, on other grids or in the other format, would pass for part of this one. */
async function warnOfEarlier(report: Report, build: string, { settings, options, pool }: Writing): Promise<void> {
  const endings = Object.values(ENDINGS).map((ending) => `_${report.period.name}.${ending}`);
  const others = readdirSync(settings.out)
    .filter((name) => name.startsWith("champclim_") && endings.some((ending) => name.endsWith(ending)))
    .filter((name) => !report.products.includes(name))
    .map((name) => join(settings.out, name));
  const origins = await collect(pool.inOrder(others, pool.module(ORIGIN).originOf));
  const stale = others.filter((_, i) => origins[i] && origins[i].build !== build);
  if (stale.length > 0)
    options.onWarning?.(`Left from an earlier build, with other inputs or settings: ${someOf(stale)}.`);
}

/** Writes a period's products, its events and its report, which is returned with the products' names. */
async function writeProducts(finished: FinishedPeriod, writing: Writing): Promise<Report> {
  const { period } = finished;
  const { settings, options, pool, staging } = writing;
  const products = productsOf(settings, period);
  const report = { ...finished.report, products: products.map(({ name }) => name) };
  const write = async (name: string, act: (path: string) => Promise<void> | void): Promise<void> => {
    try {
      await act(staging.pathFor(name));
    } catch (error) {
      throw blame(join(settings.out, name), error, "output");
    }
  };

  await warnOfEarlier(report, buildOf(finished.products[0].attributes), writing);

  const written = pool.inOrder(products, ({ name, g, format }) => {
    const writer = format === "zarr" ? pool.module(ZARR_WRITER).writeZarr : pool.module(NETCDF_WRITER).writeNetcdf4;
    return write(name, (path) => writer(path, finished.products[g]));
  });
  const events = new Promise(setImmediate).then(() =>
    write(eventsName(period.name), (path) => {
      writeFileSync(path, eventsHeader(report.input_digest, report.simulated));
      for (const some of finished.events) appendFileSync(path, eventRows(some));
    }),
  );
  await Promise.all([collect(reported(`Writing ${period.name}`, products.length, written, options)), events]);
  await write(reportName(period.name), (path) => writeFileSync(path, `${JSON.stringify(report, null, 2)}\n`));
  return report;
}

export function resultOf(reports: Report[], out: string): BuildResult {
  const names = reports.flatMap(({ products, period }) => [
    ...products,
    eventsName(period.name),
    reportName(period.name),
  ]);
  return { reports, files: names.map((name) => join(out, name)) };
}

/** The end of a build and of a merge alike. It takes the periods in order, and gives each warning once. */
export class ProductFolder {
  private readonly reports: Report[] = [];
  private readonly emptyCauses: string[] = [];

  private constructor(
    private readonly inputs: BuildInputs,
    private readonly writing: Writing,
  ) {}

  static async open(periods: readonly PlannedPeriod[], inputs: BuildInputs, writing: Writing): Promise<ProductFolder> {
    for (const { period, work } of periods) if (work === "build") await checkReplaceable(period, writing);
    return new ProductFolder(inputs, writing);
  }

  async write(outcome: Outcome): Promise<void> {
    if ("whyEmpty" in outcome) {
      this.emptyCauses.push(outcome.whyEmpty);
      return;
    }
    const { warnings } = outcome.report;
    for (const warning of warnings)
      if (!this.reports.some((earlier) => earlier.warnings.includes(warning)))
        this.writing.options.onWarning?.(warning);
    warnings.unshift(...(this.inputs.reference?.warnings ?? []));
    this.reports.push(await writeProducts(outcome, this.writing));
  }

  /** It fails if no period had a product. */
  close(): BuildResult {
    const { reports, emptyCauses } = this;
    const { settings, options } = this.writing;
    if (reports.length === 0) throw noProduct(emptyCauses[0], settings, this.inputs);
    for (const cause of emptyCauses) options.onWarning?.(`One period has no product: ${cause}.`);
    for (const warning of new Set(reports.flatMap(({ absent_fields }) => absent_fields ?? [])))
      options.onWarning?.(warning);
    return resultOf(reports, settings.out);
  }
}
