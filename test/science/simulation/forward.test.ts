import { readdirSync, readFileSync } from "node:fs";
import { mean, sampleStandardDeviation } from "simple-statistics";
import { describe, expect, test } from "vitest";
import { loadMission } from "../../../src/io/definitions/orbits-file.js";
import { retrieveProfile } from "../../../src/science/retrieval/retrieve.js";
import { NODES_M, trueProfile } from "../../../src/science/simulation/air.js";
import { upAt } from "../../../src/science/simulation/earth.js";
import { linkOf, propagate } from "../../../src/science/simulation/forward.js";
import { Ionosphere } from "../../../src/science/simulation/ionosphere.js";
import { Medium } from "../../../src/science/simulation/medium.js";
import { MODEL_LEVELS_M, modelAir } from "../../../src/science/simulation/model-air.js";
import { findOccultations, thinned } from "../../../src/science/simulation/occultations.js";
import { Random } from "../../../src/science/simulation/random.js";
import { traceRay } from "../../../src/science/simulation/ray.js";
import { RECEIVERS, received } from "../../../src/science/simulation/receivers.js";
import { airOf, scenarioOf } from "../../../src/science/simulation/scenario.js";
import { smoothAir } from "../../../src/science/simulation/smooth-air.js";
import { inRepository } from "../../support/products.js";

const A = 6_378_137;
const L1 = 1575.42e6;
const airWith = (refractivityAt) => ({
  logRefractivity: Float64Array.from(NODES_M, (z) => Math.log(refractivityAt(z))),
  groundM: 0,
});
const exponential = airWith((z) => 300 * Math.exp(-z / 7000));
const dayOf = (mission, date) =>
  findOccultations(mission, { startMs: Date.parse(date), endMs: Date.parse(date) + 86_400_000 });
const cosmic = loadMission("cosmic");
const events = dayOf(cosmic, "2003-07-01");
const tropicalNoon = events.find((e) => Math.abs(e.latitudeDeg) < 15 && Math.abs(e.localTimeH - 13) < 1);
const vectorAt = (values, i) => [...values.subarray(3 * i, 3 * i + 3)];
const rangeAt = ({ receiverOrbit, transmitterOrbit }, i) =>
  Math.hypot(...vectorAt(receiverOrbit.positionM, i).map((x, k) => x - transmitterOrbit.positionM[3 * i + k]));

describe("a ray", () => {
  test.each([1000, 10_000, 30_000, 70_000])("with its lowest point at %i m bends as Snell's law has it", (lowestM) => {
    // Over the equator the ellipsoid is a circle, so the bending is an integral over the radius: r = r₀ + u².
    const n = (r) => 1 + 300e-6 * Math.exp(-(r - A) / 7000);
    const impactM = (A + lowestM) * n(A + lowestM);
    let expected = 0;
    for (let u = 0.25; u < 500; u += 0.5) {
      const r = A + lowestM + u * u;
      expected += (2 * impactM * (1 - 1 / n(r)) * u) / 7000 / Math.sqrt((n(r) * r) ** 2 - impactM ** 2);
    }
    const medium = new Medium({ air: exponential, forward: [0, 1, 0], undulationM: 0 }, L1);
    const { heading } = traceRay(medium, [impactM, -3e6, 0], [0, 1, 0]);
    expect(Math.abs(Math.atan2(-heading[0], heading[1]) / expected - 1)).toBeLessThan(1e-4);
  });

  test("that meets the ground is no ray", () => {
    const medium = new Medium({ air: exponential, forward: [0, 1, 0], undulationM: 0 }, L1);
    expect(traceRay(medium, [A + 1000, -3e6, 0], [0, 1, 0])).toBeUndefined();
  });

  test.each([5000, 40_000, 105_000, 280_000, 700_000])(
    "is pulled along the gradient of the index at %i m",
    (heightM) => {
      const { grazingM, forward } = linkOf(cosmic, tropicalNoon);
      const ionosphere = new Ionosphere(210, tropicalNoon.timeMs);
      const medium = new Medium(
        { ...airOf(scenarioOf(cosmic, tropicalNoon, true)), forward, undulationM: 30, ionosphere },
        L1,
      );
      const at = grazingM.map((x, i) => x * (1 + heightM / A) + 1e5 * forward[i]);
      const excess = (direction, stepM) => {
        medium.evaluate(...at.map((x, i) => x + stepM * direction[i]));
        return medium.excess;
      };
      // The level gradients are a thousandth of the vertical one, so they are tested by themselves.
      const level = [-at[1], at[0], 0].map((x) => x / Math.hypot(at[0], at[1]));
      for (const direction of [level, forward, [0, 0, 1]]) {
        const expected = (excess(direction, 1) - excess(direction, -1)) / 4;
        excess(direction, 0);
        expect(direction.reduce((sum, x, i) => sum + x * medium.force[i], 0) / expected).toBeCloseTo(1, 3);
      }
    },
  );
});

