// The SIMD kernel against the plain float64 version, on rows long enough for it to be used.
import { expect, test } from "vitest";
import { parsePeriod } from "../../../src/base/period.js";
import { loadGrid } from "../../../src/io/definitions/grid-file.js";
import { assembleCatalogue } from "../../../src/io/reference/catalogue.js";
import { fieldsOfFile } from "../../../src/io/reference/find-fields.js";
import { scanTile } from "../../../src/io/reference/scan-tile.js";
import { fileReference } from "../../../src/io/reference/tiles.js";
import { scanReference } from "../../../src/science/colocation/colocate.js";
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

async function scans(changes) {
  const catalogue = assembleCatalogue(
    await fieldsOfFile({ path: await modelFile({ ...AIR, ...changes }), named: true }),
  );
  const scan = (plain) => {
    const reference = fileReference(catalogue, async function* (jobs) {
      for (const job of jobs) yield await scanTile({ ...job, plain });
    });
    return scanReference(reference, parsePeriod("2003-07-01/2003-07-02"), NOWHERE, GRIDS, LEVELS);
  };
  return [await scan(false), await scan(true)];
}

test.each([
  ["moist air", {}],
  ["no humidity", { q: null }],
  ["humidity that stops at 300 hPa", { q: (at) => (at.level < 300 ? Number.NaN : AIR.q(at)) }],
  ["fills under mountains", { t: (at) => (at.level > 800 + 300 * wave(at, 4) ? Number.NaN : AIR.t(at)) }],
  ["holes and missing tops", { z: (at) => (Math.sin(at.level * 3 + at.lon + at.lat) > 0.97 ? Number.NaN : AIR.z(at)) }],
  ["impossible values", { t: (at) => (at.level === 500 && at.lon === 40 ? 0 : AIR.t(at)) }],
  ["columns without humidity", { q: (at) => (at.lon > 300 ? Number.NaN : AIR.q(at)) }],
  ["an empty step", { t: (at) => (at.time === AIR.times[1] ? Number.NaN : AIR.t(at)) }],
])("with %s it agrees to float32's precision", async (_, changes) => {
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
