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
const LEVELS = [1000, 10_000, 30_000, 60_000];
const WIDTH = 3 * LEVELS.length;

/** Places are [latitude, longitude, hour]. */
async function scan(files, places = []) {
  const fields = await Promise.all(
    [files].flat().map(async (file) => fieldsOfFile({ path: await modelFile(file), named: true })),
  );
  const catalogue = assembleCatalogue(fields.flat());
  const column = (get) => Float64Array.from(places, get);
  const at = {
    latitudeDeg: column((p) => p[0]),
    longitudeDeg: column((p) => p[1]),
    timeMs: column((p) => Date.UTC(2003, 6, 1, p[2] ?? 0)),
  };
  let tiles = 0;
  const reference = fileReference(catalogue, async function* (jobs) {
    tiles = jobs.length;
    for (const job of jobs) yield await scanTile(job);
  });
  const result = await scanReference(reference, parsePeriod("2003-07-01/2003-07-02"), at, GRIDS, LEVELS);
  const round = (value) => Math.round(1e4 * value) / 1e4;
  return {
    ...result,
    tiles,
    kelvin: (level = 1) => places.map((_, place) => round(result.samples[place * WIDTH + level])),
    zonal: (lat, level = 1) => round(result.means[0][((lat + 85) / 10) * WIDTH + level]),
    bin: (lat, lon) => round(result.means[1][(((lat + 85) / 10) * 24 + (lon + 165) / 15) * WIDTH + 1]),
  };
}

const hourOf = (time) => (time - Date.UTC(2003, 6, 1)) / 3_600_000;
const sine = (degrees) => Math.sin((degrees * Math.PI) / 180);

test("pseudo-samples are bilinear, across the seam too", async () => {
  const { kelvin } = await scan({ t: ({ lat, lon }) => 200 + lon / 9 + lat / 4.5 }, [
    [0, 315],
    [0, -45],
    [0, 135],
    [0, -135],
    [22.5, 45],
    [90, 0],
    [-90, 180],
  ]);
  expect(kelvin()).toEqual([215, 215, 215, 225, 210, 220, 200]);
});

test("poleward of the last row, that row is used, and its cells reach the pole", async () => {
  const { kelvin, zonal } = await scan({ lats: [-60, -20, 20, 60], t: ({ lat }) => 240 + lat / 2 }, [
    [89, 10],
    [-75, 10],
  ]);
  expect(kelvin()).toEqual([270, 210]);
  expect([zonal(85), zonal(-85)]).toEqual([270, 210]);
});

test("the model is read at the geopotential height of a level, and never extrapolated", async () => {
  // N = 300 exp(−Z / 7 km). At 45° N, 30 km is Z = 29.857 km; taking Z for the altitude would be 2 % off.
  const { samples, kelvin } = await scan({ levels: [1, 10, 20, 1000], t: () => 77_600 / 300 }, [[45, 0]]);
  expect(samples[LEVELS.length + 2] / (300 * Math.exp(-29_857.5 / 7000))).toBeCloseTo(1, 3);
  expect(kelvin(3)).toEqual([Number.NaN]);
});

test("moist air gives the dry temperature, which is tens of kelvin colder", async () => {
  // The humidity file has only the lowest level, so the air above it is dry.
  const moist = await scan(
    [
      { q: null, t: () => 290 },
      { t: null, z: null, levels: [1000], q: () => 0.015 },
    ],
    [[0, 0]],
  );
  const wetness = 1 + (3.73e5 * 0.015) / (77.6 * 290 * (0.622 + 0.378 * 0.015));
  const surfaceK = (290 * (500 + 250 * (1 + 1.00912 * wetness))) / (1000 * wetness);
  // At the equator 1000 m is Z = 997.2 m, and 500 hPa lies at 4852 gpm, or 4869 m.
  expect(moist.kelvin(0)[0]).toBeCloseTo(surfaceK + ((290 - surfaceK) * 1000) / 4869, 1);
  expect(moist.kelvin(0)[0]).toBeLessThan(250);
  expect(moist.kelvin(1)).toEqual([290]);
});