describe("the ionosphere", () => {
  // At this time it is 14:00 on the meridian of the magnetic pole, where the magnetic equator is at 10.5° S.
  const timeMs = Date.parse("2003-09-23T18:47:00Z");
  const content = (latitudeDeg, longitudeDeg, f107 = 140) =>
    new Ionosphere(f107, timeMs).verticalContent(upAt({ latitudeDeg, longitudeDeg }, timeMs));

  test("has crests beside the magnetic equator by day, little by night, and more with an active Sun", () => {
    for (const crest of [4.5, -25.5]) expect(content(crest, -71.7)).toBeGreaterThan(1.3 * content(-10.5, -71.7));
    expect(content(4.5, 108.3)).toBeLessThan(content(4.5, -71.7) / 5);
    expect(content(45, -71.7, 210)).toBeGreaterThan(3 * content(45, -71.7, 70));
  });

  test("advances each carrier by 40.3 TEC / f²", () => {
    const record = propagate(cosmic, tropicalNoon, { air: exponential, f107: 70 });
    const top = tropicalNoon.direction === "setting" ? 0 : record.timeS.length - 1;
    const [from, to] = [record.receiverOrbit, record.transmitterOrbit].map(({ positionM }) => vectorAt(positionM, top));
    const ionosphere = new Ionosphere(70, tropicalNoon.timeMs);
    let electrons = 0;
    for (let s = 1000; s < 1.5e7; s += 2000) {
      const point = from.map((x, i) => x + ((to[i] - x) * s) / rangeAt(record, top));
      const r = Math.hypot(...point);
      ionosphere.evaluate(r - A * (1 - (point[2] / r) ** 2 / 298.257), ...point.map((x) => x / r));
      electrons += 2000 * ionosphere.density;
    }
    for (const { frequencyHz, excessPhaseM } of record.signals) {
      expect(excessPhaseM[top]).toBeLessThan(-10);
      expect(excessPhaseM[top] / ((-40.308 * electrons) / frequencyHz ** 2)).toBeCloseTo(1, 2);
    }
  });
});

