import { describe, expect, test } from "vitest";
import { undulationM } from "../../../src/science/physics/geoid.js";
import { boxcar, withoutIonosphere } from "../../../src/science/retrieval/bending/ionosphere.js";
import { rejectOutliers } from "../../../src/science/retrieval/bending/outliers.js";
import { regularised } from "../../../src/science/retrieval/bending/smoothing.js";
import { emptyGrid } from "../../../src/science/retrieval/impact-grid.js";
import { MISSIONS } from "../../../src/science/retrieval/missions.js";
import { byCovariance, byHeuristic, byVariance } from "../../../src/science/retrieval/optimisation.js";
import { invert, observe, retrieveProfile } from "../../../src/science/retrieval/retrieve.js";
import { SCHEMES } from "../../../src/science/retrieval/schemes.js";
import { airOf, errorsOf, largest, randomEvent, seeded, simulateEvent, worstOf } from "../../support/excess-phase.js";

/** Gaussian elimination, which a positive definite matrix needs no pivoting for. */
function solveDense(rows, values) {
  const [a, x] = [rows.map((row) => Float64Array.from(row)), Float64Array.from(values)];
  for (let i = 0; i < x.length; i++) {
    for (let j = i + 1; j < x.length; j++) {
      const ratio = a[j][i] / a[i][i];
      for (let k = i; k < x.length; k++) a[j][k] -= ratio * a[i][k];
      x[j] -= ratio * x[i];
    }
  }
  for (let i = x.length - 1; i >= 0; i--) {
    for (let k = i + 1; k < x.length; k++) x[i] -= a[i][k] * x[k];
    x[i] /= a[i][i];
  }
  return x;
}

const exponentialGrid = (surface, scaleM) => emptyGrid().map((_, k) => surface * Math.exp((-100 * k) / scaleM));

