// A modeller's way: from a site's downloads and model files to the model's faults. All but the last model are simulated.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build, compare, site } from "../../dist/index.js";
import { parsePeriod } from "../../src/base/period.js";
import { readProduct } from "../../src/io/products/read.js";
import { Random } from "../../src/science/simulation/random.js";
import { python, run, shared } from "../support/external.js";
import { inRepository } from "../support/products.js";
import { range, textFile } from "../support/profiles.js";
import { monthNames, plantedProduct, regionRows } from "../support/record.js";
import { modelFile } from "../support/reference.js";
import { scratch } from "../support/scratch.js";

const gridFile = (content) => textFile("bands.json", JSON.stringify({ format_version: 2, ...content }));
const CMIP = { t: "ta", z: "zg", latitude: "lat", longitude: "lon", level: "plev" };
const CMIP_UNITS = { plev: "Pa", zg: "m" };

/** Monthly means with CMIP's names and units. Its levels run from the top down, against the products'. */
function cmipFile(path, months, options) {
  const bounds = months.map(parsePeriod).map(({ startMs, endMs }) => [startMs, endMs]);
  const times = bounds.map(([start, end]) => (start + end) / 2);
  const renamed = (name) => CMIP[name] ?? name;
  const edit = ({ dimensions, variables }) => ({
    attributes: { simulated: "true" },
    dimensions: Object.fromEntries(Object.entries(dimensions).map(([name, size]) => [renamed(name), size])),
    variables: variables.map(({ name, dimensions, attributes, data }) => ({
      name: renamed(name),
      dimensions: dimensions.map(renamed),
      attributes: {
        ...attributes,
        ...(CMIP_UNITS[renamed(name)] && { units: CMIP_UNITS[renamed(name)] }),
        ...(name === "time" && { bounds: "time_bnds" }),
      },
      data: name === "level" ? data.map((hPa) => 100 * hPa) : data,
    })),
  });
  const t = (point) => options.t({ ...point, step: times.indexOf(point.time) });
  return modelFile({
    path,
    times,
    bounds,
    levels: [5, 20, 30, 50, 70, 100, 150, 500],
    lats: range(-85, 85, 10),
    q: null,
    edit,
    ...options,
    t,
  });
}

/** Publishes products, and gives their downloads with the lines of the page for modellers. */
async function published(products) {
  const [out, cwd] = [scratch(), scratch()];
  await site({ products, out, jobs: 1 });
  cpSync(join(out, "products"), join(cwd, "downloads"), {
    recursive: true,
    filter: (path) => /products$|\.nc$/.test(path),
  });
  const block = (page, id) =>
    new RegExp(`<pre id="${id}">(.*?)</pre>`, "s")
      .exec(readFileSync(join(out, page), "utf8"))[1]
      .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
  return { cwd, block };
}

/** The page's xarray lines, run as they stand beside `model.nc`, give what `compare` wrote. */
async function expectSameInXarray({ cwd, block }, model, file, axis, digits) {
  cpSync(model, join(cwd, "downloads", "model.nc"));
  const script = `${block("model.html", "xarray")}\nprint(*difference.transpose("${axis}", "lat").values.ravel())`;
  const theirs = python(["-W", "error::FutureWarning", "-c", script], { cwd: join(cwd, "downloads") })
    .stdout.split(" ")
    .map(Number);
  const ours = (await readProduct(file)).fields.get("dry_temperature_difference").values;
  expect(theirs.filter(Number.isFinite)).toHaveLength(ours.length);
  expect([...ours]).toEqual(theirs.map((value) => expect.closeTo(value, digits)));
}