describe("the truth", () => {
  test("of isothermal air is its temperature", () => {
    // Under inverse-square gravity, pressure falls exponentially in g R z / (R + z).
    const radiusM = A / 1.006803;
    const air = airWith((z) => 300 * Math.exp((-9.7803253359 * radiusM * z) / (radiusM + z) / (287.05 * 240)));
    const { altitudeM, dryTemperatureK } = trueProfile(air, 0);
    for (const z of [0, 10_000, 30_000, 60_000]) expect(dryTemperatureK[altitudeM.indexOf(z)]).toBeCloseTo(240, 3);
  });

  test("of a model's column is the model's, whatever is joined on above it", () => {
    const winter = trueProfile(smoothAir({ latitudeDeg: -70, longitudeDeg: 0 }, Date.UTC(2003, 6)), 10);
    const cut = (values) =>
      Float64Array.from(MODEL_LEVELS_M, (z, k) => (z >= 1000 && z <= 30_000 ? values[k] : Number.NaN));
    const column = { refractivity: cut(winter.refractivity), dryTemperatureK: cut(winter.dryTemperatureK) };
    const air = modelAir(column, { latitudeDeg: 10, longitudeDeg: 0 }, 0);
    const { altitudeM, dryTemperatureK } = trueProfile(air, 10);
    expect(air.groundM).toBe(1000);
    for (const z of [5000, 15_000, 29_000]) {
      expect(dryTemperatureK[altitudeM.indexOf(z)]).toBeCloseTo(winter.dryTemperatureK[z / 200], 1);
    }
    expect(
      modelAir({ ...column, refractivity: column.refractivity.map(() => Number.NaN) }, tropicalNoon, 0),
    ).toBeUndefined();
  });

  test("and the rays owe nothing to the retrieval's integrals", () => {
    const sources = readdirSync(inRepository("src/science/simulation")).map((name) =>
      readFileSync(inRepository(`src/science/simulation/${name}`), "utf8"),
    );
    const imports = sources.flatMap(
      (text) => text.match(/(?<=from "\.\.\/)(retrieval\/[\w-]+|physics\/(abel|hydrostatic))/g) ?? [],
    );
    expect(new Set(imports)).toEqual(new Set(["retrieval/event"]));
  });
});

test.each([
  ["champ", "2003-01-15"],
  ["metop", "2020-04-01"],
  ["cosmic", "2007-07-15"],
])("noise-free events of %s come back within 0.1 K from 5 to 30 km, given the true background", (name, date) => {
  const mission = loadMission(name);
  const day = dayOf(mission, date);
  // The hardest are those in moist air whose tangent point drifts fastest to the side.
  const sideways = day.filter((e) => Math.abs(e.latitudeDeg) < 40).sort((a, b) => b.offAxisDeg - a.offAxisDeg);
  for (const event of [...thinned(day, 4), ...sideways.slice(0, 4)]) {
    const air = smoothAir(event, event.timeMs);
    const truth = trueProfile(air, event.latitudeDeg);
    const profile = retrieveProfile(propagate(mission, event, { air }), { background: truth });
    expect(profile.direction).toBe(event.direction);
    expect(Math.abs(profile.timeMs - event.timeMs)).toBeLessThan(100);
    expect(profile.latitudeDeg).toBeCloseTo(event.latitudeDeg, 1);
    expect(profile.longitudeDeg).toBeCloseTo(event.longitudeDeg, 1);
    for (let z = 5000; z <= 30_000; z += 200) {
      const error = profile.values[0][profile.altitudeM.indexOf(z)] - truth.dryTemperatureK[z / 200];
      expect(Math.abs(error), `${event.latitudeDeg}°, ${z} m`).toBeLessThan(0.1);
    }
  }
});

test("the corners of a model's layers put no noise into the phase, however far the ray goes on in the ionosphere", () => {
  const smooth = smoothAir(tropicalNoon, tropicalNoon.timeMs).logRefractivity;
  const layered = smooth.map((value, k) =>
    k % 5 === 0 || k > 750
      ? value
      : smooth[k - (k % 5)] + ((smooth[k - (k % 5) + 5] - smooth[k - (k % 5)]) * (k % 5)) / 5,
  );
  const air = { logRefractivity: layered, groundM: 0 };
  const truth = trueProfile(air, tropicalNoon.latitudeDeg);
  const profile = retrieveProfile(propagate(cosmic, tropicalNoon, { air, f107: 70 }), { background: truth });
  for (let z = 5000; z <= 25_000; z += 200) {
    expect(Math.abs(profile.values[0][profile.altitudeM.indexOf(z)] - truth.dryTemperatureK[z / 200])).toBeLessThan(
      0.3,
    );
  }
});

test("under a duct, the record ends above it", () => {
  const ducted = airWith((z) => 300 * Math.exp(-z / 7000) + 60 * (1 - Math.tanh((z - 3000) / 150)));
  const profile = retrieveProfile(propagate(cosmic, tropicalNoon, { air: ducted }));
  expect(profile.altitudeM[0]).toBeGreaterThan(2800);
  expect(profile.altitudeM[0]).toBeLessThan(4500);
  expect(profile.values[1][profile.altitudeM.indexOf(6000)] / (300 * Math.exp(-6 / 7))).toBeCloseTo(1, 3);
});

describe("a receiver", () => {
  const setting = events.find(({ direction }) => direction === "setting");
  const clean = propagate(cosmic, setting, { air: exponential });
  const none = { clock: 0, positionM: 0, velocityMS: 0, multipathM: 0, multipathPeriodS: 100 };
  const only = (errors, seed = 1) =>
    received(clean, { signalToNoise: [1e12, 1e12], errors: { ...none, ...errors } }, new Random(seed));
  const added = (record, carrier = 0) =>
    [...record.signals[carrier].excessPhaseM].map((x, i) => x - clean.signals[carrier].excessPhaseM[i]);

  test("has thermal noise of λ √rate / (2π SNR), and more where the rays spread", () => {
    const record = received(clean, { ...RECEIVERS.gras, errors: none }, new Random(1));
    expect(sampleStandardDeviation(added(record).slice(0, 1000)) / 0.000428).toBeCloseTo(1, 1);
    expect(sampleStandardDeviation(added(record, 1).slice(0, 1000)) / 0.001374).toBeCloseTo(1, 1);
    expect(sampleStandardDeviation(added(record).slice(-200))).toBeGreaterThan(2 * 0.000428);
  });

  test("has a clock of the stated Allan deviation, the same on both carriers", () => {
    const steps = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10].flatMap((seed) => {
      const seconds = added(only({ clock: 1e-12 }, seed)).filter((_, i) => i % 50 === 0);
      return seconds.slice(2).map((x, i) => ((x - 2 * seconds[i + 1] + seconds[i]) / 299_792_458) ** 2 / 2);
    });
    expect(Math.abs(Math.sqrt(mean(steps)) / 1e-12 - 1)).toBeLessThan(0.12);
    expect(added(only({ clock: 1e-12 }), 1)[900]).toBeCloseTo(added(only({ clock: 1e-12 }))[900], 9);
  });

  test("with a wrong orbit still measures the true path", () => {
    const record = only({ positionM: 1, velocityMS: 0.001 });
    expect(Math.abs(added(record)[2000])).toBeGreaterThan(0.01);
    expect(added(record)[2000] + rangeAt(record, 2000)).toBeCloseTo(rangeAt(clean, 2000), 6);
  });

  test("has a reflection of the stated size", () => {
    expect(Math.max(...added(only({ multipathM: 0.002 })).map(Math.abs))).toBeCloseTo(0.002, 5);
  });
});