describe("analytic answers", () => {
  test.each([0, 52, -88])(
    "an isothermal atmosphere at latitude %d comes back within 0.05 K, up to 50 km",
    (latitude) => {
      const { event, air } = simulateEvent({ latitude, air: airOf(() => 240, latitude) });
      const profile = retrieveProfile(event, { background: air });
      expect(profile.qualityFlag).toBe(0);
      expect(largest(errorsOf(profile, air, 3000, 50_000).kelvin)).toBeLessThan(0.05);
      // p = ρ·R·T, and in isothermal air the geopotential height is (R·T/g0)·ln(p0/p).
      const k = profile.altitudeM.indexOf(20_000);
      expect(profile.extras.dry_density_kg_m3[k] / ((100 * profile.values[2][k]) / (287.05 * 240))).toBeCloseTo(1, 3);
      const heightM = ((287.05 * 240) / 9.80665) * Math.log(1013 / profile.values[2][k]);
      expect(Math.abs(profile.extras.geopotential_height_m[k] - heightM)).toBeLessThan(1);
    },
  );

  test.each(["plain", "smoothed"])("a first-order ionosphere cancels in the %s form", (form) => {
    const [neutral, carriers] = [exponentialGrid(0.02, 7000), [1575.42e6, 1176.45e6]];
    // A straight line, which neither the boxcar nor the extrapolation below 15 km changes.
    const bent = carriers.map((hertz) => neutral.map((angle, k) => angle + (1e14 + 2e10 * k) / hertz ** 2));
    const { angleRad, flag } = withoutIonosphere(bent, carriers, form, MISSIONS.generic);
    expect(flag).toBe(0);
    expect(largest([...angleRad].map((angle, k) => angle - neutral[k]))).toBeLessThan(1e-15);
  });

  test("a shift of the impact parameters, as horizontal gradients cause, is no fault, and cancels to first order", () => {
    const carriers = [1575.42e6, 1227.6e6];
    const shifted = carriers.map((hertz) =>
      exponentialGrid(0.027 * Math.exp((300 / 7000) * (carriers[0] / hertz) ** 2), 7000),
    );
    const { angleRad, flag } = withoutIonosphere(shifted, carriers, "smoothed", MISSIONS.generic);
    expect(flag).toBe(0);
    expect(angleRad[170] / exponentialGrid(0.027, 7000)[170]).toBeCloseTo(1, 2);
  });

  test("from excess phase, 100 µrad of ionosphere leave under 0.01 µrad", () => {
    const [without, through] = [0, 1e-4].map((ionosphere) => observe(simulateEvent({ ionosphere }).event).angleRad);
    expect(largest([...without.subarray(550, 950)].map((angle, k) => angle - through[550 + k]))).toBeLessThan(1e-8);
  });

  test("the optimisation equals the dense formula 4.1, across a gap and above the last observation", () => {
    const [random, backgroundRad] = [seeded(3), exponentialGrid(0.02, 7200)];
    const observedRad = exponentialGrid(0.023, 7000).map((angle) => angle + 2e-6 * random.normal());
    observedRad.fill(Number.NaN, 520, 555).fill(Number.NaN, 700);
    const seen = [...observedRad.keys()].filter((k) => k >= 300 && !Number.isNaN(observedRad[k]));
    const b = (i, j) => 0.15 ** 2 * backgroundRad[i] * backgroundRad[j] * Math.exp(-Math.abs(i - j) / 60);
    const o = (i, j) => 4e-12 * Math.exp(-Math.abs(i - j) / 10);
    const weights = solveDense(
      seen.map((i) => seen.map((j) => b(i, j) + o(i, j))),
      seen.map((k) => observedRad[k] - backgroundRad[k]),
    );
    const dense = (k) =>
      k < 300 ? observedRad[k] : seen.reduce((sum, j, n) => sum + b(k, j) * weights[n], backgroundRad[k]);
    const { angleRad } = byCovariance({ observedRad, backgroundRad, observationErrorRad: 2e-6, backgroundError: 0.15 });
    expect(largest([...angleRad].map((angle, k) => angle / dense(k) - 1))).toBeLessThan(1e-9);
  });

  test("equations 4.2 and 4.3, and the height at which the weights are equal", () => {
    const backgroundRad = exponentialGrid(0.02, 7000);
    // At 50 km both errors are 0.2 of the background, and the departure is 0.6 of it.
    const observationErrorRad = 0.2 * backgroundRad[500] * 1.000001;
    const sources = {
      observedRad: backgroundRad.map((angle) => 1.6 * angle),
      backgroundRad,
      observationErrorRad,
      backgroundError: 0.2,
    };
    expect(byVariance(sources).angleRad[500] / backgroundRad[500]).toBeCloseTo(1 + 0.6 / 2, 5);
    expect(byVariance(sources).halfWeightM).toBe(50_000);
    expect(byHeuristic(sources).angleRad[500] / backgroundRad[500]).toBeCloseTo(1 + 0.6 / 4, 9);
  });

  test("the smoother solves (I + 1e5·DᵀD)·x = y at 50 Hz", () => {
    const random = seeded(5);
    const timeS = Float64Array.from({ length: 80 }, (_, k) => k / 50);
    const phaseM = timeS.map((t) => Math.exp(t) + 0.01 * random.normal());
    const d = (row, column) => [-1, 3, -3, 1][column - row] ?? 0;
    const indices = [...timeS.keys()];
    const matrix = indices.map((i) =>
      indices.map((j) => indices.slice(3).reduce((sum, r) => sum + 1e5 * d(r - 3, i) * d(r - 3, j), +(i === j))),
    );
    const dense = solveDense(matrix, phaseM);
    expect(largest([...regularised(timeS, phaseM, 0.02)].map((value, k) => value - dense[k]))).toBeLessThan(1e-7);
  });

  test("the 3σ test finds a centimetre in a second over which the phase grows by metres", () => {
    const timeS = Float64Array.from({ length: 100 }, (_, k) => k / 50);
    const clean = timeS.map((t) => 20 * t + t * t);
    const phaseM = clean.with(70, clean[70] + 0.01);
    rejectOutliers(timeS, phaseM, 0.02);
    expect(largest([...phaseM].map((value, k) => value - clean[k]))).toBeLessThan(0.0005);
  });
});

