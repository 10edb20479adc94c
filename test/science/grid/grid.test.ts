import fc from "fast-check";
import { expect, test } from "vitest";
import { loadGrid } from "../../../src/io/definitions/grid-file.js";
import { binCount, binsHolding } from "../../../src/science/grid/grid.js";
import { GLOBE, sharedArea } from "../../../src/science/grid/shared-area.js";
import { range, textFile } from "../../support/profiles.js";

const zonal = loadGrid("zonal-18");
const equalArea = loadGrid("equal-area-18x24");
const centresHolding = (lat, lon) =>
  binsHolding(equalArea, lat, lon).map((bin) => equalArea.longitudeCentresDeg[bin % 24]);
// 15° of the band from 0° to 10°, on the unit sphere.
const BIN_AREA = (Math.PI / 12) * Math.sin(Math.PI / 18);

test("a band holds its southern edge, and the last holds the pole", () => {
  expect([-90, -80.001, -80, 0, 89.9, 90].map((lat) => binsHolding(zonal, lat, 0))).toEqual([
    [0],
    [0],
    [1],
    [9],
    [17],
    [17],
  ]);
});

test("a bin holds its western edge, across the date line too", () => {
  expect(centresHolding(5, 7.5)).toEqual([15]);
  expect(centresHolding(-5, -7.5)).toEqual([0]);
  expect([172.5, 180, -180, -172.6].map((lon) => centresHolding(5, lon))).toEqual([[180], [180], [180], [180]]);
  expect(centresHolding(5, -172.5)).toEqual([-165]);
  // At 85° a bin is 171.45° wide.
  expect(centresHolding(85, 180)).toEqual([...range(-165, -105, 15), ...range(105, 180, 15)]);
});

test("all 432 bins have one area, however the sphere is cut to measure it", () => {
  expect(binCount(equalArea)).toBe(432);
  const degrees = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((n) => n / 100);
  fc.assert(
    fc.property(degrees(-89, 89), degrees(-360, 360), degrees(1, 359), (lat, west, width) => {
      const boxes = [
        [-90, lat],
        [lat, 90],
      ].flatMap(([southDeg, northDeg]) => [
        { southDeg, northDeg, westDeg: west, eastDeg: west + width },
        { southDeg, northDeg, westDeg: west + width, eastDeg: west + 360 },
      ]);
      const errors = range(0, 431, 1).map((bin) =>
        boxes.reduce((sum, box) => sum + sharedArea(equalArea, bin, box), -BIN_AREA),
      );
      expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-12);
    }),
    { seed: 2 },
  );
});

test("every bin takes the same share of points spread evenly over the sphere", () => {
  const points = 400_000;
  const counts = new Array(432).fill(0);
  for (let i = 0; i < points; i++) {
    const lat = (Math.asin((2 * i + 1) / points - 1) * 180) / Math.PI;
    for (const bin of binsHolding(equalArea, lat, ((i * 137.50776405003785) % 360) - 180)) counts[bin]++;
  }
  // A Fibonacci lattice is even to within a few points of the 1,447 in a bin.
  for (const count of counts) expect(Math.abs(count - (points * BIN_AREA) / (4 * Math.PI))).toBeLessThan(6);
});

const good = { altitude_m: [1000, 2000], latitude_edges_deg: [-30, 0, 60] };
const gridFile = (content) => textFile("my-grid.json", JSON.stringify(content));

test("a user's grid takes its name from its file, and may have uneven bands of equal-area bins", () => {
  const grid = loadGrid(gridFile({ ...good, longitude: { centres_deg: [0, 90], width_deg: 30, equal_area: true } }));
  expect(grid.name).toBe("my-grid");
  expect(sharedArea(grid, 0, GLOBE)).toBeCloseTo((Math.PI / 6) * Math.sin(Math.PI / 3), 12);
  expect([-31, 60].map((lat) => binsHolding(grid, lat, 0))).toEqual([[], []]);
});

test("a grid file may have been saved by a Windows editor", () => {
  const text = `\uFEFF${JSON.stringify(good, null, 2).replaceAll("\n", "\r\n")}`;
  for (const encoding of ["utf8", "utf16le"]) {
    expect(loadGrid(textFile("g.json", Buffer.from(text, encoding))).levelsM).toEqual([1000, 2000]);
  }
});

test.each([
  [{ ...good, latitude_edges_deg: [0, -30] }, /ascending/],
  [{ ...good, latitude_edges_deg: [0, 95] }, /is 95. Give a number from -90 to 90/],
  [{ ...good, latitude_edges_deg: { from: -90, to: 90, step: 7 } }, /does not divide/],
  [{ ...good, altitude_m: { from: 0, to: 40, step: 0.5 } }, /metres, not kilometres/],
  [{ ...good, altitude_m: { from: 0, to: 40_000, step: 0 } }, /step is 0/],
  [{ ...good, altitude_m: undefined }, /altitude_m is missing/],
  [{ ...good, longitudes: {} }, /unknown key "longitudes"/],
  [{ ...good, longitude: { centres_deg: [-180, 180], width_deg: 10 } }, /meridian twice/],
  [{ ...good, name: "../up" }, /part of a file name/],
  [{ ...good, format_version: 3, novelty: 1 }, /Upgrade champclim/],
  [[], /must be an object/],
])("the grid %j is refused by name", (content, cause) => {
  const path = gridFile(content);
  expect(() => loadGrid(path)).toThrow(cause);
  expect(() => loadGrid(path)).toThrow(path);
});

test.each([
  [10, 0.1, 20],
  [-180, 1.2, 300],
  [0, 1.2, 300],
  [179, 0.3, 20],
])("from %d°, a place on each edge of bins of %d° falls in that bin alone", (west, width, count) => {
  const decimal = (degrees) => Number(degrees.toFixed(6));
  const centres_deg = { from: decimal(west + width / 2), to: decimal(west + width * (count - 0.5)), step: width };
  const grid = (content) => loadGrid(textFile("grid.json", JSON.stringify({ altitude_m: [1000], ...content })));
  const ring = grid({ latitude_edges_deg: [-90, 90], longitude: { centres_deg, width_deg: width } });
  const bands = grid({ latitude_edges_deg: { from: -12, to: 12, step: width } });
  const places = (from, n) => range(0, n - 1, 1).map((i) => [i, from + i * width, decimal(from + i * width)]);
  for (const [i, sum, typed] of places(west, count)) {
    for (const lon of [sum, typed, decimal(typed - 360)]) expect(binsHolding(ring, 0, lon)).toEqual([i]);
  }
  for (const [i, ...lats] of places(-12, 20)) for (const lat of lats) expect(binsHolding(bands, lat, 0)).toEqual([i]);
});
