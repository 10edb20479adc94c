// A model's columns, cells and steps, against hand calculations and a plain quadrature of the Abel integral.
import { describe, expect, test } from "vitest";
import { ColumnConverter } from "../../../src/science/colocation/column.js";
import { cornerFinder, describeMesh, isSameMesh, meshOf, ringOf } from "../../../src/science/colocation/mesh.js";
import { fillLayers, modelWidth, rowFinisher } from "../../../src/science/colocation/model-bending.js";
import { referenceInMemory } from "../../../src/science/colocation/model-fields.js";
import { modelLevelsOf, modelLevelsWidth } from "../../../src/science/colocation/model-levels.js";
import { measuredColumnOf, thinner } from "../../../src/science/colocation/thinning.js";
import { Timeline } from "../../../src/science/colocation/timeline.js";
import { layoutOf } from "../../../src/science/grid/layout.js";
import { expectNear, NONE } from "../../support/near.js";

const steps = (count, step, from = 0) => Array.from({ length: count }, (_, k) => from + k * step);

describe("a model column", () => {
  /** At the equator, from h = R·Z / (R·g/g0 − Z). */
  const geopotentialHeightOf = (h) => ((9.7803253359 / 9.80665) * h) / (1 + (h * 1.006803) / 6_378_137);

  /** Converts the second of two columns. Its levels go down, as [metres, hPa, K, kg/kg]. */
  function convert(levels, layout = layoutOf([1000]), heightOf = geopotentialHeightOf) {
    const [heights, pressureHPa, temperatureK, humidity] = [0, 1, 2, 3].map((i) =>
      Float64Array.from([...levels.map(() => 1), ...levels.map((level) => level[i] ?? 0)]),
    );
    const converter = new ColumnConverter(steps(levels.length, 1, 1), layout);
    const numbers = new Float64Array(modelLevelsWidth(levels.length));
    const row = { geopotentialHeightM: heights.map(heightOf), pressureHPa, temperatureK, humidity };
    const isOrdered = converter.convert(row, 1, 0, numbers);
    return {
      isOrdered,
      values: converter.values,
      impossible: converter.impossibleValues,
      ...modelLevelsOf(numbers, 0, levels.length),
    };
  }

  test("is linear in temperature, and in the logarithms of refractivity and pressure", () => {
    const levels = [
      [30_000, 10, 250],
      [20_000, 40, 200],
      [10_000, 640, 240],
    ];
    const { values } = convert(levels, layoutOf([9999, 12_500, 15_000, 25_000, 30_001]));
    const [top, middle, low] = levels.map(([, hPa, kelvin]) => (77.6 * hPa) / kelvin);
    const refractivities = [low ** 0.75 * middle ** 0.25, Math.sqrt(low * middle), Math.sqrt(middle * top)];
    expectNear(
      values,
      [[230, 220, 225], refractivities, [320, 160, 20]].flatMap((each) => [NONE, ...each, NONE]),
      6,
    );
  });

  test("has no humidity to compare above the top of that field, and nothing without any", () => {
    const layout = layoutOf([1500], [{ quantity: "specific_humidity", axis: "altitude", levels: [1500, 2500] }]);
    const withHumidity = (...kgPerKg) =>
      convert(
        kgPerKg.map((q, k) => [3000 - 1000 * k, 700 + 100 * k, 280, q]),
        layout,
      ).values;
    expectNear(withHumidity(NONE, 0.002, 0.004).subarray(3), [0.003, NONE]);
    expectNear(withHumidity(0, 0.002, 0.004).subarray(3), [0.003, 0.001]);
    expectNear(withHumidity(NONE, NONE, NONE), new Array(5).fill(NONE));
  });

  test("counts impossible levels but not missing ones, and must fall as its pressure rises", () => {
    const levels = [200_000, 199_999, 5000, 4000, 3000, -2999, -3000].map((z) => [z, 0.5, 250]);
    levels[2][2] = NONE;
    levels[3][1] = 0;
    const { impossible, altitudeM } = convert(levels, undefined, (z) => z);
    expect([impossible, ...Array.from(altitudeM, (z) => Number(Number.isFinite(z)))]).toEqual([3, 0, 1, 0, 0, 1, 1, 0]);
    expect(
      [2999, 3000].map(
        (z) =>
          convert([
            [3000, 1, 250],
            [z, 2, 250],
          ]).isOrdered,
      ),
    ).toEqual([true, false]);
  });

  test("tells its levels, and their widest spacing between 15 and 20 km", () => {
    const levelsAt = (...heights) => convert(heights.map((z, k) => [z, 10 * (k + 1), z === 1 ? NONE : 194]));
    const { altitudeM, refractivity } = levelsAt(19_000, 1, 16_000);
    expectNear([...altitudeM, ...refractivity], [19_000, NONE, 16_000, 4, NONE, 12], 6);
    const spacings = [
      [30_000, 20_001, 19_001, 16_000, 14_999, 5000],
      [30_000, 19_999, 14_000],
      [16_000, 15_001, 5000],
      [14_000, 5000],
    ].map((heights) => levelsAt(...heights).spacingM);
    expectNear(spacings, [3001, 10_001, 10_001, 0], 6);
  });
});

