// One simulated atmosphere, written by other programs in each format, gives one product.
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { shared, tool } from "../support/external.js";
import { worst } from "../support/model-values.js";
import { built } from "../support/products.js";
import { csvTable, range } from "../support/profiles.js";
import { scratch } from "../support/scratch.js";

const folder = scratch();
const profiles = csvTable(
  range(0, 179, 1).map((i) => ({
    lat: i - 89.5,
    lon: ((137 * i) % 360) - 180,
    time: `2003-07-01T${10 + (i % 12)}:00Z`,
  })),
);
const products = new Map();

async function product(name) {
  const options = { profiles, reference: join(folder, name), externalQc: false, grids: ["equal-area-18x24"] };
  if (!products.has(name)) products.set(name, (await built(options)).values);
  return products.get(name);
}

/** The largest differences of the pseudo-samples and the full field, in K and percent, between two altitudes. */
async function differences(name, other, [fromM, toM] = [1000, 40_000]) {
  const [actual, expected] = [await product(name), await product(other)];
  const [first, end] = [fromM / 500, toM / 500 + 1].map((level) => level * 18 * 24);
  const of = (values, quantity, map) =>
    ["collocated", "reference"].flatMap((kind) => Array.from(values[`${quantity}_${kind}`].subarray(first, end), map));
  const differ = (quantity, map) => worst(of(actual, quantity, map), of(expected, quantity, map));
  expect(of(expected, "refractivity", Number).filter(Number.isFinite).length).toBeGreaterThan(end - first);
  const found = {
    kelvin: differ("dry_temperature", Number),
    percent: differ("refractivity", (n) => 100 * Math.log(n)),
  };
  if (process.env.VERBOSE) console.log(name, other, found);
  return found;
}

beforeAll(() => tool("make_one_atmosphere", folder, shared("data/reference/grib/forecast_ml.grib")), 120_000);

test.each(["pressure.zarr", "fortran.zarr"])("%s gives the product of the NetCDF", async (name) => {
  expect(await differences(name, "pressure.nc")).toEqual({ kelvin: 0, percent: 0 });
});

// 16 bits over a level's 40 K and 5 km are steps of 0.001 K and 0.1 m, which is 0.002 % of refractivity.
test.each(["simple.grib1", "ccsds.grib2", "differenced.grib2"])(
  "%s gives it within the packing error",
  async (name) => {
    const { kelvin, percent } = await differences(name, "pressure.nc");
    expect(kelvin).toBeLessThan(0.002);
    expect(percent).toBeLessThan(0.002);
  },
);

test.each(["hybrid", "hybrid.grib2"])(
  "%s, on 137 model levels, gives it within the interpolation error",
  async (name) => {
    const [fine, coarse] = [
      await differences(name, "dense.nc", [4000, 40_000]),
      await differences(name, "pressure.nc", [4000, 40_000]),
    ];
    expect(fine.kelvin).toBeLessThan(0.1);
    // A level's height lies (Δp / p)² / 24 scale heights above its pressure's, and at 40 km Δp / p is 0.17.
    expect(fine.percent).toBeLessThan((100 * 0.18 ** 2) / 24);
    expect(coarse.kelvin).toBeLessThan(1);
    expect(coarse.percent).toBeLessThan(0.5);
  },
);

test("an octahedral grid gives it within the error of two coarse grids", async () => {
  const { kelvin, percent } = await differences("octahedral.grib2", "pressure.nc", [20_000, 40_000]);
  expect(kelvin).toBeLessThan(1);
  expect(percent).toBeLessThan(1);
});
