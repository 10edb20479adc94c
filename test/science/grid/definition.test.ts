// Grids from their definitions, the areas that bins share with boxes, and columns taken to a grid's levels.
import { describe, expect, test } from "vitest";
import { parseGrid } from "../../../src/science/grid/definition.js";
import { fillExtraChannels } from "../../../src/science/grid/extra-channels.js";
import { binCentreDeg, binsHolding } from "../../../src/science/grid/grid.js";
import { cellsOf, channelsOn, hasExtras, layoutOf, roughAltitudeM } from "../../../src/science/grid/layout.js";
import { GLOBE, sharedArea } from "../../../src/science/grid/shared-area.js";
import { expectNear, NONE } from "../../support/near.js";

const gridOf = (changes) => parseGrid({ altitude_m: [1000], latitude_edges_deg: [0, 30], ...changes }, "test");
const ring = (centres, width = 10) => ({ longitude: { centres_deg: centres, width_deg: width } });
const onPressures = (levels) => ({ altitude_m: undefined, pressure_hPa: levels });
const inBands = (counts) => ({ latitude_edges_deg: undefined, bins_per_band: counts });
const upTo = (to, step) => ({ from: 0, to, step });

test.each([
  ["the top", { altitude_m: [120_000] }, { altitude_m: [120_001] }],
  ["the bottom", { altitude_m: [0, 500] }, { altitude_m: [-1, 500] }],
  ["kilometres", { altitude_m: [0, 121] }, { altitude_m: [0, 120] }],
  ["a repeated level", { altitude_m: [500, 501] }, { altitude_m: [500, 500] }],
  ["the length of an axis", { altitude_m: upTo(9999, 1) }, { altitude_m: upTo(10_000, 1) }],
  ["the smallest step", { latitude_edges_deg: upTo(0.1, 0.001) }, { latitude_edges_deg: upTo(0.09, 0.0009) }],
  ["a step that divides", { latitude_edges_deg: upTo(0.3, 0.1) }, { latitude_edges_deg: upTo(0.3001, 0.1) }],
  ["the North Pole", { latitude_edges_deg: [0, 90] }, { latitude_edges_deg: [0, 90.1] }],
  ["the South Pole", { latitude_edges_deg: [-90, 0] }, { latitude_edges_deg: [-90.1, 0] }],
  ["one band", { latitude_edges_deg: [0, 1] }, { latitude_edges_deg: [0] }],
  ["the ground's pressure", onPressures([1100]), onPressures([1101])],
  ["the least pressure", onPressures([0.001]), onPressures([0.0009])],
  ["one vertical axis", onPressures([100]), { pressure_hPa: [100] }],
  ["a turn of the globe", ring([-180, 179.9]), ring([-180, 180])],
  ["eastern longitudes", ring([360]), ring([361])],
  ["western longitudes", ring([-360]), ring([-361])],
  ["the widest bin", ring([0], 360), ring([0], 361)],
  ["the narrowest bin", ring([0], 0.001), ring([0], 0.0009)],
  ["bins in a band", inBands([1, 720]), inBands([721])],
  ["whole bins", inBands([2, 1]), inBands([2, 1.5])],
  ["no bands", inBands([1]), inBands([])],
  ["many bands", inBands(new Array(360).fill(1)), inBands(new Array(361).fill(1))],
  ["bands given twice", inBands([1]), { bins_per_band: [1] }],
  ["bins given twice", inBands([1]), { ...inBands([1]), ...ring([0]) }],
  ["the format", { format_version: 2 }, { format_version: 3 }],
  [
    "the number of cells",
    { altitude_m: upTo(3999, 1), latitude_edges_deg: upTo(10, 0.01) },
    { altitude_m: upTo(4000, 1), latitude_edges_deg: upTo(10, 0.01) },
  ],
])("a definition's limit: %s", (_, allowed, refused) => {
  gridOf(allowed);
  expect(() => gridOf(refused)).toThrow();
});

