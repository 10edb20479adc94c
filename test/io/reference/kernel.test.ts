// The SIMD kernels against the plain float64 version, on rows long enough for them to be used.
import { describe, expect, test } from "vitest";
import { parsePeriod } from "../../../src/base/period.js";
import { loadGrid } from "../../../src/io/definitions/grid-file.js";
import { assembleCatalogue } from "../../../src/io/reference/catalogue.js";
import { fieldsOfFile } from "../../../src/io/reference/find-fields.js";
import { scanTile } from "../../../src/io/reference/scan-tile.js";
import { fileReference } from "../../../src/io/reference/tiles.js";
import { scanReference } from "../../../src/science/colocation/colocate.js";
import { layoutOf } from "../../../src/science/grid/layout.js";
import { altitudeFromGeopotentialHeight, gravityAt } from "../../../src/science/physics/gravity.js";
import { GRIDDED_QUANTITIES } from "../../../src/science/physics/gridded-quantities.js";
import { range } from "../../support/profiles.js";
import { hours, modelFile } from "../../support/reference.js";

const GRIDS = ["zonal-18", "equal-area-18x24"].map(loadGrid);
const LEVELS = [0, 100, 1234, ...range(2000, 50_000, 1500)];
const NOWHERE = { timeMs: new Float64Array(), latitudeDeg: new Float64Array(), longitudeDeg: new Float64Array() };
const wave = ({ lat, lon, time }, k) => Math.sin(k * lon * 0.0174533 + lat / 7 + time / 1e7);

const AIR = {
  times: hours("2003-07-01T00:00Z", 2, 12),
  levels: [1, 3, 10, 50, 100, 200, 300, 500, 700, 850, 925, 1000],
  lats: range(-90, 90, 22.5),
  // 45 columns leave three lanes spare.
  lons: range(0, 352, 8),
  t: (at) => 215 + 0.07 * at.level + 12 * wave(at, 3),
  z: (at) => 9.80665 * ((7000 + 300 * wave(at, 5)) * Math.log(1000 / at.level) + 400 * wave(at, 7)),
  q: (at) => 0.015 * (at.level / 1000) ** 3 * (1 + wave(at, 2)),
};

// Some of the pressures are the model's own, at its top, at its bottom, and where its humidity may end.
const AXES = { altitude: LEVELS, impact_altitude: LEVELS, plev: [1000, 960, 700, 300, 260, 20, 1, 0.5], none: [0] };
const EVERYTHING = layoutOf(
  [...LEVELS, 777],
  GRIDDED_QUANTITIES.flatMap(({ name, axes }) => axes.map((axis) => ({ quantity: name, axis, levels: AXES[axis] }))),
);

async function scans(changes, layout = LEVELS, places = NOWHERE) {
  const catalogue = assembleCatalogue(
    await fieldsOfFile({ path: await modelFile({ ...AIR, ...changes }), named: true }),
  );
  const scan = (plain) => {
    const reference = fileReference(catalogue, async function* (jobs) {
      for (const job of jobs) yield await scanTile({ ...job, plain });
    });
    return scanReference(reference, parsePeriod("2003-07-01/2003-07-02"), places, GRIDS, layout);
  };
  return [await scan(false), await scan(true)];
}

/** Stores the temperature as `Type`, which is packed in steps of 1/128 K if it is whole. */
const storedAs =
  (Type, valueAt = (kelvin) => kelvin) =>
  (dataset) => {
    const t = dataset.variables.find(({ name }) => name === "t");
    const isPacked = Type === Int16Array;
    t.data = Type.from(t.data, (kelvin, i) => (isPacked ? Math.round(128 * (kelvin - 250)) : valueAt(kelvin, i)));
    if (isPacked) Object.assign(t.attributes, { scale_factor: 1 / 128, add_offset: 250 });
    return dataset;
  };

const CASES = [
  ["moist air", {}],
  ["no humidity", { q: null }],
  ["humidity that stops at 300 hPa", { q: (at) => (at.level < 300 ? Number.NaN : AIR.q(at)) }],
  ["fills under mountains", { t: (at) => (at.level > 800 + 300 * wave(at, 4) ? Number.NaN : AIR.t(at)) }],
  ["holes and missing tops", { z: (at) => (Math.sin(at.level * 3 + at.lon + at.lat) > 0.97 ? Number.NaN : AIR.z(at)) }],
  ["impossible values", { t: (at) => (at.level === 500 && at.lon === 40 ? 0 : AIR.t(at)) }],
  ["columns without humidity", { q: (at) => (at.lon > 300 ? Number.NaN : AIR.q(at)) }],
  ["an empty step", { t: (at) => (at.time === AIR.times[1] ? Number.NaN : AIR.t(at)) }],
];

