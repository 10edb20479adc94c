// Differences of two products and their uncertainties, by cell and by region, on numbers that can be worked by hand.
import { describe, expect, test } from "vitest";
import { meansOverPeriods, spreadAmong } from "../../../src/science/trends/compared-records.js";
import { agreementOf, differenceFields, differenceOf, inCore } from "../../../src/science/trends/difference.js";
import { effectiveCount, estimateOf, modelEstimate } from "../../../src/science/trends/estimate.js";
import { isAboveMoisture, isCoarseFor } from "../../../src/science/trends/model-like.js";
import { regionalDifference, verticalCorrelation } from "../../../src/science/trends/regional-difference.js";
import { averagingOf, cellsOf, domainMeans, domainsOf, withInterval } from "../../../src/science/trends/regions.js";
import { expectNear, NONE } from "../../support/near.js";

const singles = (...values) => Float32Array.from(values);
const listOf = (length, of) => Array.from({ length }, (_, i) => of(i));

describe("a product's estimate", () => {
  const plain = { "": 1, _stddev: 12, _count: 16 };
  const paired = { ...plain, _corrected: 2, _standard_error: 0.5, _random_error: 1.5 };
  const parts = { ...paired, _statistical_uncertainty: 0.25, _sampling_uncertainty: 0.75, _uncertainty: 7 };

  test.each([
    ["both parts", parts, "corrected", false, {}, [2, 0.25, 0.75]],
    ["no sampling, where the profiles are the same", parts, "measured", true, {}, [1, 0.25]],
    ["the whole uncertainty, without parts", { ...paired, _uncertainty: 7 }, "corrected", false, {}, [2, undefined, 7]],
    ["the standard error, for the same profiles", { ...paired, _uncertainty: 7 }, "corrected", true, {}, [2, 0.5]],
    ["the standard error, without an uncertainty", paired, "corrected", false, {}, [2, 0.5]],
    ["the same, of the measured mean of the same profiles", paired, "measured", true, {}, [1, 0.5]],
    ["12 / √16, for the measured mean", parts, "measured", false, {}, [1, 3]],
    ["12 / √4, with an effective count", { ...plain, _effective_count: 4 }, "measured", false, {}, [1, 6]],
    ["12 / (1.5 / 0.5), with equal months", paired, "measured", false, { equal_months: true }, [1, 4]],
    ["the same, with cosines", paired, "measured", false, { latitude_weights: "cosine" }, [1, 4]],
    ["none, without a standard deviation", { "": 1, _count: 16 }, "measured", false, {}, [1, NONE]],
  ])("has %s", (_, values, mean, sameProfiles, settings, [value, statistical, sampling]) => {
    const fields = new Map(Object.entries(values).map(([ending, x]) => [`x${ending}`, { values: singles(x) }]));
    const found = estimateOf(
      { fields, attributes: { champclim_settings: JSON.stringify(settings) } },
      "x",
      mean,
      sameProfiles,
    );
    expect([found.values[0], found.statistical?.[0], found.sampling?.[0]]).toEqual([value, statistical, sampling]);
  });

  test("has an effective count below its count only beyond rounding", () => {
    expectNear(
      [99.9999, 99.99, 101].map((n) => effectiveCount(100, Math.sqrt(n), 1)),
      [100, 99.99, 100],
    );
  });
});

test("runs of models count equally, with n − 1 in their spread", () => {
  const { values, stddev } = modelEstimate([singles(1, 1), singles(4, NONE), singles(7, 1)]);
  expectNear([...values, ...stddev], [4, NONE, 3, NONE]);
  expectNear(modelEstimate([singles(1), singles(3)]).stddev, [Math.SQRT2], 6);
  expect(modelEstimate([singles(1)]).stddev).toBeUndefined();
});

