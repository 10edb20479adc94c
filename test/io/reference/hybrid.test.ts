import { expect, test } from "vitest";
import { parseHalfLevels } from "../../../src/io/reference/levels/hybrid.js";
import { catalogueOf, columnsOfFiles, worst } from "../../support/model-values.js";
import { range, textFile, variable } from "../../support/profiles.js";
import { hours, modelFile } from "../../support/reference.js";

const SCALE_HEIGHT_M = (287.06 * 240 * (1 + 0.609133 / 128)) / 9.80665;
const surfaceHPa = (lat) => 900 + lat;

/** Isothermal air over ground at 800 m. `extra` are further variables, and `level` replaces the attributes of the levels. */
function hybridFile(levels, { extra = [], level = {}, surface = true, dimensions = {}, ...options } = {}) {
  const plane = ["latitude", "longitude"];
  const lats = [-45, 45];
  const ground = [
    variable(
      "sp",
      ["time", ...plane],
      Float64Array.from([0, 0, 1, 1], (row) => 100 * surfaceHPa(lats[row])),
      { units: "Pa" },
    ),
    variable("orog", plane, new Float64Array(4).fill(800), { units: "m" }),
  ];
  const edit = (dataset) => {
    dataset.variables.find(({ name }) => name === "level").attributes = { long_name: "model_level_number", ...level };
    return {
      ...dataset,
      dimensions: { ...dataset.dimensions, ...dimensions },
      variables: [...dataset.variables, ...(surface ? ground : []), ...extra],
    };
  };
  return modelFile({
    levels,
    lats,
    lons: [0, 180],
    times: hours("2003-07-01T00:00Z", 1),
    z: null,
    q: () => 1 / 128,
    edit,
    ...options,
  });
}

// ECMWF's tables of levels give these pressures for a surface at 1013.25 hPa.
test.each([
  [60, 0.1, 1012.05],
  [91, 0.01, 1012.05],
  [137, 0.01, 1012.05],
])("on L%d, isothermal air has the heights of the barometric formula", async (count, topHPa, bottomHPa) => {
  const file = await hybridFile(range(1, count, 1).reverse());
  const { pressuresHPa, warnings } = await catalogueOf(file);
  expect(worst([pressuresHPa[0], pressuresHPa.at(-1) / 1000], [topHPa, bottomHPa / 1000])).toBeLessThan(1e-5);
  expect(warnings.join().includes("--hybrid-levels")).toBe(count < 137);
  for (const { lat, pressureHPa, geopotentialHeightM } of await columnsOfFiles(file)) {
    const expected = pressureHPa.map((p) => 800 + SCALE_HEIGHT_M * Math.log(surfaceHPa(lat) / p));
    // A level's height is that of its layer's mean ln p, which lies (Δp / p)² / 24 scale heights above its mean p.
    for (let k = pressureHPa.findIndex((p) => p > 2); k < count - 3; k++) {
      const excessM = (SCALE_HEIGHT_M * (Math.log(pressureHPa[k + 1] / pressureHPa[k - 1]) / 2) ** 2) / 24;
      expect((geopotentialHeightM[k] - expected[k]) / excessM).toBeCloseTo(1, 1);
    }
    expect(geopotentialHeightM[0]).toBeCloseTo(expected[0], 6);
  }
});

const [A, B] = [
  [0, 20_000, 10_000, 0],
  [0, 0, 0.5, 1],
];
const middles = (list) => list.slice(1).map((value, k) => (value + list[k]) / 2);
const pairs = (list) => list.slice(1).flatMap((value, k) => [value, list[k]]);
const numbers = (name, dimensions, list, attributes) => variable(name, dimensions, Float64Array.from(list), attributes);
const SIGMA = { standard_name: "atmosphere_hybrid_sigma_pressure_coordinate" };

test.each([
  [
    "CDO's half levels",
    [1, 2, 3],
    { dimensions: { nhyi: 4 }, extra: [numbers("hyai", ["nhyi"], A, { units: "Pa" }), numbers("hybi", ["nhyi"], B)] },
  ],
  [
    "CAM's fractions of P0",
    [100.5, 400.5, 800.5],
    {
      level: { ...SIGMA, units: "hPa" },
      dimensions: { ilev: 4 },
      extra: [
        numbers(
          "hyai",
          ["ilev"],
          A.map((a) => a / 1e5),
        ),
        numbers("hybi", ["ilev"], B),
        numbers("P0", [], [1e5], { units: "Pa" }),
      ],
    },
  ],
  [
    "CMIP's formula terms, from the surface up",
    [0.8, 0.4, 0.1],
    {
      level: { ...SIGMA, formula_terms: "ap: ap b: b ps: sp" },
      extra: [
        ["ap", A, { units: "Pa" }],
        ["b", B],
      ].flatMap(([name, list, units]) => [
        numbers(name, ["level"], middles(list).reverse(), units),
        numbers(`${name}_bnds`, ["level", "bnds"], pairs(list).reverse(), units),
      ]),
    },
  ],
  ["a table", [1, 2, 3], {}, "n,a [Pa],b\n0,0,0\n1,20000,0\n2,10000,0.5\n3,0,1\n"],
])("coefficients may come from %s", async (_, levels, options, table) => {
  const choice = table ? { hybridLevels: textFile("levels.csv", table) } : {};
  const column = (await columnsOfFiles(await hybridFile(levels, options), choice)).at(-1);
  // The half levels are at 0, 200, 572.5 and 945 hPa.
  expect(worst(column.pressureHPa, [100, 386.25, 758.75])).toBeLessThan(1e-9);
  expect(column.geopotentialHeightM[0]).toBeCloseTo(800 + SCALE_HEIGHT_M * Math.log(9.45), 6);
});

