// One isothermal atmosphere on three layers, in the layouts of several centres.
import { expect, test } from "vitest";
import { writeClassic } from "../../../src/io/containers/netcdf/classic-writer.js";
import { catalogueOf, columnsOfFiles, worst } from "../../support/model-values.js";
import { textFile, variable } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";

// From the top down. Under 900 hPa, the half levels are at 0.01, 1, 550 and 900 hPa.
const [A, B] = [
  [1, 100, 10_000, 0],
  [0, 0, 0.5, 1],
];
const HALVES_PA = [1, 100, 55_000, 90_000];
const middles = (list) => list.slice(1).map((value, k) => (value + list[k]) / 2);
const pairs = (list) => list.slice(1).map((value, k) => [list[k], value]);
const up = (list) => list.toReversed();
const HUMIDITY = [3e-6, 1e-4, 1e-2];

/** The height of a layer's mean ln p, by the midpoint rule, over ground at 800 m. */
const HEIGHTS_M = pairs(HALVES_PA).map(([above, below], k) => {
  const scaleM = (j) => (287.06 * 240 * (1 + 0.609133 * HUMIDITY[j])) / 9.80665;
  const baseM = [2, 1]
    .filter((j) => j > k)
    .reduce((z, j) => z + scaleM(j) * Math.log(HALVES_PA[j + 1] / HALVES_PA[j]), 800);
  let sum = 0;
  for (let i = 0.5; i < 1e5; i++) sum += Math.log(below / (above + ((below - above) * i) / 1e5));
  return baseM + (scaleM(k) * sum) / 1e5;
});

const list = (name, dimensions, values, attributes = {}) =>
  variable(name, dimensions, Float64Array.from(values.flat(2)), attributes);
const aloft = (name, values, units) =>
  list(
    name,
    ["time", "lev", "lat", "lon"],
    [values, values].flat().map((x) => [x, x, x, x]),
    { units },
  );
const surface = (name, value, units) => list(name, ["time", "lat", "lon"], new Array(8).fill(value), { units });
const T = (name = "ta") => aloft(name, [240, 240, 240], "K");
const PS = surface("ps", 90_000, "Pa");
const OROG = list("orog", ["lat", "lon"], [800, 800, 800, 800], { units: "m" });
const NUMBERED = [[1, 2, 3], { long_name: "hybrid level" }];

async function file([levels, attributes], ...variables) {
  const path = scratch("model.nc");
  await writeClassic(path, {
    dimensions: { time: 2, lev: levels.length, lat: 2, lon: 2, half: 4, bnds: 2 },
    attributes: {},
    variables: [
      list("time", ["time"], [0, 6], { units: "hours since 20030701T000000Z" }),
      list("lev", ["lev"], levels, attributes),
      list("lat", ["lat"], [-45, 45]),
      list("lon", ["lon"], [0, 180]),
      ...variables,
    ],
  });
  return path;
}

const halves = (a, b, order = (x) => x) => [
  list(a, ["half"], order(A), { units: "Pa" }),
  list(b, ["half"], order(B), { units: "1" }),
];
const JRA_HALVES = halves("a_hybrid_half_level", "b_hybrid_half_level", up);
const JRA_GROUND = () => [
  file(NUMBERED, surface("pres-sfc-an-gauss", 90_000, "Pa")),
  file(NUMBERED, surface("gp-sfc-cn-gauss", 800 * 9.80665, "m2 s-2")),
];
const JRA_AIR = [T("tmp-hyb-an-gauss"), aloft("spfh-hyb-an-gauss", up(HUMIDITY), "kg kg-1")];
const SIGMA = [
  [0.1, 0.3, 0.8],
  { standard_name: "atmosphere_hybrid_sigma_pressure_coordinate", formula_terms: "ap: ap b: b ps: ps" },
];
const HUS = aloft("hus", HUMIDITY, "1");
const joined = (one) => ({
  ...one,
  dimensions: ["time", ...one.dimensions],
  data: Float64Array.of(...one.data, ...one.data),
});
const cmipTerms = [
  ["ap", A, { units: "Pa" }],
  ["b", B],
].flatMap(([name, values, units]) => [
  list(name, ["lev"], middles(values), units),
  list(`${name}_bnds`, ["lev", "bnds"], pairs(values)),
]);
const THICKNESS_PA = pairs(HALVES_PA).map(([above, below]) => below - above);
const merra = (order = (x) => x, thickness = THICKNESS_PA, levels = [1, 2, 3]) => [
  [levels, { units: "layer", long_name: "vertical level" }],
  T("T"),
  aloft("QV", order(HUMIDITY), "kg kg-1"),
  aloft("DELP", order(thickness), "Pa"),
  surface("PS", 90_000, "Pa"),
];
const PHIS = surface("PHIS", 800 * 9.80665, "m+2 s-2");
const HYBRID_HEIGHT = [
  [20, 5000, 40_000],
  { standard_name: "atmosphere_hybrid_height_coordinate", units: "m", formula_terms: "a: lev b: b orog: orog" },
];
const HEIGHT_AIR = [
  T(),
  aloft("hus", up(HUMIDITY), "1"),
  list("b", ["lev"], [1, 0.5, 0]),
  OROG,
  aloft("pfull", up(middles(HALVES_PA)), "Pa"),
];
const TABLE = textFile("levels.txt", A.map((a, k) => `${a} ${B[k]}`).join("\n"));