describe("a difference", () => {
  const side = (value, measured, statistical, sampling, systematic, count) => ({
    values: singles(value, value, NONE),
    measured: singles(measured, measured, measured),
    statistical: singles(statistical, statistical, 1),
    sampling: singles(sampling, sampling, 1),
    systematic: singles(systematic, systematic, 1),
    counts: singles(count, 9, 0),
    words: "uncertainty",
  });
  const [a, b] = [side(-40, -30, 3, 7.2, 6, 5), side(-50, -45, 4, 9.6, 8, 7)];
  const compared = { quantity: "x", mean: "corrected", units: "K", relative: true };
  const valuesOf = (fields) => Object.fromEntries(fields.map(({ name, values }) => [name, [values[0], values[2]]]));

  test("adds errors in squares, and takes percentages of the size of B", () => {
    const both = (value) => [expect.closeTo(value, 5), NONE];
    expect(valuesOf(differenceFields(a, b, compared))).toEqual({
      x_difference: both(10),
      x_difference_uncertainty: both(13),
      x_difference_systematic_uncertainty: both(10),
      x_uncorrected_difference: both(15),
      x_difference_relative: both(-20),
      x_difference_uncertainty_relative: both(26),
      x_difference_systematic_uncertainty_relative: both(20),
      x_uncorrected_difference_relative: both(-30),
      x_count: [5, 0],
    });
  });

  test("from a model has the product's errors and the runs' spread", () => {
    const model = modelEstimate([-48, -50, -52].map((value) => singles(value, value, value)));
    const found = valuesOf(differenceFields(a, model, { ...compared, mean: "measured" }));
    const endings = ["uncertainty", "systematic_uncertainty", "stddev", "stddev_relative"];
    expectNear(
      endings.map((ending) => found[`x_difference_${ending}`][0]),
      [7.8, 6, 2, 4],
      5,
    );
    expect(found.x_uncorrected_difference).toBeUndefined();
    expect(differenceOf(a, { ...b, systematic: undefined }, false).systematic).toBeUndefined();
    expectNear(differenceOf(a, b, false).statistical, [5, 5, NONE]);
  });

  test("is summed up over the cells of the core that have an uncertainty", () => {
    const fields = [
      { name: "x_difference", values: singles(1, -7, 5, 9, 1, 3) },
      { name: "x_difference_uncertainty", values: singles(1, 1, NONE, 1, 1, 2) },
      { name: "x_uncorrected_difference", values: singles(3, 3, 0, 0, 3, -3) },
    ];
    expect(agreementOf(fields, { ...compared, relative: false }, (cell) => cell !== 3)).toEqual({
      name: "x",
      mean: "corrected",
      units: "K",
      cells: 4,
      meanDifference: -0.5,
      rmsDifference: Math.sqrt(15),
      rmsUncorrected: 3,
      agreeing: 0.75,
    });
  });

  test.each([
    ["altitude", [9999, 10_000, 30_000, 30_001]],
    ["impact_altitude", [9999, 10_000, 30_000, 30_001]],
    ["plev", [25_001, 25_000, 1000, 999]],
  ])("has its core from 10 to 30 km, in %s", (axis, levels) => {
    const isInside = inCore({ axes: { [axis]: levels } }, { dimensions: [axis, "lat"], values: new Float32Array(8) });
    expect(listOf(8, isInside).map(Number)).toEqual([0, 0, 1, 1, 1, 1, 0, 0]);
    expect(inCore({ axes: {} }, { dimensions: ["lat"] })(0)).toBe(true);
  });
});

const cellsOn = (latitudeEdgesDeg, axes, widthDeg = 360, binsInBands = undefined) =>
  cellsOf(
    { axes, latitudeEdgesDeg, binWidthsDeg: latitudeEdgesDeg.slice(1).map(() => widthDeg), binsInBands },
    Object.keys(axes),
  );

describe("regions", () => {
  test("are the standard belts and layers unless others are named, within the globe and 150 km", () => {
    const spelt = (stretches) => stretches.map(({ from, to }) => `${from}:${to}`).join(" ");
    expect(spelt(averagingOf({}).regions)).toBe("-90:90 -20:20 20:60 -60:-20 60:90 -90:-60");
    expect(spelt(averagingOf({ regions: ["a=-90:90"], layers: ["0-150"] }).layers)).toBe("0:150000");
    for (const regions of ["a=-90.1:0", "a=0:90.1", "a=5:5"])
      expect(() => averagingOf({ regions })).toThrow("--regions");
    for (const layers of ["0-151", "5-5", "1-2,1-2"]) expect(() => averagingOf({ layers })).toThrow("--layers");
  });

  const sharesOf = (cells, layer = "0-10") =>
    domainsOf(cells, averagingOf({ regions: ["global"], layers: [layer] }))[0];

  test("weigh a level by the distance halfway to its neighbours, and a lone one by 500 m", () => {
    expectNear(sharesOf(cellsOn([-90, 90], { altitude: [2000, 3000, 6000] })).levels, [0.1, 0.2, 0.3]);
    expectNear(sharesOf(cellsOn([-90, 90], { altitude: [2000] })).levels, [0.05]);
    expect(sharesOf(cellsOn([-90, 90], { altitude: [20_000] })).layer).toBe("20km");
    expect(sharesOf(cellsOn([-90, 90], {}))).toMatchObject({ layer: "none", levels: [1] });
  });

  test("need half of their area on the grid, in longitude too, and half of that with values", () => {
    const sector = (widthDeg) => sharesOf(cellsOn([-90, 90], { lon: [0, 90] }, widthDeg))?.bands;
    expect([90, 89.9, 300].map(sector)).toEqual([[0.5], undefined, [1]]);
    const meanOf = (bands) =>
      domainMeans([1, 3, NONE, NONE], { longitudesDeg: [0, 90] }, [{ bands, levels: [0.5] }])[0];
    expect([meanOf([0.25, 0.25]), meanOf([0.25, 0.251])]).toEqual([
      { mean: 2, coverage: 0.125 },
      { mean: NONE, coverage: 0.125 },
    ]);
  });

  test.each([
    [0.2149, 0.0204, "+0.215 ± 0.040"],
    [-123.456, 0.001, "-123.5 ± 0.0"],
    [-0.001, 10, "0 ± 20"],
    [0.00123456, NONE, "+0.0012"],
    [0, 0, "0.0 ± 0.0"],
  ])("print %d ± %d with a 95 percent interval of two digits", (value, uncertainty, text) => {
    expect(withInterval({ value, uncertainty })).toBe(text);
  });
});