test.each(CASES)("with %s it agrees to float32's precision", async (_, changes) => {
  const [fast, plain] = await scans(changes);
  expect(fast).toMatchObject({
    steps: plain.steps,
    coverage: plain.coverage,
    impossibleValues: plain.impossibleValues,
  });
  for (const [g, means] of plain.means.entries()) {
    expect(Array.from(fast.means[g], Number.isNaN)).toEqual(Array.from(means, Number.isNaN));
    const worst = means.reduce((most, mean, i) => Math.max(most, Math.abs(fast.means[g][i] / mean - 1) || 0), 0);
    // Rounding an altitude of 50 km to float32 alone is 3e-7 in refractivity. No difference would mean no kernel.
    expect(worst).toBeLessThan(2e-6);
    expect(worst).toBeGreaterThan(0);
  }
});

test.each([
  ...CASES.slice(0, 5),
  [
    "humidity on one level",
    {
      q: (at) => (at.level === 700 || at.lon > 99 ? AIR.q(at) : Number.NaN),
      t: (at) => (at.level > 700 ? Number.NaN : AIR.t(at)),
    },
  ],
  ["packed temperatures", { edit: storedAs(Int16Array) }],
  [
    "close levels that follow high mountains",
    {
      levels: [1, 3, 10, 50, 100, 200, 300, ...range(400, 1000, 25)],
      z: (at) => 9.80665 * (7000 * Math.log(1000 / at.level) + 2000 * (1 + wave(at, 11))),
    },
  ],
  ["super-refraction", { q: (at) => (at.level < 900 ? 0.1 * AIR.q(at) : 0.02 * (1 + wave(at, 2))) }],
])("with %s every further quantity agrees too", async (_, changes) => {
  const t = (at) => AIR.t(at) - 0.2 * Math.min(at.level, 100);
  const [fast, plain] = await scans({ t, ...changes }, EVERYTHING);
  expect(fast).toMatchObject({ steps: plain.steps, impossibleValues: plain.impossibleValues });
  for (const { quantity, axis, offset, levels } of EVERYTHING.channels) {
    const [ours, exact] = [fast, plain].map(({ means }) =>
      means[1].filter((_, i) => i % EVERYTHING.width >= offset && i % EVERYTHING.width < offset + levels.length),
    );
    expect(
      ours.findIndex((mean, i) => Number.isNaN(mean) !== Number.isNaN(exact[i])),
      quantity,
    ).toBe(-1);
    // These two come near zero, where an error of a millimetre in height is no small fraction.
    const least = quantity.endsWith("height") ? 1000 : quantity === "specific_humidity" ? 1e-3 : 0;
    const worst = exact.reduce(
      (most, mean, i) => Math.max(most, Math.abs(ours[i] - mean) / Math.max(least, mean) || 0),
      0,
    );
    // An angle rests on the fall of refractivity across 100 m, which is a seventieth of it.
    expect(worst, `${quantity} on ${axis}`).toBeLessThan(axis === "impact_altitude" ? 1e-5 : 2e-6);
    if (Object.keys(changes).length === 0) expect(exact.some(Number.isFinite), quantity).toBe(true);
  }
  expect(fast.means).not.toEqual(plain.means);
});

function worstOf(fast, plain) {
  expect(Array.from(fast, Number.isNaN)).toEqual(Array.from(plain, Number.isNaN));
  return plain.reduce((most, mean, i) => Math.max(most, Math.abs(fast[i] / mean - 1) || 0), 0);
}

test.each([
  ["heights every 50 m, up to a hundred in a layer", {}, range(0, 45_000, 50)],
  [
    "layers of a few metres over mountains",
    {
      levels: [1, 10, 100, 500, ...range(995, 1000, 0.5)],
      z: (at) => 9.80665 * (7000 * Math.log(1000 / at.level) + 2500 * (1 + wave(at, 11))),
      q: (at) => 0.0015 * (at.level / 1000) ** 3 * (1 + wave(at, 2 * at.level)),
    },
    range(0, 40_000, 200),
  ],
  ["a mesh so fine that columns share their sums", { lats: [-80, -10, 10, 45], lons: range(0, 359.5, 0.5) }, LEVELS],
  [
    "a fine mesh whose columns are unequal",
    { lats: [-80, 10], lons: range(0, 359, 1).map((x) => x + (x % 7) / 9) },
    LEVELS,
  ],
])("with %s it agrees", async (_, changes, levels) => {
  const [fast, plain] = await scans(changes, levels);
  for (const [g, means] of plain.means.entries()) {
    expect(worstOf(fast.means[g], means)).toBeLessThan(2e-6);
    expect(worstOf(fast.means[g], means)).toBeGreaterThan(0);
  }
});