test.each([
  [
    "JRA-3Q with its coefficients",
    () => [...JRA_AIR.map((air) => file(NUMBERED, air, ...JRA_HALVES)), ...JRA_GROUND()],
  ],
  ["JRA-3Q with a table", () => [file(NUMBERED, ...JRA_AIR), ...JRA_GROUND()], { hybridLevels: TABLE }],
  [
    "JRA-3Q with height and pressure",
    () =>
      [
        ...JRA_AIR,
        aloft("hgt-hyb-an-gauss", up(HEIGHTS_M), "gpm"),
        aloft("pres-hyb-an-gauss", up(middles(HALVES_PA)), "Pa"),
      ].map((air) => file(NUMBERED, air, ...JRA_HALVES)),
  ],
  [
    "values turned over without their coefficients",
    () => [file(NUMBERED, ...JRA_AIR, ...halves("ak", "bk"), PS, OROG)],
  ],
  ["hybrid height", () => [file(HYBRID_HEIGHT, ...HEIGHT_AIR, aloft("zg", up(HEIGHTS_M), "m"))]],
  ["MERRA-2's DELP", () => [file(...merra(), PHIS)]],
  ["DELP from the ground up", () => [file(...merra(up), PHIS)]],
  ["DELP with heights", () => [file(...merra(), aloft("H", HEIGHTS_M, "m"))]],
  [
    "CMIP's files, each with its ps",
    () => [file(SIGMA, T(), PS, ...cmipTerms), file(SIGMA, HUS, PS, ...cmipTerms), file(SIGMA, OROG)],
  ],
  ["formula terms joined along time", () => [file(SIGMA, T(), HUS, PS, OROG, ...cmipTerms.map(joined))]],
  ["half levels joined along time", () => [file(NUMBERED, T(), HUS, PS, OROG, ...halves("hyai", "hybi").map(joined))]],
  [
    "CESM2's reversed bounds",
    () => [
      file(
        [[-800, -300, -1], { standard_name: "alevel", units: "hPa" }],
        ...[T(), aloft("hus", up(HUMIDITY), "1"), PS, OROG, list("p0", [], [1e5], { units: "Pa" })],
        ...[
          ["a", A.map((a) => a / 1e5)],
          ["b", B],
        ].flatMap(([name, values]) => [
          list(name, ["lev"], up(middles(values))),
          list(`${name}_bnds`, ["lev", "bnds"], pairs(values)),
        ]),
      ),
    ],
  ],
  [
    "bounds before levels",
    () => [
      file(
        SIGMA,
        T(),
        HUS,
        PS,
        OROG,
        cmipTerms[0],
        cmipTerms[2],
        list("ap_bnds", ["bnds", "lev"], [A.slice(0, 3), A.slice(1)]),
        list("b_bnds", ["bnds", "lev"], [B.slice(0, 3), B.slice(1)]),
      ),
    ],
  ],
])("%s", async (_, make, choice) => {
  const files = await Promise.all(make());
  expect((await catalogueOf(files, choice)).warnings).toEqual([]);
  const columns = await columnsOfFiles(files, choice);
  expect(columns).toHaveLength(8);
  for (const { pressureHPa, geopotentialHeightM, humidity } of columns) {
    expect(worst(pressureHPa, [0.505, 275.5, 725])).toBeLessThan(1e-9);
    expect(worst(geopotentialHeightM, HEIGHTS_M)).toBeLessThan(0.01);
    expect(humidity).toEqual(HUMIDITY);
  }
});

test.each([
  [
    () => file(...merra(undefined, [99, 54_900, 20_000]), PHIS),
    /add up to 750.0 hPa where the surface pressure is 900.0/,
  ],
  [() => file(...merra(undefined, undefined, [70, 71, 72]), PHIS), /needs every level/],
  [() => file(HYBRID_HEIGHT, ...HEIGHT_AIR), /add the pressure and geopotential on those levels/],
  [
    () =>
      file(
        NUMBERED,
        T(),
        PS,
        OROG,
        list("hyai", ["time", "half"], [A, up(A)], { units: "Pa" }),
        list("hybi", ["half"], B),
      ),
    /hyai change with time/,
  ],
  // Such as JRA-55's, which are as many as ERA-Interim's.
  [() => file([[1, 30, 60], NUMBERED[1]], ...JRA_AIR, PS, aloft("zg", up(HEIGHTS_M), "m")), /lacks the coefficients/],
])("levels that would be misplaced are refused (%#)", async (make, cause) => {
  const path = await make();
  await expect(columnsOfFiles(path)).rejects.toMatchObject({ message: expect.stringMatching(cause), file: path });
});