describe("a region's uncertainty", () => {
  /** All cells have the difference 1, and one error of each kind. Bands and levels count equally. */
  function uncertaintyOf(cells, statistical, sampling) {
    const [bands, levels] = [cells.binWidthsDeg, cells.levels].map(({ length }) => listOf(length, () => 1 / length));
    const filled = (value) => new Float32Array(bands.length * levels.length * cells.longitudesDeg.length).fill(value);
    const difference = { values: filled(1), statistical: filled(statistical), sampling: filled(sampling) };
    return regionalDifference(difference, cells, [{ bands, levels }])[0].uncertainty;
  }
  /** Of the mean of two values with unit errors and this correlation. */
  const ofTwo = (correlation) => Math.sqrt((1 + correlation) / 2);
  /** A degree of a great circle is 111.19493 km. */
  const weatherAt = (degrees) => Math.exp((-degrees * 111.19493) / 1000);

  test("has independent profiles in each band, and weather that is shared over 1,000 km", () => {
    const cells = cellsOn([10, 20, 50], {});
    const [own, weather] = [0.5 * ofTwo(0), 2 * ofTwo(weatherAt(20))];
    expectNear([uncertaintyOf(cells, 0.5, 0), uncertaintyOf(cells, 0.5, 2)], [own, Math.hypot(own, weather)], 6);
  });

  test("has the profiles that overlapping bins share, and their weather along the parallel", () => {
    const twoBins = (lon, widthDeg, binsInBands) => cellsOn([50, 70], { lon }, widthDeg, binsInBands);
    expectNear(uncertaintyOf(twoBins([175, -175], 40), 1, 0), ofTwo(0.75));
    expectNear(uncertaintyOf(twoBins([0, 160], 240), 1, 0), ofTwo((80 + 40) / 240));
    expectNear(uncertaintyOf(twoBins([175, -175], 10), 0, 1), ofTwo(weatherAt(5)), 6);
    const repeated = [
      [-179, -61],
      [-61, -60],
      [-60, 59],
    ].map((lon) => uncertaintyOf(twoBins(lon, 120, [3]), 1, 0));
    expectNear(repeated, [1, ofTwo(0), 1]);
  });

  test("takes levels as wholly correlated where it cannot tell", () => {
    expectNear(uncertaintyOf(cellsOn([0, 10], { altitude: [10_000, 11_000, 12_000] }), 3, 4), 5);
  });

  test("takes each cell's own error", () => {
    // Two levels of two bands of two separate bins. Each band's errors are 5/2 and 13/2, and 10/2 and 17/2.
    const statistical = singles(3, 4, 6, 8, 5, 12, 8, 15);
    const difference = { values: statistical, statistical, sampling: new Float32Array(8) };
    const cells = cellsOn([0, 10, 20], { altitude: [1000, 2000], lon: [0, 180] }, 180);
    const [{ uncertainty }] = regionalDifference(difference, cells, [{ bands: [0.5, 0.5], levels: [0.5, 0.5] }]);
    expectNear(uncertainty, Math.hypot(4.5, 6.75) / 2);
  });

  test("adds levels by their correlation", () => {
    // Two waves in latitude, 60° apart in phase.
    const cells = cellsOn(
      listOf(23, (i) => i),
      { altitude: [10_000, 11_000] },
    );
    const values = singles(
      ...[0, 60].flatMap((phase) => listOf(22, (band) => Math.sin(((90 * band + phase) * Math.PI) / 180))),
    );
    const difference = { values, statistical: values.map(() => 1), sampling: values.map(() => 0) };
    const domain = { bands: listOf(22, (band) => Number(band === 0)), levels: [0.5, 0.5] };
    expectNear(regionalDifference(difference, cells, [domain])[0].uncertainty, ofTwo(0.5), 6);
  });

  test("is that of the cells with values, and unknown if one of those has none", () => {
    const findings = (...statistical) =>
      regionalDifference(
        {
          values: singles(2, 5, NONE),
          statistical: singles(...statistical),
          sampling: singles(0, 0, NONE),
          systematic: singles(1, 4, NONE),
        },
        cellsOn([0, 10, 20, 30], {}),
        [{ bands: [0.5, 0.25, 0.25], levels: [1] }],
      ).flatMap(({ value, uncertainty }) => [value, uncertainty]);
    expectNear(findings(4.5, 12, NONE), [3, 5, 2, NONE]);
    expectNear(findings(4.5, NONE, NONE), [3, NONE, 2, NONE]);
  });

  /**
   * The levels are waves in latitude, a quarter turn from band to band, on a slope that must not count. Those whose
   * phases differ by an angle have its cosine as their correlation.
   */
  function correlationsOf(phasesDeg, bands = 22, lowestM = 8000) {
    const cells = cellsOn(
      listOf(bands + 1, (i) => i),
      { altitude: phasesDeg.map((_, k) => lowestM + 500 * k), lon: [0, 180] },
    );
    const scale = (cell) => 1 + (cell % 3);
    const values = phasesDeg
      .flatMap((phase) => listOf(2 * bands, (bin) => bin + 3 * Math.sin(((90 * (bin >> 1) + phase) * Math.PI) / 180)))
      .map((value, cell) => value * scale(cell));
    const [statistical, sampling] = [0.6, 0.8].map((part) => values.map((_, cell) => part * scale(cell)));
    return verticalCorrelation({ values, statistical, sampling }, cells);
  }

  test("finds the correlation between levels from 20 pairs above 8 km, until it falls to 0", () => {
    expectNear(correlationsOf([0, 60, 120, 180, 240, 300, 360]), [1, 0.5, 0]);
    expectNear(
      [correlationsOf([0, 60], 12), correlationsOf([0, 60], 11)],
      [
        [1, 0.5],
        [1, 1],
      ],
    );
    expectNear(correlationsOf([0, 60], 22, 7999), [1, 1]);
    expectNear(correlationsOf([0, 60, 120], 8), [1, 0.5, 0.5]);
  });
});