describe("cases that other programs got wrong", () => {
  test("fills in a filter: every value is 220 or missing", () => {
    expect([...boxcar(Float64Array.of(220, 220, Number.NaN, 220, 220), 5)]).toEqual([220, 220, Number.NaN, 220, 220]);
  });

  test("the geoid is subtracted, and once only: a tangent radius of 6,381,000 m is 9,950 m above sea level", () => {
    // In this exponential atmosphere N is 100 at that radius.
    const [H, x0] = [7000, 6_381_000 * 1.0001];
    const impactParameterM = Float64Array.from({ length: 2000 }, (_, k) => 6_375_000 + 50 * k);
    const angleRad = impactParameterM.map(
      (a) => Math.log(1.0001) * Math.exp((x0 - a) / H) * Math.sqrt((2 * Math.PI * a) / H) * (1 - H / (8 * a)),
    );
    const bending = { impactParameterM, angleRad, curvatureRadiusM: 6_371_000, undulationM: 50 };
    const { altitudeM, values } = retrieveProfile({
      id: "",
      timeMs: 0,
      latitudeDeg: 0,
      longitudeDeg: 0,
      qualityFlag: 0,
      receiver: "",
      processing: "",
      bending,
    });
    const k = altitudeM.indexOf(9900);
    expect(
      Math.abs(9900 + (100 * Math.log(values[1][k] / 100)) / Math.log(values[1][k] / values[1][k + 1]) - 9950),
    ).toBeLessThan(0.5);
  });

  test("over the geoid's deepest hollow, the place, the time and the heights are right", () => {
    const timeMs = Date.UTC(2008, 1, 29, 23, 59, 50);
    const { event, air } = simulateEvent({ latitude: 4.7, longitude: 78.8, timeMs, rising: true });
    const profile = retrieveProfile(event, { background: air });
    expect(undulationM(4.7, 78.8)).toBeLessThan(-106);
    expect(profile).toMatchObject({
      timeMs,
      direction: "rising",
      latitudeDeg: expect.closeTo(4.7, 3),
      longitudeDeg: expect.closeTo(78.8, 3),
    });
    expect(largest(errorsOf(profile, air).percent)).toBeLessThan(0.02);
  });
});

test.each([10, 100, 1000])("a sampling rate of %d Hz gives the same air", (rateHz) => {
  const { event, air } = simulateEvent({ rateHz, carriers: [1575.42e6, 1207.14e6] });
  const profile = retrieveProfile(event, { background: air });
  expect(profile.qualityFlag).toBe(0);
  expect(largest(errorsOf(profile, air).kelvin)).toBeLessThan(0.05);
});

describe("simulated events at any latitude and season, with 1 and 2 mm of noise", () => {
  const events = Array.from({ length: 60 }, (_, seed) => randomEvent(seed)).map(({ event, air }) => ({
    air,
    observation: observe(event),
  }));
  const scores = (settingsFor) => {
    const profiles = events.map(({ observation, air }) => invert(observation, settingsFor(air)));
    const errors = profiles.map((profile, i) => errorsOf(profile, events[i].air));
    const [kelvin, percent] = ["kelvin", "percent"].map((key) => worstOf(errors.map((error) => error[key])));
    return {
      kelvin,
      percent,
      flags: new Set(profiles.map(({ qualityFlag }) => qualityFlag)),
      processing: profiles[0].processing,
    };
  };

  test("from 10 to 30 km the bias is under 0.3 K and 0.05 %, the spread under 0.5 K, and none is flagged", () => {
    const { kelvin, percent, flags, processing } = scores(() => ({}));
    expect(kelvin.bias).toBeLessThan(0.3);
    expect(kelvin.spread).toBeLessThan(0.5);
    expect(percent.bias).toBeLessThan(0.05);
    expect([...flags]).toEqual([0]);
    expect(processing).toBe("champclim igam-msis with background NRLMSISE-00");
  });

  test("the true background leaves no bias beyond the noise of the mean", () => {
    const { kelvin } = scores((background) => ({ background }));
    expect(kelvin.bias).toBeLessThan((3.5 * kelvin.spread) / Math.sqrt(events.length));
  });

  test("the schemes rank as in the thesis: search beats none, and no optimisation is worse than either", () => {
    const rms = Object.fromEntries(
      SCHEMES.map((scheme) => [
        scheme,
        Math.hypot(...Object.values(scores(() => ({ scheme, uncertainty: false })).kelvin)),
      ]),
    );
    expect(rms.modern).toBe(Math.min(...Object.values(rms)));
    expect(rms["igam-search"]).toBeLessThan(rms["igam-basic"]);
    expect(rms["igam-enhanced"]).toBeLessThan(rms["igam-basic"]);
    expect(rms["igam-basic"]).toBeLessThan(rms["inverse-variance"]);
    expect(rms["inverse-variance"]).toBeLessThan(rms.heuristic);
    expect(rms.exponential).toBeGreaterThan(rms["igam-basic"]);
  });
});
