import { expect, test } from "vitest";
import { loadGrid } from "../../../src/io/definitions/grid-file.js";
import { readProduct } from "../../../src/io/products/read.js";
import { binsHolding } from "../../../src/science/grid/grid.js";
import { GLOBE, sharedArea } from "../../../src/science/grid/shared-area.js";
import { airTable, geopotentialAt } from "../../support/air.js";
import { built } from "../../support/products.js";
import { csvTable, range, textFile } from "../../support/profiles.js";
import { modelFile } from "../../support/reference.js";

/** Builds, and gives `at(name, level)` in the band that holds 45° N. */
async function fields(options) {
  const result = await built(options);
  const product = await readProduct(result.files[0]);
  const band = product.latitudeEdgesDeg.findLastIndex((edge) => edge <= 45);
  const at = (name, level) => {
    const { values, dimensions } = product.fields.get(name);
    return values[
      (level === undefined ? 0 : product.axes[dimensions[1]].indexOf(level)) * product.axes.lat.length + band
    ];
  };
  return { ...result, product, at };
}

const PLEV = ["zonal-36-plev19"];

test("pressure levels hold physical temperature and geopotential height, with their errors", async () => {
  const profiles = await airTable([{ kelvin: () => 241, dryKelvin: () => 235 }]);
  const quantities = [
    "temperature",
    "geopotential_height",
    "specific_humidity",
    "dry_temperature",
    "dry_geopotential_height",
  ];
  const reference = await modelFile({ z: ({ level }) => 9.80665 * (7000 * Math.log(1000 / level) - 20) });
  const { at, product } = await fields({ profiles, reference, grids: PLEV, quantities });
  expect(product.axes.plev.slice(0, 3)).toEqual([100_000, 92_500, 85_000]);
  expect(product.attributes.champclim_product_version).toEqual([2]);
  expect([at("temperature", 30_000), at("dry_temperature", 30_000), at("temperature_bias", 30_000)]).toEqual([
    241, 235, 1,
  ]);
  for (const name of ["geopotential_height", "dry_geopotential_height"]) {
    expect(at(name, 10_000)).toBeCloseTo(7000 * Math.log(10), 1);
    expect(at(`${name}_bias`, 10_000)).toBeCloseTo(20, 1);
    expect(at(`${name}_sampling_error`, 10_000)).toBeCloseTo(0, 3);
  }
  // The profile starts at 500 m, and nothing is extrapolated.
  expect([at("temperature", 100_000), at("temperature_count", 100_000)]).toEqual([Number.NaN, 0]);
});

test("ta is never a dry temperature", async () => {
  const options = { product: "obs4mips", grids: PLEV, period: undefined };
  const moist = await fields({ ...options, profiles: await airTable([{ kelvin: () => 260, dryKelvin: () => 240 }]) });
  expect(moist.at("ta", 50_000)).toBe(260);
  expect(moist.at("hus", 50_000)).toBeCloseTo(1e-3 - 2e-8 * 4856, 7);
  expect(moist.product.fields.get("ta").attributes).toMatchObject({ standard_name: "air_temperature", units: "K" });
  expect(moist.product.attributes).toMatchObject({
    activity_id: "obs4MIPs",
    frequency: "mon",
    variable_id: "ta zg hus",
    grid_label: "gnz",
  });
  const dry = await fields({ ...options, profiles: await airTable([{ physical: false }]) });
  expect(dry.product.fields.get("ta").values.every(Number.isNaN)).toBe(true);
  expect(dry.warnings.join()).toMatch(
    /No profile of 2003-07 gives temperature, geopotential height, specific humidity/,
  );
});

test("the model's bending angle is the Abel transform of its refractivity", async () => {
  // The integral of Gobiet (2005), eq. 3.20, by the midpoint rule in u = √(r − r0), over the model's exact air.
  const radiusM = 6356752.314 / (1 - 0.00669438 / 2);
  const index = (z) => 1 + ((1e-6 * 77.6 * 1000) / 240) * Math.exp(-geopotentialAt(z) / 7000);
  const ray = (z0) => {
    const a = index(z0) * (radiusM + z0);
    const slope = (z) => (index(z + 1) - index(z - 1)) / 2 / index(z);
    const terms = range(0.25, 400, 0.5).map(
      (u) => (-2 * a * slope(z0 + u * u) * u) / Math.sqrt((index(z0 + u * u) * (radiusM + z0 + u * u)) ** 2 - a * a),
    );
    return [a, terms.reduce((sum, term) => sum + term)];
  };
  const rays = range(1000, 42_000, 200).map(ray);
  const column = (i) => Float64Array.from(rays, (one) => one[i]);
  const bending = {
    impactParameterM: column(0).map((a) => a + 30),
    angleRad: column(1),
    curvatureRadiusM: radiusM,
    undulationM: 30,
  };
  const reference = await modelFile({ levels: [0.1, 1, 3, 10, 30, 100, 300, 500, 1000], lats: [90, 50, 45, 40, -90] });
  const { at } = await fields({ profiles: await airTable([{ bending }]), reference, quantities: ["bending_angle"] });
  for (const level of [4000, 10_000, 20_000, 35_000]) {
    expect(Math.abs(at("bending_angle_bias_relative", level)), `${level} m`).toBeLessThan(0.05);
    expect(Math.abs(at("bending_angle_sampling_error_relative", level))).toBeLessThan(0.02);
  }
});