test("steps give decimal edges, and pressures run upward in whichever order they were given", () => {
  expect(gridOf({ latitude_edges_deg: { from: 0.1, to: 0.4, step: 0.1 } }).latitudeEdgesDeg).toEqual([
    0.1, 0.2, 0.3, 0.4,
  ]);
  expect(gridOf(onPressures([10, 100])).pressuresHPa).toEqual([100, 10]);
  expect(gridOf(onPressures([100, 10])).pressuresHPa).toEqual([100, 10]);
  expect(gridOf().binWidthsDeg).toEqual([360]);
});

test("equal areas widen a bin as the sines of its band close up, to one turn at most", () => {
  const longitude = { centres_deg: [0], width_deg: 10, equal_area: true };
  const { binWidthsDeg } = gridOf({ latitude_edges_deg: [-30, 30, 60, 89, 90], longitude });
  expectNear(binWidthsDeg, [10, 10 / (0.8660254 - 0.5), 10 / (0.9998477 - 0.8660254), 360], 4);
});

describe("bands of 1, 4 and 3 bins", () => {
  const grid = gridOf(inBands([1, 4, 3]));

  test("give each bin an eighth of the sphere", () => {
    expectNear(
      grid.latitudeEdgesDeg.map((edge) => Math.sin((edge * Math.PI) / 180)),
      [-1, -0.75, 0.25, 1],
    );
    expect([grid.longitudeCentresDeg, grid.binWidthsDeg]).toEqual([
      [-135, -45, 45, 135],
      [360, 90, 120],
    ]);
    for (let bin = 0; bin < 12; bin++) expectNear(sharedArea(grid, bin, GLOBE), Math.PI / 2, 8);
  });

  test("repeat a bin at each longitude that it holds", () => {
    expect([0, 3, 5, 8, 9, 10, 11].map((bin) => binCentreDeg(grid, bin))).toEqual([0, 0, -45, -120, 0, 0, 120]);
    const binsAt = (longitudeDeg) => binsHolding(grid, 50, longitudeDeg);
    expect([-180, -60.1, -60, 59.9, 60, 179.9].map(binsAt)).toEqual([[8], [8], [9, 10], [9, 10], [11], [11]]);
    expect(binsHolding(grid, -60, 10)).toEqual([0, 1, 2, 3]);
  });
});

test("a place outside a regional grid is in no bin, and the pole only in one that reaches it", () => {
  expect([-0.1, 0, 29.9, 30, 90].map((latitudeDeg) => binsHolding(gridOf(), latitudeDeg, 0))).toEqual([
    [],
    [0],
    [0],
    [],
    [],
  ]);
  const polar = gridOf({ latitude_edges_deg: [0, 89, 90] });
  expect([88.9, 90, 90.1].map((latitudeDeg) => binsHolding(polar, latitudeDeg, 0))).toEqual([[0], [1], []]);
});

test("a shared area is the difference of the sines times the width, across the date line too", () => {
  const grid = gridOf({ latitude_edges_deg: [-90, 0, 90], ...ring([0, 180], 40) });
  const area = (bin, southDeg, northDeg, westDeg, eastDeg) =>
    (sharedArea(grid, bin, { southDeg, northDeg, westDeg, eastDeg }) * 180) / Math.PI;
  expectNear([area(3, -10, 30, -175, -170), area(3, 30, 90, 170, 250), area(2, 0, 90, 10, 355)], [2.5, 15, 25]);
  expectNear([area(0, 0, 30, 0, 10), area(0, 10, 30, 0, 10), area(2, 0, 30, 30, 90)], [0, 0, 0]);
  expectNear([area(2, 0, 90, 0, 0.5), area(2, 0, 0.5, 0, 10)], [0.5, 0.0872654], 6);
  expect([area(2, -10, 1e-12, 0, 10), area(2, 0, 30, 20 - 1e-12, 90)]).toEqual([0, 0]);
  expectNear(sharedArea(gridOf({ latitude_edges_deg: [-90, 90] }), 0, GLOBE), 4 * Math.PI);
});

test("a pressure is placed at 7 km × ln(1013.25 hPa / p), and not below the ground", () => {
  expectNear(
    [1050, 1013.25 / Math.E ** 2].map((hPa) => roughAltitudeM("plev", hPa)),
    [0, 14_000],
  );
  expect(roughAltitudeM("altitude", 500)).toBe(500);
});