test("a pseudo-sample is missing at a level where one of its four columns is", async () => {
  const t = ({ level, lat, lon }) => (level === 1000 && lat === 45 && lon === 90 ? Number.NaN : 240);
  const { kelvin, zonal } = await scan({ t }, [
    [10, 10],
    [-10, 10],
  ]);
  expect([kelvin(0), kelvin(1)]).toEqual([
    [Number.NaN, 240],
    [240, 240],
  ]);
  expect(zonal(45, 0)).toBe(240);
});

test("full-field means weight each cell by the area that it shares with the bin", async () => {
  const { zonal, bin } = await scan({ t: ({ lat, lon }) => 200 + (lat === 45 ? 10 : 0) + (lon === 90 ? 40 : 0) });
  // The row on 45° N begins at 22.5° N, and the column on 90° E at 45° E.
  expect(zonal(25)).toBeCloseTo(210 + (10 * (sine(30) - sine(22.5))) / (sine(30) - sine(20)), 3);
  expect([bin(5, 30), bin(5, 45), bin(5, 60), bin(5, 180)]).toEqual([200, 220, 240, 200]);
  expect(bin(85, 90)).toBeCloseTo(200 + (40 * 90) / ((15 * sine(85)) / sine(5)), 3);
});

test("the step at the period's end serves late profiles but not the full-field mean", async () => {
  const { kelvin, zonal, steps } = await scan(
    { times: hours("2003-07-01T00:00Z", 6), t: ({ time }) => 200 + hourOf(time) },
    [
      [0, 0, 3],
      [0, 0, 22],
    ],
  );
  expect(kelvin()).toEqual([200, 224]);
  expect([zonal(5), steps]).toEqual([209, 4]);
});

test("a region across the date line serves only the places and bins within it", async () => {
  const region = {
    lats: range(-10, 20, 10),
    lons: [150, 160, 170, -180, -170, -160],
    t: ({ lon }) => 200 + ((lon + 360) % 360) / 10,
  };
  const { kelvin, zonal, bin } = await scan(region, [
    [5, -175],
    [5, 0],
    [5, -159],
    [21, 180],
  ]);
  expect(kelvin()).toEqual([218.5, Number.NaN, Number.NaN, Number.NaN]);
  expect([bin(5, 180), bin(5, 150), bin(25, 180), zonal(5)]).toEqual([218, Number.NaN, Number.NaN, Number.NaN]);
});

test("final ERA5 is preferred to preliminary, which fills in where it ends", async () => {
  const versions = { 1: [220, 221, Number.NaN], 5: [Number.NaN, 222, 223] };
  const file = {
    times: hours("2003-07-01T00:00Z", 3),
    order: ["time", "expver", "level", "lat", "lon"],
    t: ({ time, expver }) => versions[expver][hourOf(time) / 6],
  };
  expect(
    (
      await scan(file, [
        [0, 0, 0],
        [0, 0, 6],
        [0, 0, 12],
      ])
    ).kelvin(),
  ).toEqual([220, 221, 223]);
});

test("steps without values do not count as coverage", async () => {
  const { coverage, steps } = await scan({ t: ({ time }) => (hourOf(time) === 6 ? Number.NaN : 240) });
  expect([coverage, steps]).toEqual([0.75, 3]);
});

const WEATHER = {
  t: ({ time, level, lat, lon }) => 240 + hourOf(time) / 3 + Math.log(level) + lat / 9 + 5 * sine(lon + 360),
  q: ({ level, lon }) => 1e-5 * level * (1 + sine(lon + 360) / 2),
};
const PLACES = [
  [10, 20, 1],
  [-70, -100, 8],
  [50, 179, 20],
  [44, -1, 13],
];
const [morning, evening] = [hours("2003-07-01T00:00Z", 3), hours("2003-07-01T12:00Z", 2)];
const inPascal = (dataset) => {
  const level = dataset.variables.find(({ name }) => name === "level");
  Object.assign(level, { data: level.data.map((p) => 100 * p), attributes: { units: "Pa" } });
  return dataset;
};

