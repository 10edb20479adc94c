import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compare, site, trends } from "../../dist/index.js";
import { readProduct } from "../../src/io/products/read.js";
import { Random } from "../../src/science/simulation/random.js";
import { run, tool } from "../support/external.js";
import { codeOf } from "../support/manual.js";
import { inRepository } from "../support/products.js";
import { range } from "../support/profiles.js";
import { monthNames, plantedProduct } from "../support/record.js";
import { scratch } from "../support/scratch.js";

const [products, random, noise] = [scratch(), new Random(3), {}];
for (const [step, month] of monthNames(75).entries()) {
  const dry_temperature = ({ level, lat }) => {
    noise[level + lat] = 0.6 * (noise[level + lat] ?? 0) + random.normal();
    const value = 220 + 6 * Math.cos((Math.PI * step) / 6) + (step * lat) / 5400 + noise[level + lat];
    return lat < 0 && random.uniform() < 0.2 ? Number.NaN : value;
  };
  if (![17, 40, 41].includes(step))
    await plantedProduct(products, month, { dry_temperature, dry_temperature_count: 5 });
}
const [plain, correlated] = await Promise.all(
  [false, true].map(
    async (autocorrelation) => (await trends({ products, out: scratch(), autocorrelation, jobs: 1 })).file,
  ),
);

test("trends equal those of cdo trend on the same anomalies, gaps and all", async () => {
  const [offset, slope] = ["offset.nc", "slope.nc"].map((name) => join(scratch(), name));
  run("cdo", ["-s", "trend", "-selname,dry_temperature_anomaly", plain, offset, slope]);
  const perMonth = run("cdo", ["-s", "outputf,%.9g", slope]).stdout.trim().split(/\s+/).map(Number);
  const ours = (await readProduct(plain)).fields.get("dry_temperature_trend").values;
  expect([...ours]).toEqual(perMonth.map((value) => expect.closeTo(120 * value, 5)));
  expect((await readProduct(correlated)).fields.get("dry_temperature_trend").values).toEqual(ours);
});

test("trends and their errors equal SciPy's, and with autocorrelation those of dense matrices", () => {
  const largest = tool("check_record", plain, correlated);
  if (process.env.SHOW_FIGURES) console.log(largest);
  expect(largest.trend).toBeLessThan(1e-6);
  expect(largest.error).toBeLessThan(1e-5);
  expect(largest.correlated_error).toBeLessThan(0.005);
});

test("UDUNITS reads the unit of a trend as per decade, and CDO reads the record without a warning", async () => {
  const { units } = (await readProduct(plain)).fields.get("dry_temperature_trend").attributes;
  expect(run("udunits2", ["-H", `1 ${units}`, "-W", "K/year"]).stdout).toMatch(/= 0\.1 /);
  expect(run("cdo", ["-s", "sinfon", correlated])).toMatchObject({
    stdout: expect.stringContaining("75 steps"),
    stderr: "",
  });
});

test.each([
  ["as champclim writes them", (from, to) => run("cp", [from, to])],
  ["saved again by the netCDF library", (from, to) => run("nccopy", [from, to])],
])("what is made from products %s has its own dimensions, as ncdump reads them", async (_, copy) => {
  const [folder, out] = [scratch(), scratch()];
  for (const year of range(2002, 2009, 1)) {
    const fields = { dry_temperature: year % 3, dry_temperature_stddev: 1, dry_temperature_count: 4 };
    copy(
      await plantedProduct(scratch(), String(year), fields, { lons: [0, 180] }),
      join(folder, `champclim_${year}.nc`),
    );
  }
  const record = await trends({ products: folder, out, jobs: 1 });
  const [comparison] = await compare({
    a: join(folder, "champclim_2002.nc"),
    b: join(folder, "champclim_2003.nc"),
    out,
    jobs: 1,
  });
  const [first, second] = [scratch(), scratch()];
  await site({ products: record.file, out: first, jobs: 1 });
  await site({ products: join(first, "products", "champclim_planted_record.zarr"), out: second, jobs: 1 });
  for (const file of [record.file, comparison.file, join(second, "products", "champclim_planted_record.nc")]) {
    const { stdout } = run("ncdump", ["-h", file]);
    expect(stdout).toMatch(/time_bnds\(time, bnds\)/);
    expect(stdout).toMatch(/lat_bnds\(lat, bnds\)/);
    expect(stdout).toMatch(/dry_temperature_count\(time, altitude, lat, lon\)/);
  }
  const metadata = readFileSync(join(first, "products", "champclim_planted_record.zarr", ".zmetadata"), "utf8");
  expect(metadata).not.toMatch(/"(CLASS|NAME|_N)/);
});

test("the manual's example runs as it stands, and gives back what it plants", async () => {
  const commands = codeOf("docs/trends.md", "sh");
  const cwd = scratch();
  symlinkSync(inRepository("docs"), join(cwd, "docs"));
  const env = { ...process.env, NODE: process.execPath, MAIN: inRepository("dist/cli/main.js") };
  run("sh", ["-ec", `champclim() { "$NODE" "$MAIN" "$@"; }\n${commands}`], { cwd, env });
  expect(readdirSync(cwd).filter((name) => name.endsWith(".png"))).toHaveLength(3);
  const { fields, axes, simulated } = await readProduct(join(cwd, "record", "champclim_zonal-18_record.nc"));
  const bands = (name, altitudeM) =>
    fields
      .get(name)
      .values.subarray(18 * axes.altitude.indexOf(altitudeM))
      .subarray(0, 18);
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  // A band's standard error is about 0.13 K a decade, so that of their mean is 0.03.
  expect(Math.abs(mean(bands("dry_temperature_trend", 12_000)) - 0.3)).toBeLessThan(0.1);
  expect(Math.abs(mean(bands("dry_temperature_trend", 25_000)) + 0.5)).toBeLessThan(0.1);
  expect(Math.abs(bands("dry_temperature_qbo_response", 24_000)[9] - Math.exp(-1 / 9))).toBeLessThan(0.2);
  expect(simulated).toBe(true);
});