describe("a tropopause is at the same level as in float64", () => {
  const layout = layoutOf(
    [0],
    GRIDDED_QUANTITIES.filter(({ axes }) => axes.includes("none")).map(({ name }) => ({
      quantity: name,
      axis: "none",
      levels: [0],
    })),
  );
  const levels = [10, 20, 30, 50, 70, 100, 125, 150, 175, 200, 225, 250, 300, 350, 400, 500, 700, 850, 1000];
  const gpm = (level) => 7000 * Math.log(1000 / level);
  const air = { levels, q: null, z: ({ level }) => 9.80665 * gpm(level) };
  const flat = ({ level }) => (level > 200 ? 216 + 0.0065 * (gpm(200) - gpm(level)) : level >= 70 ? 216 : 222);
  const noise = (i) => Math.sin(1e3 * i);
  /** The lapse rate above 200 hPa is 2 K/km but for a few millionths of a kelvin. */
  function onTheLimit(_, i) {
    const lat = AIR.lats[Math.floor(i / AIR.lons.length) % AIR.lats.length];
    const level = levels[Math.floor(i / AIR.lons.length / AIR.lats.length) % levels.length];
    const [heightM, baseM] = [level, 200].map((hPa) =>
      altitudeFromGeopotentialHeight(gravityAt(lat), Math.fround(9.80665 * gpm(hPa)) / 9.80665),
    );
    return 230 - (level > 200 ? 0.0065 : level >= 70 ? 0.002 : 0) * (heightM - baseM) + 3e-6 * noise(i);
  }

  test.each([
    ["in rough air", { t: (at) => flat(at) + 9 * Math.sin(at.level * (at.lon + 1) + at.lat + at.time) }],
    ["in stable air that reaches far down", { t: (at) => 230 + Math.max(0, at.level - 300 - 2 * at.lon) / 9 }],
    ["where several levels are equally cold", { t: flat }],
    ["where packing makes them so", { t: (at) => flat(at) + 0.005 * wave(at, at.level), edit: storedAs(Int16Array) }],
    [
      "where only float32 would make them so",
      { t: flat, edit: storedAs(Float64Array, (kelvin, i) => kelvin + 1e-7 * noise(i)) },
    ],
    ["where the lapse rate is on its limit", { edit: storedAs(Float64Array, onTheLimit) }],
  ])("%s", async (_, changes) => {
    const [fast, plain] = await scans({ ...air, ...changes }, layout);
    const [ours, exact] = [fast, plain].map(({ means }) => means[1].filter((_, i) => i % layout.width >= 3));
    expect(exact.filter(Number.isFinite).length).toBeGreaterThan(exact.length / 5);
    expect(worstOf(ours, exact)).toBeLessThan(2e-6);
  });
});

test.each([...CASES, ["packed temperatures", { edit: storedAs(Int16Array) }]])(
  "with %s the pseudo-samples have the same bits",
  async (_, changes) => {
    const count = 600;
    const places = {
      timeMs: Float64Array.from({ length: count }, (_, i) => AIR.times[i < count / 2 ? 0 : 1]),
      // Some lie on a row or a column of the mesh, and have fewer than four corners.
      latitudeDeg: Float64Array.from({ length: count }, (_, i) => (i % 9 ? 90 * Math.sin(i) : 45)),
      longitudeDeg: Float64Array.from({ length: count }, (_, i) => (i % 7 ? 180 * Math.sin(3 * i) : 40)),
    };
    for (const layout of [LEVELS, range(0, 40_000, 500), range(500, 40_000, 500), EVERYTHING]) {
      const [fast, plain] = await scans(changes, layout, places);
      expect(plain.samples.some(Number.isFinite)).toBe(true);
      expect(fast.samples.findIndex((value, i) => !Object.is(value, plain.samples[i]))).toBe(-1);
    }
  },
);

test("heights out of order are named by the kernel too", async () => {
  const z = (at) => (at.lon === 104 && at.lat === 45 && at.level === 200 ? 0 : AIR.z(at));
  await expect(scans({ z })).rejects.toThrow(/model\.nc: z does not rise with height at 45° N, 104° E/);
});

test("one changed value changes the checksum", async () => {
  const [[before], [after]] = [
    await scans({}),
    await scans({ t: (at) => AIR.t(at) + (at.lon === 8 && at.lat === 0 && at.level === 50 ? 0.001 : 0) }),
  ];
  expect(after.checksums).not.toEqual(before.checksums);
});