test("periods average with independent errors, and records spread with n − 1", () => {
  const trend = (value, uncertainty, more) => ({
    statistic: "trend",
    region: "a",
    layer: "b",
    value,
    uncertainty,
    coverage: 1,
    ...more,
  });
  expect(meansOverPeriods([trend(1, 6), trend(9, 1, { region: "c" }), trend(4, 8, { coverage: 0.5 })])).toMatchObject([
    { region: "a", value: 2.5, uncertainty: 5, coverage: 0.75 },
    { region: "c", value: 9, uncertainty: 1 },
  ]);
  const others = [{ region: "c" }, { step: 0 }, { statistic: "mean" }].map((more) => trend(50, 0, more));
  expect(spreadAmong([[trend(1), ...others], [trend(4)], [trend(7)]], "trend", "spread")).toMatchObject([
    { statistic: "spread", value: 3 },
  ]);
});

describe("a model", () => {
  test.each([
    [[-10, 10], 150],
    [[29, 40], 150],
    [[30, 40], 200],
    [[-70, -59], 200],
    [[-70, -60], 250],
  ])("without humidity serves the band %j from %d hPa up", (latitudeEdgesDeg, hPa) => {
    const serves = (quantity, level) => isAboveMoisture({ quantity, axis: "plev" }, level, { latitudeEdgesDeg }, 0);
    expect([hPa, hPa + 0.1].map((level) => serves("dry_temperature", level))).toEqual([true, false]);
    expect(["temperature", "bending_angle"].map((quantity) => serves(quantity, 900))).toEqual([true, false]);
  });

  test("is coarse for a level from 15 to 20 km that lies between two of its own over 1.5 km apart", () => {
    const isCoarse = (level, modelM, axis = "altitude") =>
      isCoarseFor({ axis, levels: [0, level] }, { pressuresHPa: modelM.map((z) => 1013.25 * Math.exp(-z / 7000)) });
    const levels = [14_999, 15_000, 20_000, 20_001];
    expect(levels.map((level) => isCoarse(level, [30_000, 10_000]))).toEqual([false, true, true, false]);
    expect([17_499, 17_501].map((z) => isCoarse(17_000, [z, 16_000]))).toEqual([false, true]);
    expect([16_999.5, 17_000.5].map((z) => isCoarse(17_000, [30_000, z, 10_000]))).toEqual([false, false]);
    expect(isCoarse(0, [17_100, 15_000], "none")).toBe(true);
  });
});