describe("a model's bending angles", () => {
  const bendingLayout = (levels) => layoutOf([], [{ quantity: "bending_angle", axis: "impact_altitude", levels }]);
  const refractivityAt = (z) => 320 * Math.exp(-z / 6500);

  function anglesOf(altitudes, levels, latitudeDeg = 0, refractivity = altitudes.map(refractivityAt)) {
    const layout = bendingLayout(levels);
    const row = new Float64Array(modelWidth(layout)).fill(NONE);
    fillLayers(row, layout, Float64Array.from(altitudes), Float64Array.from(refractivity), latitudeDeg);
    return Array.from(rowFinisher(layout)(row, latitudeDeg));
  }

  /** The impact altitude and angle −2a ∫ (d ln n/dr) / √(n²r² − a²) dr of the ray at `z`, by midpoints in √(r − r₀). */
  function rayAt(z, radiusM) {
    const x = (h) => (1 + 1e-6 * refractivityAt(h)) * (radiusM + h);
    const slope = (h) => refractivityAt(h) / 6500 / (1e6 + refractivityAt(h));
    const terms = steps(200, 2, 1).map((u) => (4 * u * slope(z + u * u)) / Math.sqrt(x(z + u * u) ** 2 - x(z) ** 2));
    return [x(z) - radiusM, 2 * x(z) * terms.reduce((sum, term) => sum + term)];
  }

  // The mean radius of curvature is the polar semi-axis b at the equator, and a²/b at the poles.
  test.each([
    [0, 6_356_752.3],
    [-90, 6_399_593.6],
  ])("are those of the Abel integral at %d°", (latitudeDeg, radiusM) => {
    const rays = [5000, 12_345, 19_900, 30_000, 42_000].map((z) => rayAt(z, radiusM));
    const found = anglesOf(
      steps(26, 2000),
      rays.map(([impactM]) => impactM),
      latitudeDeg,
    );
    // Each layer is shaped with a scale height of 7 km, whatever the air's. That costs most where it bends most.
    for (const [m, [, angle]] of rays.entries())
      expect(Math.abs(found[m] / angle - 1)).toBeLessThan(m < 1 ? 1e-3 : 2e-4);
  });

  test("are given from the lowest ray, or from above super-refraction, to 5 km below the top", () => {
    // The ray that grazes the ground has the impact altitude 320·10⁻⁶ × 6,357 km = 2,034 m.
    expect(anglesOf([0, 10_000, 30_000], [2000, 2100, 25_000, 25_001]).map(Number.isNaN)).toEqual([
      true,
      false,
      false,
      true,
    ]);
    const ducted = anglesOf([0, 900, 1000, 30_000], [2500, 2800], 0, [310, 300, 270, 4]);
    expect(ducted.map(Number.isNaN)).toEqual([true, false]);
    expectNear(anglesOf([0], [3000]), [NONE]);
  });

  test("are those of a thinned profile too, which the model continues upward", () => {
    const [modelM, altitudeM] = [Float64Array.from(steps(11, -5000, 50_000)), Float32Array.from(steps(67, 500, 2000))];
    const values = [NONE, 1, NONE].map((factor) => altitudeM.map((z) => factor * refractivityAt(z)));
    // Only the shape of the model's refractivity may count.
    const model = { altitudeM: modelM, refractivity: modelM.map((z) => 3 * refractivityAt(z)) };
    const [impactM, angle] = rayAt(19_000, 6_356_752.3);
    const thinned = (qualityFlag) =>
      thinner(bendingLayout([5900, 6000, impactM, 20_001, 30_001]))(
        measuredColumnOf({ altitudeM, values, qualityFlag }),
        model,
        0,
      );
    expect(Math.abs(thinned(0)[2] / angle - 1)).toBeLessThan(2e-4);
    // Its lowest model level is at 5 km, or 5,943 m in impact altitude. It ends at 35 km, or with flag 2 at 25 km.
    expect(Array.from(thinned(0), Number.isNaN)).toEqual([true, false, false, false, true]);
    expect(Array.from(thinned(12), Number.isNaN)).toEqual([true, false, false, true, true]);
  });
});

