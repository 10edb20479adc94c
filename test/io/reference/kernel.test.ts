// The SIMD kernel against the plain float64 version, on rows long enough for it to be used.
import { expect, test } from "vitest";
import { parsePeriod } from "../../../src/base/period.js";
import { loadGrid } from "../../../src/io/definitions/grid-file.js";
import { assembleCatalogue } from "../../../src/io/reference/catalogue.js";
import { fieldsOfFile } from "../../../src/io/reference/find-fields.js";
import { scanTile } from "../../../src/io/reference/scan-tile.js";
import { fileReference } from "../../../src/io/reference/tiles.js";
import { scanReference } from "../../../src/science/colocation/colocate.js";
import { layoutOf } from "../../../src/science/grid/layout.js";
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

async function scans(changes, layout = LEVELS) {
  const catalogue = assembleCatalogue(
    await fieldsOfFile({ path: await modelFile({ ...AIR, ...changes }), named: true }),
  );
  const scan = (plain) => {
    const reference = fileReference(catalogue, async function* (jobs) {
      for (const job of jobs) yield await scanTile({ ...job, plain });
    });
    return scanReference(reference, parsePeriod("2003-07-01/2003-07-02"), NOWHERE, GRIDS, layout);
  };
  return [await scan(false), await scan(true)];
}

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