describe("a layout", () => {
  const names = ["bending_angle", "refractivity", "geopotential_height", "temperature", "cold_point_altitude"];
  const [byHeight, byPressure] = [{ altitude_m: [1000, 3000] }, onPressures([500, 100])].map((levels) =>
    channelsOn(gridOf(levels), names),
  );

  test("has each quantity on the axes that it can lie on, and the bending angle last", () => {
    const layout = layoutOf([2000], [...byHeight, ...byPressure]);
    expect(
      layout.channels.map(({ quantity, axis, levels, offset }) => `${offset} ${quantity} ${axis} ${levels}`),
    ).toEqual([
      "0 dry_temperature altitude 1000,2000,3000",
      "3 refractivity altitude 1000,2000,3000",
      "6 dry_pressure altitude 1000,2000,3000",
      "9 temperature altitude 1000,3000",
      "11 cold_point_altitude none 0",
      "12 refractivity plev 500,100",
      "14 geopotential_height plev 500,100",
      "16 temperature plev 500,100",
      "18 bending_angle impact_altitude 1000,3000",
    ]);
    expect([...cellsOf(layout, byHeight)]).toEqual([18, 19, 3, 5, 9, 10, 11]);
    expect([layout.width, hasExtras(layout), hasExtras(layoutOf([2000]))]).toEqual([20, true, false]);
  });

  function filled(quantity, axis, levels, altitudes, columns, maxGapM = 2000) {
    const layout = layoutOf([], [{ quantity, axis, levels }]);
    const row = new Float64Array(layout.width).fill(NONE);
    fillExtraChannels(row, layout, { latitudeDeg: 45.5425, altitudeM: altitudes, columns, maxGapM });
    return row;
  }

  test("takes temperature linearly and pressure in its logarithm, across 2 km at most", () => {
    const [altitudes, levels] = [
      [1000, 2000, 3000, 3000, 5001],
      [999, 1000, 1500, 3000, 4000, 5001, 5002],
    ];
    const values = [160, NONE, 10, 77, 5];
    const columns = { temperature: values, pressure: values };
    expectNear(filled("temperature", "altitude", levels, altitudes, columns), [NONE, 160, 122.5, 10, NONE, 5, NONE]);
    expectNear(filled("pressure", "altitude", levels, altitudes, columns), [NONE, 160, 80, 10, NONE, 5, NONE]);
    // On a model's levels any distance is bridged, but no missing value.
    const ofModel = filled("temperature", "altitude", [1500, 4000.5], altitudes, columns, Number.POSITIVE_INFINITY);
    expectNear(ofModel, [NONE, 7.5]);
  });

  test("takes a logarithmic quantity linearly where it is not positive", () => {
    const found = filled("pressure", "altitude", [50, 150, 250], [0, 100, 200, 300], { pressure: [0, 0.25, 1, 0] });
    expectNear(found, [0.125, 0.5, 0.5]);
  });

  test("puts dry quantities on dry pressure and the others on physical pressure, linear in its logarithm", () => {
    const columns = { pressure: [16, 1], dry_pressure: [64, 4], temperature: [200, 240], dry_temperature: [200, 240] };
    const at8hPa = (quantity) => filled(quantity, "plev", [8], [29_000, 31_000], columns)[0];
    expectNear(["temperature", "dry_temperature"].map(at8hPa), [210, 230], 7);
    // In the US Standard Atmosphere 29 and 31 km are 28,868.3 and 30,849.6 geopotential metres.
    expectNear(["geopotential_height", "dry_geopotential_height"].map(at8hPa), [29_363.6, 30_354.3], 0);
  });

  test("finds the tropopause in physical temperature, or else in dry", () => {
    const altitudes = [0, 10_000, 12_000, 12_000, 14_000, 16_000, 30_000];
    const coldPoint = (temperature) =>
      filled(
        "cold_point_altitude",
        "none",
        [0],
        altitudes,
        { temperature, dry_temperature: [9, 8, 7, 1, 6, 7, 8] },
        1e9,
      )[0];
    const physical = [9, 8, 5, 5, NONE, 7, 8];
    expect([physical, physical.map(() => NONE), undefined].map(coldPoint)).toEqual([12_000, 14_000, 14_000]);
  });
});