describe("a mesh", () => {
  const RING = [0, 90, 180, 270];
  const mesh = (...axes) => meshOf(...axes).mesh;
  const cornersAt = (of, ...place) =>
    cornerFinder(of)(...place).map(({ row, column, weight }) => [row, column, weight]);

  test("has cells that reach halfway to their neighbours, and as far outward", () => {
    const region = mesh([10, 20, 50], [170, 175, -165]);
    expect([region.rowEdgesDeg, region.columnEdgesDeg]).toEqual([
      [5, 15, 35, 65],
      [167.5, 172.5, 185, 205],
    ]);
    expect(mesh([-90, 90], [0, 10]).rowEdgesDeg).toEqual([-90, 0, 90]);
    expect(mesh([0, 10], [0, 80, 180, -80]).columnEdgesDeg).toEqual([-230, -130, -40, 40, 130]);
    expect(describeMesh(region)).toBe("3 × 3 points, latitudes 10° to 50°, longitudes 170° to 195°");
  });

  test("goes round the globe unless one gap is 1.5 times the next widest", () => {
    // The others are 60° at most, and the one across the date line is 89.9° or 90°.
    expect([-140.1, -140].map((west) => mesh([0, 10], [west, -100, -40, 20, 80, 130]).cyclic)).toEqual([true, false]);
  });

  test("reaches a pole that is within 1.5 rows, if it goes round", () => {
    const ends = (rows, columns = RING) => [0, -1].map((i) => mesh(rows, columns).rowEdgesDeg.at(i));
    expect(ends([-60, -40, 40, 60])).toEqual([-90, 90]);
    expect(ends([-59.75, -39.75, 39.75, 59.75])).toEqual([-69.75, 69.75]);
    expect(ends([-60, -40, 40, 60], [0, 10])).toEqual([-70, 70]);
  });

  test("serves a place beyond its last row only towards a pole that it reaches", () => {
    const [global, belt, sector] = [mesh([-60, 60], RING), mesh([-10, 10], RING), mesh([-80, 80], [0, 10])];
    expect([cornersAt(global, -89, 0), cornersAt(global, 89, 720)]).toEqual([[[0, 2, 1]], [[1, 2, 1]]]);
    expect(cornersAt(global, 60, 180)).toEqual([[1, 0, 1]]);
    const outside = [
      cornersAt(belt, -11, 0),
      cornersAt(belt, 11, 0),
      cornersAt(sector, -81, 0),
      cornersAt(sector, 81, 0),
    ];
    expect([...outside, cornersAt(sector, 0, 11)].flat()).toEqual([]);
    expect(describeMesh(global)).toBe("2 × 4 points, global");
  });

  test("with reduced rows is bilinear between each row's own columns", () => {
    const reduced = mesh([30, -30], RING, [3, 4]);
    expect(ringOf(reduced, 1)).toEqual({ longitudesDeg: [0, 120, 240], columnEdgesDeg: [-60, 60, 180, 300] });
    expectNear(cornersAt(reduced, 15, -30), [
      [0, 3, 0.25 / 3],
      [0, 0, 0.5 / 3],
      [1, 2, 0.75 * 0.25],
      [1, 0, 0.75 * 0.75],
    ]);
    expect(describeMesh(reduced)).toBe("7 points in 2 reduced rows, global");
  });

  test("needs two rows and two columns, and is the same as another to GRIB 1's three decimals", () => {
    for (const [rows, columns] of [
      [[0], RING],
      [[0, 0, 5], RING],
      [
        [0, 5],
        [0, 360.00005],
      ],
    ])
      expect(() => mesh(rows, columns)).toThrow(/single|repeats/);
    const isSame = (...rows) => isSameMesh(mesh([0, 10], RING), mesh(rows, RING));
    expect([isSame(0, 10.001), isSame(0, 10.00112), isSame(0, 10, 20)]).toEqual([true, false, false]);
  });
});