test("a model 0.5 K too warm, with 0.2 K a decade too much warming, gives those back from a site's downloads", async () => {
  const months = monthNames(48);
  const truth = ({ step, lat, lon, level }) =>
    215 +
    level / 20 +
    (lat / 9) * Math.cos((Math.PI * step) / 6) +
    3 * Math.cos((lon * Math.PI) / 180) -
    (0.3 * step) / 120;
  const height = ({ level }) => 7000 * Math.log(1000 / level);
  // The profiles all fall at the crest of a wave, and drift polewards, so that their plain means are 3 K too warm.
  const random = new Random(4);
  const rows = months.flatMap((month, step) =>
    [-85, -45, -5, 5, 45, 85].flatMap((edge) =>
      [5, 10, 15, 20, 25, 28].flatMap((day) => {
        const lat = edge + (Math.abs(edge) === 5 ? Math.sign(edge) * 10 * Math.floor(step / 24) : 0);
        return [150, 125, 100, 85, 70, 60, 50, 39, 30, 24, 20].map((level) => {
          const kelvin = truth({ step, lat, lon: 0, level }) + 0.05 * random.normal();
          return [
            `${step}.${edge}.${day}`,
            `${month}-${String(day).padStart(2, "0")}`,
            lat,
            0,
            height({ level }),
            kelvin,
            level,
            true,
          ].join();
        });
      }),
    ),
  );
  const products = scratch();
  await build({
    profiles: textFile(
      "profiles.csv",
      `profile,time,latitude,longitude,altitude_m,dry_temperature_K,dry_pressure_hPa,simulated\n${rows.join("\n")}`,
    ),
    reference: await cmipFile(scratch("reanalysis.nc"), months, { t: truth, z: height }),
    period: "months",
    grids: [gridFile({ pressure_hPa: [100, 70, 50, 30], latitude_edges_deg: [-90, -60, -20, 0, 20, 60, 90] })],
    quantities: ["dry_temperature"],
    formats: ["netcdf"],
    externalQc: false,
    out: products,
    jobs: 1,
  });
  const download = await published(products);
  const { cwd, block } = download;
  const model = await cmipFile(join(cwd, "ta_Amon_simulated.nc"), months, {
    t: (point) => truth(point) + 0.5 + (0.2 * (point.step - 23.5)) / 120,
    z: null,
  });

  expect(block("downloads.html", "xarray")).toContain('ds["dry_temperature_corrected"]');
  const env = { ...process.env, NODE: process.execPath, MAIN: inRepository("dist/cli/main.js") };
  const { stdout } = run("sh", ["-ec", `champclim() { "$NODE" "$MAIN" "$@"; }\n${block("model.html", "compare")}`], {
    cwd,
    env,
  });
  expect(stdout).toContain("dry_temperature (corrected) (simulated)");
  const found = (statistic) =>
    regionRows(join(cwd, "differences"), { statistic, region: "global", layer: "18-25km" })[0];
  if (process.env.SHOW_FIGURES) console.log(found("difference"), found("difference_trend"));
  // 0.05 K of noise leaves 0.001 K in the mean, and 0.008 K a decade in the trend.
  expect(Math.abs(found("difference").value + 0.5)).toBeLessThan(0.005);
  expect(Math.abs(found("difference_trend").value + 0.2)).toBeLessThan(0.025);
  await expectSameInXarray(
    download,
    model,
    join(cwd, "differences", "champclim_bands_2002-01_difference.nc"),
    "plev",
    3,
  );
}, 120_000);

test("the xarray lines for altitudes give the same too", async () => {
  const grid = { levels: [14_000, 20_000, 25_000], edges: [-90, -57, 0, 33, 90] };
  const product = await plantedProduct(scratch(), "JJA2003", { dry_temperature: 220 }, grid);
  const model = await cmipFile(scratch("model.nc"), ["2003-05", "2003-06", "2003-07", "2003-08", "2003-09"], {
    t: ({ step, lat, level }) => 210 + step ** 2 + lat / 10 + level / 10,
    z: ({ level }) => 7000 * Math.log(1000 / level),
  });
  const [{ file }] = await compare({ a: product, b: model, out: scratch(), jobs: 1 });
  // The lines take gravity at the middle of a band, which is up to 15 m off in bands this wide.
  await expectSameInXarray(await published(product), model, file, "altitude", 1);
});

test("CanESM5's real file, a cut-out of four columns, gives the mean that xarray does", async () => {
  const model = shared("data/reference/other-models/ta_Amon_CanESM5_historical_r1i1p1f1_gn_185001-201412.nc");
  const rows = [5, 15, 25].flatMap((day) =>
    [
      [0, 1013],
      [900, 900],
    ].map(
      ([m, hPa]) => `${day},2010-01-${String(day).padStart(2, "0")},85,0,${m},250,${hPa},0.0005,${0.31 * hPa},true`,
    ),
  );
  const [products, out] = [scratch(), scratch()];
  await build({
    profiles: textFile(
      "profiles.csv",
      `profile,time,latitude,longitude,altitude_m,temperature_K,pressure_hPa,specific_humidity,refractivity,simulated\n${rows.join("\n")}`,
    ),
    period: "2010-01",
    grids: [
      gridFile({
        pressure_hPa: [1000, 925],
        latitude_edges_deg: [84, 86],
        longitude: { centres_deg: [0], width_deg: 2 },
      }),
    ],
    quantities: ["temperature"],
    out: products,
    jobs: 1,
  });
  const [{ file, b }] = await compare({ a: products, b: model, out, jobs: 1 });
  const script = `import xarray as xr\nprint(*xr.open_dataset("${model}").ta.sel(time="2010-01").isel(time=0, lat=0, lon=0).values)`;
  const expected = python(["-c", script])
    .stdout.split(" ")
    .map((kelvin) => expect.closeTo(250 - kelvin, 3));
  expect([b, [...(await readProduct(file)).fields.get("temperature_difference").values]]).toEqual([
    "CanESM5 r1i1p1f1",
    expected,
  ]);
});