test("a table may be in hPa from the surface up, or have decimal commas", () => {
  const expected = A.map((a, k) => [a / 100, B[k]]);
  expect(parseHalfLevels("0 1\r\n100 0.5\r\n200 0\r\n0 0\r\n")).toEqual(expected);
  expect(parseHalfLevels('"a";"b"\n0;0\n20000,0;0\n10000;0,5\n0;1')).toEqual(expected);
  expect(() => parseHalfLevels("0 0\n20000 0\n10000 0.5\n")).toThrow(/not a table of half levels/);
  expect(() => parseHalfLevels("n/a 0\n20000 0\n10000 0.5\n0 1")).toThrow(/line 1 is not/);
  expect(() => parseHalfLevels('a,b\n0,0\n"20,000.0",0\n"10,000.0",0.5\n0,1')).toThrow(/line 3 is not/);
  expect(() => parseHalfLevels("0 0 0\n1 20000 0\n3 0 1")).toThrow(/line 3 is not/);
});

test("the old downloads keep lnsp and z on level 1 of variables that are otherwise fill", async () => {
  const levels = range(1, 60, 1);
  const first = (value) =>
    levels.flatMap((level) => [0, 1, 2, 3].map((i) => (level === 1 ? value(i < 2 ? -45 : 45) : Number.NaN)));
  const lnsp = numbers(
    "lnsp",
    ["time", "level", "latitude", "longitude"],
    first((lat) => Math.log(100 * surfaceHPa(lat))),
  );
  const old = await hybridFile(levels, {
    surface: false,
    extra: [lnsp],
    z: ({ level }) => (level === 1 ? 800 * 9.80665 : Number.NaN),
  });
  const heights = async (file) => (await columnsOfFiles(file)).flatMap((column) => column.geopotentialHeightM);
  expect(worst(await heights(old), await heights(await hybridFile(levels)))).toBeLessThan(1e-3);
});

test("levels that have their own pressure and height need no coefficients", async () => {
  const pressure = numbers(
    "PL",
    ["time", "level", "latitude", "longitude"],
    [1e3, 1e4, 9e4].flatMap((p) => [p, p, p, p]),
    { units: "Pa" },
  );
  const file = await hybridFile([1, 2, 3], {
    surface: false,
    extra: [pressure],
    z: ({ level }) => 9806.65 * (4 - level),
  });
  const [{ pressureHPa, geopotentialHeightM }] = await columnsOfFiles(file);
  expect(worst([...pressureHPa, ...geopotentialHeightM], [10, 100, 900, 3000, 2000, 1000])).toBeLessThan(1e-3);
});

test.each([
  [range(1, 72, 1), {}, {}, /lacks the coefficients .* --hybrid-levels/],
  [range(1, 60, 1), {}, { hybridLevels: 137 }, /every level down to the surface/],
  [range(1, 137, 1), {}, { hybridLevels: 60 }, /level 137 is not one of/],
  [range(1, 137, 1), {}, { hybridLevels: 62 }, /Give 60, 91, 137/],
  [range(1, 137, 2), {}, {}, /every level down to the surface/],
  [range(1, 137, 1), { surface: false }, {}, /surface pressure .* surface geopotential/],
])("model levels that cannot be placed are refused (%#)", async (levels, options, choice, cause) => {
  await expect(catalogueOf(await hybridFile(levels, options), choice)).rejects.toThrow(cause);
});

test("both kinds of levels need --level-type", async () => {
  const files = [await hybridFile(range(1, 60, 1)), await modelFile()];
  await expect(catalogueOf(files)).rejects.toThrow(/--level-type/);
  expect((await catalogueOf(files, { levelType: "model" })).pressuresHPa).toHaveLength(60);
  expect((await catalogueOf(files, { levelType: "pressure" })).files).toEqual([files[1]]);
});