test.each([
  ["the new layout", [{ layout: "new", levels: [1000, 500, 100, 10, 1] }]],
  ["other directions and signed longitudes", [{ lats: [-90, -45, 0, 45, 90], lons: [90, 0, -90, -180] }]],
  ["a repeated meridian", [{ lons: [0, 90, 180, 270, 360] }]],
  ["another order of axes", [{ order: ["level", "lon", "time", "lat"] }]],
  ["levels in Pa", [{ edit: inPascal }]],
  [
    "a file for each variable",
    [
      { z: null, q: null },
      { t: null, q: null, layout: "new" },
      { t: null, z: null, lons: [-180, -90, 0, 90] },
    ],
  ],
  ["overlapping files of both layouts", [{ times: evening, layout: "new" }, { times: morning }]],
  ["files that split the levels", [{ levels: [1, 10, 100] }, { levels: [100, 500, 1000] }]],
])("%s gives the same numbers", async (_, variants) => {
  const expected = await scan(WEATHER, PLACES);
  const actual = await scan(
    variants.map((variant) => ({ ...WEATHER, ...variant })),
    PLACES,
  );
  const numbers = ({ samples, means }) =>
    [samples, ...means].flatMap((array) => Array.from(array, (x) => x.toPrecision(9)));
  expect(expected.kelvin().every(Number.isFinite)).toBe(true);
  expect(numbers(actual)).toEqual(numbers(expected));
});

test("a fine grid is read in several tiles, and corners that lie in different ones add up", async () => {
  const file = {
    lats: range(-90, 90, 0.5),
    lons: range(0, 359.5, 0.5),
    levels: [1, 30, 1000],
    times: hours("2003-07-01T00:00Z", 1),
    q: null,
    t: ({ lat }) => 240 + lat / 4,
  };
  // One place between each pair of rows, so that every cut is crossed.
  const places = range(-89.75, 89.75, 0.5).map((lat) => [lat, 2 * lat]);
  const { tiles, kelvin, zonal } = await scan({ ...file, order: ["level", "lat", "lon", "time"] }, places);
  expect(tiles).toBeGreaterThan(1);
  expect(kelvin()).toEqual(places.map(([lat]) => 240 + lat / 4));
  // The area-weighted mean latitude from 60° to 70° is [φ sin φ + cos φ] / [sin φ] = 64.69°.
  expect(zonal(65)).toBeCloseTo(240 + 64.688 / 4, 2);
});

test.each([
  [[{ z: null }], /no geopotential on pressure levels/],
  [[{ order: ["time", "number", "level", "lat", "lon"] }], /2 ensemble members .* --member 0/],
  [[{ times: morning }, { times: hours("2003-07-01T18:00Z", 1), lons: [0, 120, 240] }], /its grid .* differs/],
  [[{ times: morning }, { times: hours("2003-07-01T18:00Z", 1), q: null }], /levels of humidity at 2003-07-01T18/],
  [
    [{ times: morning }, { times: hours("2003-07-01T18:00Z", 1), levels: [10, 100] }],
    /levels of temperature and geopotential/,
  ],
  [
    [{ z: ({ time, level }) => (hourOf(time) === 12 ? 0 : 1e5 / level) }],
    /z does not rise with height .* 2003-07-01T12/,
  ],
])("a reference that cannot serve is refused by name (%#)", async (files, cause) => {
  await expect(scan(files)).rejects.toMatchObject({
    message: expect.stringMatching(cause),
    file: expect.stringContaining("model.nc"),
  });
});