describe("a timeline", () => {
  const HOUR = 3_600_000;
  const instants = (...hours) => new Timeline(hours.map((hour) => ({ timeMs: hour * HOUR })));
  const span = (from, to) => ({ startMs: from * HOUR, endMs: to * HOUR });

  test("has the lower median step, at most 31 days, and 6 hours for a lone one", () => {
    const all = [instants(0, 9, 10, 17, 20), instants(0, 9, 10, 17), instants(0, 9000), instants(5)];
    expect(all.map(({ stepMs, isLoneInstant }) => [stepMs / HOUR, isLoneInstant])).toEqual([
      [3, false],
      [7, false],
      [744, false],
      [6, true],
    ]);
  });

  test("weighs a mean by its part in a period, wherever its stamp is", () => {
    for (const hour of [100, 140]) {
      const timeline = new Timeline([{ timeMs: hour * HOUR, bounds: span(100, 140) }]);
      expect([timeline.meanLengthMs / HOUR, timeline.isLoneInstant]).toEqual([40, false]);
      expect([span(90, 110), span(130, 150), span(140, 150)].map((period) => timeline.stepsIn(period))).toEqual([
        [0],
        [0],
        [],
      ]);
      expect([span(90, 110), span(150, 160)].map((period) => timeline.weightIn(0, period))).toEqual([0.25, 0]);
      expect(timeline.coverage(span(95, 135))).toBe(0.875);
    }
  });

  test("covers a day with steps that start less than one step late, and a month with one that is 28 days long", () => {
    const day = span(24, 48);
    const coverages = [instants(27, 33, 39, 45), instants(30, 36, 42), instants(27, 33, 45)].map((each) =>
      each.coverage(day),
    );
    expect(coverages).toEqual([1, 0.75, 0.75]);
    expect([672, 671].map((hour) => instants(0, hour).coverage(span(hour, hour + 744)))).toEqual([1, 671 / 744]);
  });
});

describe("fields in memory", () => {
  const level = (value) => new Array(4).fill(value);
  const sound = {
    timesMs: [0],
    pressuresHPa: [1013.25, 1013.25 / Math.E ** 2],
    latitudesDeg: [-90, 90],
    longitudesDeg: [0, 180],
    temperatureK: [280, 220].flatMap(level),
    geopotentialHeightM: [0, 14_000].flatMap(level),
  };
  const heights = (...values) => ({ geopotentialHeightM: values.flatMap(level) });
  const humid = (kgPerKg) => ({ specificHumidity: [kgPerKg, 0].flatMap(level) });
  const twice = (days) => ({
    ...heights(0, 14_000, 0, 14_000),
    temperatureK: steps(16, 0, 250),
    timesMs: [0, days * 864e5],
  });

  test.each([
    ["pressuresHPa", { pressuresHPa: [1100, 137] }, { pressuresHPa: [1101, 137] }],
    ["pressuresHPa", { pressuresHPa: [1000, 0.5], ...heights(0, 53_000) }, { pressuresHPa: [1000, 0] }],
    ["pressuresHPa", {}, { pressuresHPa: [1000, 1000] }],
    ["latitudesDeg", {}, { latitudesDeg: [-90.1, 0] }],
    ["geopotentialHeightM", heights(2000, 14_000), heights(2001, 14_000)],
    ["geopotentialHeightM", heights(0, 6401), heights(0, 6399)],
    ["specificHumidity", humid(0.1), humid(0.101)],
    ["days apart", twice(2), twice(2.01)],
    ["ascend", twice(1), twice(0)],
    ["timeBoundsMs", { timeBoundsMs: [[-1, 0]] }, { timeBoundsMs: [[0, 0]] }],
    ["timeBoundsMs", { timeBoundsMs: [[0, 1]] }, { timeBoundsMs: [[1, 2]] }],
  ])("have a limit, beyond which the message names %s", (words, allowed, refused) => {
    referenceInMemory({ ...sound, ...allowed });
    expect(() => referenceInMemory({ ...sound, ...refused })).toThrow(words);
  });
});
