// Exact bending angles up to 60 km, as COSMIC-1's files have them, and the faults that their top may have.
import { bendingFromRefractivity } from "../../src/science/physics/abel.js";
import { airOf, weather } from "./excess-phase.js";

const RADIUS_M = 6_371_000;

/** An event anywhere and in any season, with its `air`, unless that is given. */
export function exactAngles(random, { topKm = 60, receiver = "C001", statedRad, temperatureAt } = {}) {
  const [latitudeDeg, day] = [random.between(-88, 88), random.between(0, 365)];
  const season = Math.cos((2 * Math.PI * (day - 172)) / 365);
  const waves = { season, phase: random.between(0, 7), wavelength: random.between(8, 22) };
  const air = airOf(temperatureAt?.(latitudeDeg, day) ?? weather(latitudeDeg, waves), latitudeDeg);
  const impactParameterM = Float64Array.from({ length: 10 * topKm - 49 }, (_, k) => RADIUS_M + 5000 + 100 * k);
  const bending = {
    impactParameterM,
    angleRad: bendingFromRefractivity(air.altitudeM, air.refractivity, RADIUS_M, impactParameterM),
    errorRad: statedRad && impactParameterM.map(() => statedRad),
    curvatureRadiusM: RADIUS_M,
    undulationM: 0,
  };
  const place = { timeMs: Date.UTC(2007, 0, 1) + 864e5 * day, latitudeDeg, longitudeDeg: random.between(-180, 180) };
  return { event: { id: "simulated", ...place, qualityFlag: 0, receiver, processing: "", bending }, air };
}

/** Unit noise every 100 m, with the correlation exp(−Δ/L), or if `smooth`, exp(−Δ²/L²). */
export function correlatedNoise(random, count, lengthKm, smooth = false) {
  if (smooth) {
    const reach = Math.ceil(20 * lengthKm);
    const bell = Array.from({ length: 2 * reach + 1 }, (_, j) => Math.exp(-2 * ((j - reach) / (10 * lengthKm)) ** 2));
    const [white, size] = [Array.from({ length: count + 2 * reach }, random.normal), Math.hypot(...bell)];
    return Array.from({ length: count }, (_, k) => bell.reduce((sum, w, j) => sum + w * white[k + j], 0) / size);
  }
  const [kept, noise] = [Math.exp(-0.1 / lengthKm), [random.normal()]];
  while (noise.length < count) noise.push(kept * noise.at(-1) + Math.sqrt(1 - kept * kept) * random.normal());
  return noise;
}

/** A copy of the event, with `addedRad(km, index)` added to each angle. */
export function withAdded(event, addedRad) {
  const angleRad = event.bending.angleRad.map((angle, k) => angle + addedRad(5 + k / 10, k));
  return { ...event, bending: { ...event.bending, angleRad } };
}

/** 5 to 25 µrad of noise above 45 km, and the top 5 km shifted by −8 to +15 µrad. */
export function withNoisyTop(event, random, { lengthKm = 1, smooth = false, mostRad = 25e-6 } = {}) {
  const [sizeRad, shiftRad] = [random.between(5e-6, mostRad), random.between(-8e-6, 15e-6)];
  const noise = correlatedNoise(random, event.bending.angleRad.length, lengthKm, smooth);
  return withAdded(event, (km, k) => (km > 45 ? sizeRad * noise[k] : 0) + (km > 55 ? shiftRad : 0));
}
