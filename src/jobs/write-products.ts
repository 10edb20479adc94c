import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { blame, fileError } from "../errors.js";
import type { Period } from "../physics/period.js";
import { eventRows, eventsHeader, eventsName } from "../product/events.js";
import { globalAttributes } from "../product/metadata.js";
import type { Format, Report } from "../product/report.js";
import type { BuildContext, Climatology } from "./build-period.js";
import type { BuildSettings } from "./build-settings.js";
import { collect, reported } from "./options.js";
import type { Staging } from "./staging.js";

const ENDINGS: Record<Format, string> = { netcdf: "nc", zarr: "zarr" };

function productsOf({ grids, formats }: BuildSettings, period: Period): { name: string; g: number; format: Format }[] {
  return grids.flatMap((grid, g) =>
    formats.map((format) => ({ name: `champclim_${grid.name}_${period.name}.${ENDINGS[format]}`, g, format })),
  );
}

export function reportName(periodName: string): string {
  return `champclim_${periodName}_report.json`;
}

/** An earlier product is replaced, but nothing else that happens to have its name. */
export async function checkReplaceable(period: Period, { settings, pool }: BuildContext): Promise<void> {
  for (const name of [
    ...productsOf(settings, period).map((product) => product.name),
    reportName(period.name),
    eventsName(period.name),
  ]) {
    const path = join(settings.out, name);
    if (existsSync(path) && !(await pool.run("isOurOutput", path))) {
      throw fileError(path, "it exists, and is not a product of champclim. Move it, or choose another --out", "output");
    }
  }
}

/** Writes a period's products and its report, which is returned with their names. */
export async function writeProducts(
  climatology: Climatology,
  period: Period,
  context: BuildContext,
  staging: Staging,
): Promise<Report> {
  const { settings, options, pool } = context;
  const products = productsOf(settings, period);
  const report = { ...climatology.report, products: products.map(({ name }) => name) };
  const write = (name: string, act: (path: string) => Promise<void>): Promise<void> =>
    act(staging.pathFor(name)).catch((error: unknown) => {
      throw blame(join(settings.out, name), error, "output");
    });

  const written = pool.inOrder(products, ({ name, g, format }) => {
    const { levelsM, ...content } = climatology.gridded[g];
    const attributes = globalAttributes(report, period, settings.grids[g], levelsM, settings.recipe);
    return write(name, (path) => pool.run("writeProduct", { path, format, dataset: { ...content, attributes } }));
  });
  await collect(reported(`Writing ${period.name}`, products.length, written, options));
  await write(reportName(period.name), (path) => writeFile(path, `${JSON.stringify(report, null, 2)}\n`));
  await write(eventsName(period.name), (path) =>
    writeFile(path, eventsHeader(report.input_digest, report.simulated) + eventRows(climatology.events)),
  );
  return report;
}