test("the tropopause is gridded with its sampling error", async () => {
  const kinked = (kinkM) => (z) => 290 - 0.0065 * Math.min(z, kinkM) + 0.001 * Math.max(0, z - kinkM);
  const height = (level) => 7000 * Math.log(1000 / level);
  // The model's is at 200 hPa at midnight, when the profiles are, and at 300 hPa in the other three steps.
  const t = ({ time, level }) => kinked(height(new Date(time).getUTCHours() === 0 ? 200 : 300))(height(level));
  const reference = await modelFile({
    levels: [1, 10, 30, 100, 200, 300, 400, 500, 1000],
    lats: [90, 50, 45, 40, -90],
    t,
  });
  const profiles = await airTable([{ kelvin: kinked(11_000) }, { kelvin: kinked(11_400) }]);
  const { at, product } = await fields({ profiles, reference, quantities: ["tropopause"] });
  expect(product.fields.get("cold_point_altitude").dimensions).toEqual(["time", "lat"]);
  for (const name of ["lapse_rate_tropopause", "cold_point"]) {
    expect(at(`${name}_altitude`)).toBe(11_200);
    expect(at(`${name}_temperature`)).toBeCloseTo(290 - 0.0065 * 11_200, 4);
    expect(at(`${name}_temperature_sampling_error`)).toBeCloseTo(-0.75 * 0.0065 * (height(200) - height(300)), 3);
  }
});

test("profiles are chosen by mission, receiver and direction", async () => {
  const one = (receiver, direction, kelvin) => ({
    receiver,
    direction,
    transmitter: `G${kelvin % 32}`,
    kelvin: () => kelvin,
  });
  const profiles = await airTable([
    one("CHAM", "setting", 200),
    one("MTPA", "rising", 210),
    one("METOP-B", "setting", 230),
    one("C003", undefined, 250),
  ]);
  const mean = async (options) => (await built({ profiles, ...options })).at("dry_temperature", 10_000, 45);
  expect(await mean({ missions: ["metop"] })).toBe(220);
  expect(await mean({ missions: ["CHAMP", "COSMIC"] })).toBe(225);
  expect(await mean({ missions: ["Metop-A"] })).toBe(210);
  expect(await mean({ missions: ["MTPB", "chm"] })).toBe(215);
  expect(await mean({ receivers: ["Metop-A"] })).toBe(210);
  expect(await mean({ direction: "setting" })).toBe(215);
  await expect(mean({ missions: ["GRACE"] })).rejects.toThrow(/4 not known to be of the chosen mission/);
});

test("the 276 bins have one area, and every place lies in exactly one", async () => {
  const grid = loadGrid("equal-area-276");
  for (let bin = 0; bin < 18 * 24; bin++) expect(sharedArea(grid, bin, GLOBE)).toBeCloseTo((4 * Math.PI) / 276, 9);
  const { values } = await built({ profiles: csvTable([{}]), grids: ["equal-area-276"] });
  expect(new Set(Array.from(values.bin_longitude, (centre, i) => `${Math.floor(i / 24)} ${centre}`)).size).toBe(276);
  for (const lat of range(-90, 90, 7.5)) {
    for (const lon of [...range(-180, 180, 5), 360 / 23 - 180]) {
      const centres = new Set(binsHolding(grid, lat, lon).map((bin) => values.bin_longitude[bin]));
      expect(centres.size, `${lat}, ${lon}`).toBe(1);
    }
  }
});

test("regular bins count each profile once", async () => {
  const profiles = csvTable([
    { lat: 85, lon: 180 },
    { lat: 85, lon: -175 },
    { lat: 0, lon: 10 },
  ]);
  const { at, values } = await built({ profiles, grids: ["latlon-10"] });
  expect([at("refractivity_count", 5000, 85, -175), at("refractivity_count", 5000, 5, 15)]).toEqual([2, 1]);
  expect(values.refractivity_count.reduce((a, b) => a + b)).toBe(3 * 79);
});

test.each([
  [{ quantities: ["wind"] }, /--quantities has "wind"/],
  [{ quantities: ["geopotential_height"] }, /needs a grid on pressure levels/],
  [{ product: "obs4mips" }, /needs pressure levels, and zonal-18 has altitudes/],
  [{ latitudeWeights: "area" }, /--latitude-weights is "area"/],
  [{ uncertainty: true }, /Add --reference/],
  [{ period: undefined }, /No period was given/],
  [
    { product: textFile("mine.json", '{ "build": { "quantities": ["ozone"] } }') },
    /mine\.json: build\.quantities has "ozone"/,
  ],
  [
    { grids: [textFile("pa.json", '{ "pressure_hPa": [85000, 50000], "latitude_edges_deg": [0, 90] }')] },
    /pa\.json: a value of pressure_hPa is 50000/,
  ],
])("%j is refused", (options, message) =>
  expect(built({ profiles: csvTable([{}]), ...options })).rejects.toThrow(message),
);
