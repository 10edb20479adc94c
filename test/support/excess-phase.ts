// Simulated occultations for the retrieval's tests. The phase is the optical path of the ray that joins the satellites,
// not an integrated Doppler shift, so it shares no geometry with the retrieval.
import { bendingFromRefractivity } from "../../src/science/physics/abel.js";
import { undulationM } from "../../src/science/physics/geoid.js";

const [A, E2, GM, DEGREE] = [6378137, 0.00669437999013, 3.986004418e14, Math.PI / 180];
const STEP_M = 100;
const dot = (u, v) => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
const mix = (a, u, b, v) => [a * u[0] + b * v[0], a * u[1] + b * v[1], a * u[2] + b * v[2]];
const cross = (u, v) => [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
const norm = (u) => Math.sqrt(dot(u, u));

/** Uniform numbers from a seed, with `.normal()` and `.between(low, high)`. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 2654435761);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let t = Math.imul(state ^ (state >>> 15), state | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  };
  next.normal = () => Math.sqrt(-2 * Math.log(1 - next())) * Math.cos(2 * Math.PI * next());
  next.between = (low, high) => low + (high - low) * next();
  return next;
}

/** Temperature against altitude in km: layers with rounded corners, a season that peaks at the poles, and a wave. */
export function weather(latitude, { season = 0, wave = 3, phase = 0, wavelength = 15 } = {}) {
  const s = Math.sin(latitude * DEGREE);
  const ramp = (x) => 0.7 * Math.log1p(Math.exp(x / 0.7));
  const tropopause = 16 - 7 * s * s;
  const corners = [
    [tropopause, 5.5 + 1.6 * (1 - s * s)],
    [24, 1.7 - 1.6 * (1 - s * s) + 0.5],
    [48, -4.3],
    [86, 4.1],
    [110, 8],
  ];
  return (km) =>
    corners.reduce((t, [at, turn]) => t + turn * ramp(km - at), 295 - 30 * s * s - 5.5 * km) +
    season * s * (15 * Math.exp(-(((km - 35) / 20) ** 2)) - 25 * Math.exp(-(((km - 80) / 12) ** 2))) +
    wave * Math.min(1, km / 25) * Math.sin((2 * Math.PI * km) / wavelength + phase);
}

/** Dry air every 100 m up to 150 km. */
export function airOf(temperatureAt, latitude) {
  const s2 = Math.sin(latitude * DEGREE) ** 2;
  const gravity = (z) =>
    9.780327 *
    (1 + 0.0053024 * s2 - 0.0000232 * s2 * (1 - s2)) *
    (1 - (3.1571e-7 - 2.1e-9 * s2) * z + 7.37e-14 * z * z);
  const altitudeM = Float64Array.from({ length: 1501 }, (_, k) => k * STEP_M);
  const temperatureK = altitudeM.map((z) => temperatureAt(z / 1000));
  let pressure = 1013;
  const refractivity = altitudeM.map((z, k) => {
    if (k > 0) pressure *= Math.exp((-gravity(z - 50) * STEP_M) / (287.05 * temperatureAt((z - 50) / 1000)));
    return (77.6 * pressure) / temperatureK[k];
  });
  return { altitudeM, temperatureK, refractivity };
}

/**
 * An orbit through `position`, heading `heading` radians from `forward`. It gives position and velocity. With an
 * `eccentricity` its radius swings by that share, and grows fastest at that position.
 */
function circle(position, forward, heading, eccentricity = 0) {
  const radius = norm(position);
  const side = cross(position, forward);
  const across = mix(1 / norm(side), side, 0, side);
  const along = mix(Math.cos(heading), cross(across, position), radius * Math.sin(heading), across);
  const rate = Math.sqrt(GM / radius ** 3);
  return (t) => {
    const [cos, sin] = [Math.cos(rate * t), Math.sin(rate * t)];
    const [r, v] = [mix(cos, position, sin, along), mix(-rate * sin, position, rate * cos, along)];
    return [mix(1, r, eccentricity * sin, r), mix(1 + eccentricity * sin, v, eccentricity * rate * cos, r)];
  };
}

/** The excess phase between two places, for angles that are linear between impact parameters 100 m apart. */
function tracer(lowest, angles) {
  const above = new Float64Array(angles.length);
  for (let k = angles.length - 2; k >= 0; k--) above[k] = above[k + 1] + (STEP_M * (angles[k] + angles[k + 1])) / 2;
  let a = 0;
  return (leo, gps) => {
    const [r, s, distance] = [norm(leo), norm(gps), norm(mix(1, leo, -1, gps))];
    const between = Math.acos(dot(leo, gps) / (r * s));
    a ||= norm(cross(leo, gps)) / distance;
    for (let step = 0; ; step++) {
      const k = Math.min(Math.max(Math.floor((a - lowest) / STEP_M), 0), angles.length - 2);
      const slope = (angles[k + 1] - angles[k]) / STEP_M;
      const rise = a - lowest - k * STEP_M;
      const angle = angles[k] + slope * rise;
      const [rLeg, sLeg] = [Math.sqrt(r * r - a * a), Math.sqrt(s * s - a * a)];
      const turned = between - Math.acos(a / r) - Math.acos(a / s);
      // The path is stationary in a, so a small miss does not show.
      if (Math.abs(turned - angle) < 1e-9 || step > 30) {
        return a < lowest
          ? Number.NaN
          : rLeg + sLeg + a * turned + above[k] - (rise * (angles[k] + angle)) / 2 - distance;
      }
      a -= (turned - angle) / (1 / rLeg + 1 / sLeg - Math.min(slope, 0));
    }
  };
}

/**
 * An event whose straight line grazes the ellipsoid at `timeMs`, with its `air`. `ionosphere` is the first frequency's
 * ionospheric bending at 60 km, and `noise` that of the two phases in metres. It spans 42 s above the grazing, and `afterS` below.
 */
export function simulateEvent(options = {}) {
  const { latitude = 45, longitude = 10, azimuth = 30, timeMs = Date.UTC(2007, 6, 1, 12), rising = false } = options;
  const { rateHz = 50, carriers = [1575.42e6, 1227.6e6], ionosphere = 3e-5, receiver = "C001" } = options;
  const { eccentricity = 0, afterS = 22 } = options;
  const air = options.air ?? airOf(weather(latitude), latitude);
  const sidereal = 280.46061837 + (360.98564736629 * (timeMs - Date.UTC(2000, 0, 1, 12))) / 864e5;
  const [phi, lambda] = [latitude * DEGREE, ((longitude + sidereal) % 360) * DEGREE];
  const up = [Math.cos(phi) * Math.cos(lambda), Math.cos(phi) * Math.sin(lambda), Math.sin(phi)];
  const east = [-Math.sin(lambda), Math.cos(lambda), 0];
  const line = mix(Math.cos(azimuth * DEGREE), cross(up, east), Math.sin(azimuth * DEGREE), east);
  const prime = A / Math.sqrt(1 - E2 * up[2] ** 2);
  const point = [prime * up[0], prime * up[1], prime * (1 - E2) * up[2]];
  const meridian = (prime ** 3 * (1 - E2)) / A ** 2;
  const radius = 1 / (Math.cos(azimuth * DEGREE) ** 2 / meridian + Math.sin(azimuth * DEGREE) ** 2 / prime);
  const centre = mix(1, point, -radius, up);
  const seaLevel = radius + undulationM(latitude, longitude);
  const [leoAt, gpsAt] = [mix(1, point, 3.2e6, line), mix(1, point, -25.8e6, line)];
  const orbits = [
    circle(leoAt, line, 0.35 + (rising ? Math.PI : 0), eccentricity),
    circle(gpsAt, line, 1, eccentricity),
  ];

  const impact = Float64Array.from({ length: 1450 }, (_, k) => seaLevel + 2500 + k * STEP_M);
  const neutral = bendingFromRefractivity(air.altitudeM, air.refractivity, seaLevel, impact);
  const tracers = carriers.map((hertz) => {
    const plasma = (a) => ionosphere * (1575.42e6 / hertz) ** 2 * Math.exp((a - seaLevel - 60e3) / 120e3);
    return tracer(
      impact[0],
      neutral.map((angle, k) => angle + plasma(impact[k])),
    );
  });
  const count = (42 + afterS) * rateHz;
  const tracks = orbits.map(() => ({
    positionM: new Float64Array(3 * count),
    velocityMS: new Float64Array(3 * count),
  }));
  const signals = carriers.map((frequencyHz) => ({ frequencyHz, excessPhaseM: new Float64Array(count) }));
  const startS = rising ? -afterS : -42;
  for (let n = 0; n < count; n++) {
    const i = rising ? count - 1 - n : n;
    const [leo, gps] = orbits.map((orbit, j) => {
      const [position, velocity] = orbit(startS + i / rateHz);
      tracks[j].positionM.set(position, 3 * i);
      tracks[j].velocityMS.set(velocity, 3 * i);
      return mix(1, position, -1, centre);
    });
    for (const j of [0, 1]) signals[j].excessPhaseM[i] = tracers[j](leo, gps);
  }
  const event = {
    ...{ id: "simulated", receiver, transmitter: "G07", processing: "", simulated: true, signals },
    startMs: timeMs + 1000 * startS,
    timeS: Float64Array.from({ length: count }, (_, i) => i / rateHz),
    receiverOrbit: tracks[0],
    transmitterOrbit: tracks[1],
  };
  return {
    event: options.noise ? withNoise(event, seeded(options.seed ?? 1), options.noise) : event,
    air,
    orbits,
    centre,
    seaLevel,
  };
}

/** A copy of the event with white noise on its phases. */
export function withNoise(event, random, noiseM = [0.001, 0.002]) {
  const signals = event.signals.map((signal, j) => ({
    ...signal,
    excessPhaseM: signal.excessPhaseM.map((phase) => phase + noiseM[j] * random.normal()),
  }));
  return { ...event, signals };
}

/** An event anywhere, in any season, rising or setting. */
export function randomEvent(seed, options = {}) {
  const random = seeded(seed);
  const [latitude, day] = [random.between(-88, 88), random.between(0, 365)];
  const season = (options.seasons ?? 1) * Math.cos((2 * Math.PI * (day - 172)) / 365);
  const temperatureAt = weather(latitude, { season, phase: random.between(0, 7), wavelength: random.between(8, 22) });
  return simulateEvent({
    ...{ latitude, longitude: random.between(-180, 180), azimuth: random.between(0, 360), rising: random() < 0.5 },
    ...{ timeMs: Date.UTC(2007, 0, 1) + 1000 * Math.round(day * 86400), ionosphere: random.between(5e-6, 8e-5) },
    ...{ air: airOf(temperatureAt, latitude), noise: [0.001, 0.002], seed, ...options },
  });
}

/** Retrieved less true, at each level of a span: dry temperature in K and refractivity in percent. */
export function errorsOf(profile, air, lowM = 10_000, highM = 30_000) {
  const levels = [...profile.altitudeM.keys()].filter(
    (k) => profile.altitudeM[k] >= lowM && profile.altitudeM[k] <= highM,
  );
  const at = (k) => profile.altitudeM[k] / STEP_M;
  return {
    kelvin: levels.map((k) => profile.values[0][k] - air.temperatureK[at(k)]),
    percent: levels.map((k) => 100 * (profile.values[1][k] / air.refractivity[at(k)] - 1)),
  };
}

export const largest = (values) =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), values.length ? 0 : Number.NaN);

/** Over the levels, the largest mean and standard deviation of some profiles' errors. */
export function worstOf(rows) {
  const means = rows[0].map((_, k) => rows.reduce((sum, row) => sum + row[k], 0) / rows.length);
  const variances = means.map(
    (mean, k) => rows.reduce((sum, row) => sum + (row[k] - mean) ** 2, 0) / (rows.length - 1),
  );
  return { bias: largest(means), spread: Math.sqrt(largest(variances)) };
}
