// Simulated occultations with multipath and diffraction, by multiple phase screens: the wave equation is stepped across
// the limb, and a Kirchhoff integral takes the field from the last screen to the receiver. No ray is traced.
import FFT from "fft.js";
import { seeded, simulateEvent } from "./excess-phase.js";

const WAVENUMBER = (2 * Math.PI * 1575.42e6) / 299792458;
/** Each screen has so many points, from this height over the limb. Its ends absorb. */
const SCREEN = { points: 32768, stepM: 3, bottomM: -50_000, absorbingM: 4000 };
/** The screens reach this far to each side of the limb, and stand closer where the rays are low. */
const SCREENS = { reachM: 900_000, nearM: 300_000, nearStepM: 3000, farStepM: 12_000 };
/** The axis runs from the transmitter to this height over the limb. */
const AXIS_M = 10_000;
/** The grid can hold 0.063 rad of directions. They are taken to lie about this one. */
const MIDDLE_DIRECTION_RAD = -0.02;
/** Under this impact altitude the screens give the signal. They cannot hold rays much higher. */
const HIGHEST_RAY_M = 32_000;
const GROUND_SKIN_M = 20;

const smoothly = (share) => Math.sin((Math.PI / 2) * Math.min(Math.max(share, 0), 1)) ** 2;

/** Air every 5 m: `dry` with vapour that falls off over 2.5 km, and with `dropN` more of it under a sharp layer. */
export function moistAir(dry, { surfaceN = 40, dropN = 0, layerM = 3000, halfDepthM = 150 } = {}) {
  const altitudeM = Float64Array.from({ length: 29_900 }, (_, k) => 5 * k);
  const refractivity = altitudeM.map((z) => {
    const [k, share] = [Math.floor(z / 100), (z / 100) % 1];
    const dryN = dry.refractivity[k] ** (1 - share) * dry.refractivity[k + 1] ** share;
    return dryN + surfaceN * Math.exp(-z / 2500) + (dropN * (1 - Math.tanh((z - layerM) / halfDepthM))) / 2;
  });
  return { altitudeM, refractivity };
}

/** Every so many levels of some air. */
const thinned = (air, stride) =>
  Object.fromEntries(Object.entries(air).map(([key, values]) => [key, values.filter((_, k) => k % stride === 0)]));

/** The field on the last screen, without its factor exp(ikx), from a line source `distanceM` before the limb. */
function lastScreen({ refractivity }, radiusM, distanceM) {
  const { points, stepM, bottomM, absorbingM } = SCREEN;
  const fft = new FFT(points);
  const [field, spectrum] = [new Float64Array(2 * points), new Float64Array(2 * points)];
  const rotate = (values, j, gain, angle) => {
    const [x, y, cos, sin] = [values[2 * j], values[2 * j + 1], gain * Math.cos(angle), gain * Math.sin(angle)];
    values[2 * j] = x * cos - y * sin;
    values[2 * j + 1] = x * sin + y * cos;
  };
  const heights = Float64Array.from({ length: points }, (_, j) => bottomM + j * stepM);
  const ends = heights.map((_, j) => smoothly((Math.min(j, points - j) * stepM) / absorbingM));
  const firstM = distanceM - SCREENS.reachM;
  for (let j = 0; j < points; j++) {
    field[2 * j] = 1;
    // Rays that enter lower than this end in the ground, and would come from a direction that the grid cannot hold.
    const gain = (ends[j] * smoothly(heights[j] / 5000 + 2)) / Math.sqrt(firstM);
    rotate(field, j, gain, WAVENUMBER * (Math.hypot(firstM, heights[j] - AXIS_M) - firstM));
  }
  const band = (2 * Math.PI) / (WAVENUMBER * stepM);
  const lag = heights.map((_, j) => {
    const sine = band * (j / points - Math.round(j / points - MIDDLE_DIRECTION_RAD / band));
    return WAVENUMBER * (Math.sqrt(1 - sine * sine) - 1);
  });
  const steps = new Map();
  const travel = (lengthM) => {
    if (!steps.has(lengthM)) {
      steps.set(
        lengthM,
        spectrum.map((_, cell) => (cell % 2 ? Math.sin : Math.cos)(lengthM * lag[cell >> 1])),
      );
    }
    const step = steps.get(lengthM);
    fft.transform(spectrum, field);
    for (let cell = 0; cell < step.length; cell += 2) {
      const x = spectrum[cell];
      spectrum[cell] = x * step[cell] - spectrum[cell + 1] * step[cell + 1];
      spectrum[cell + 1] = x * step[cell + 1] + spectrum[cell + 1] * step[cell];
    }
    fft.inverseTransform(field, spectrum);
  };
  let beforeM = 0;
  for (let x = -SCREENS.reachM; x < SCREENS.reachM; x += beforeM) {
    const thicknessM = x >= -SCREENS.nearM && x < SCREENS.nearM ? SCREENS.nearStepM : SCREENS.farStepM;
    travel((beforeM + thicknessM) / 2);
    for (let j = 0; j < points; j++) {
      const z = Math.sqrt((x + thicknessM / 2) ** 2 + (radiusM + heights[j]) ** 2) - radiusM;
      const place = Math.max(z, 0) / 5;
      const k = Math.floor(place);
      const n = refractivity[k] + (place - k) * (refractivity[k + 1] - refractivity[k]);
      // Absorbers that act on every screen are gentle, so that they reflect nothing.
      const gain = z < 0 ? Math.exp(-((z / GROUND_SKIN_M) ** 2) * 0.1) : ends[j] < 1 ? ends[j] ** 0.1 : 1;
      if (gain < 1e-9) field[2 * j] = field[2 * j + 1] = 0;
      else rotate(field, j, gain, WAVENUMBER * 1e-6 * n * thicknessM);
    }
    beforeM = thicknessM;
  }
  travel(beforeM / 2);
  return field;
}

/**
 * Kirchhoff's integral for a receiver `rangeM` beyond the last screen at `heightM`, without its factor exp(ik·range).
 * Only the 16 km about `aroundM` are summed, where all the rays to the receiver cross the screen.
 */
function received(field, rangeM, heightM, aroundM) {
  const { points, stepM, bottomM } = SCREEN;
  let [real, imaginary] = [0, 0];
  const from = Math.max(0, Math.round((aroundM - 8000 - bottomM) / stepM));
  for (let j = from; j < Math.min(points, from + 16_000 / stepM); j++) {
    const y = bottomM + j * stepM;
    const pathM = Math.sqrt(rangeM * rangeM + (y - heightM) ** 2);
    const edge = Math.min(1, (8000 - Math.abs(y - aroundM)) / 3000);
    const gain = (edge * edge * (3 - 2 * edge) * rangeM) / (pathM * Math.sqrt(pathM));
    const angle = WAVENUMBER * (pathM - rangeM) - Math.PI / 4;
    const [cos, sin] = [gain * Math.cos(angle), gain * Math.sin(angle)];
    real += field[2 * j] * cos - field[2 * j + 1] * sin;
    imaginary += field[2 * j] * sin + field[2 * j + 1] * cos;
  }
  const scale = stepM * Math.sqrt(WAVENUMBER / (2 * Math.PI));
  return [scale * real, scale * imaginary];
}

/**
 * Steps the wave through some air of `moistAir`, which takes a second or two. It gives a function that flies
 * `simulateEvent`'s orbits through the field. They all graze at one place, where the air is spherical. There is no ionosphere.
 */
export function phaseScreens(air) {
  let screen = null;
  return (orbits = {}) => {
    // Rays give the orbits, and the signal above the screens.
    const { event, centre, seaLevel } = simulateEvent({ afterS: 42, ...orbits, air: thinned(air, 20), ionosphere: 0 });
    const distanceOf = (radiusM) => Math.sqrt(radiusM ** 2 - (seaLevel + AXIS_M) ** 2);
    const about = ({ positionM }, i) => centre.map((c, axis) => positionM[3 * i + axis] - c);
    screen ??= lastScreen(air, seaLevel, distanceOf(Math.hypot(...about(event.transmitterOrbit, 2100))));
    const [rayM, count] = [event.signals[0].excessPhaseM, event.timeS.length];
    const [excessPhaseM, amplitude] = [rayM.slice(), rayM.map(() => 1)];
    let [modelM, residualM, last] = [Number.NaN, 0, undefined];
    for (let n = 0; n < count; n++) {
      const i = orbits.rising ? count - 1 - n : n;
      const [r, s] = [about(event.receiverOrbit, i), about(event.transmitterOrbit, i)];
      const [radiusM, distanceM] = [Math.hypot(...r), distanceOf(Math.hypot(...s))];
      const between = Math.acos((r[0] * s[0] + r[1] * s[1] + r[2] * s[2]) / (radiusM * Math.hypot(...s)));
      // The transmitter is at (−distance, axis). As it climbs it only moves along the axis, which shifts the phase.
      const beyond = between - Math.atan2(distanceM, seaLevel + AXIS_M);
      const [x, y] = [radiusM * Math.sin(beyond), radiusM * Math.cos(beyond) - seaLevel];
      const straightM = Math.hypot(x + distanceM, y - AXIS_M);
      const legsOf = (a) => Math.sqrt(radiusM ** 2 - a ** 2) + Math.sqrt(Math.hypot(...s) ** 2 - a ** 2);
      const turnOf = (a) => between - Math.acos(a / radiusM) - Math.acos(a / Math.hypot(...s));
      // A typical ray, by bisection, says where on the screen to look.
      let rayHeightM = 40_000;
      for (let stepM = 20_000; stepM > 1; stepM /= 2) {
        rayHeightM += turnOf(seaLevel + rayHeightM) < 0.028 * Math.exp(-rayHeightM / 6500) ? stepM : -stepM;
      }
      rayHeightM = Math.max(rayHeightM, 2500);
      if (rayHeightM > HIGHEST_RAY_M) continue;
      const a = seaLevel + rayHeightM;
      const aroundM = y + (x - SCREENS.reachM) * Math.tan(beyond - Math.acos(a / radiusM));
      const [real, imaginary] = received(screen, x - SCREENS.reachM, y, aroundM);
      // The phase is unwrapped about that of the typical ray, whose path changes by a·dθ + Σ √(r² − a²)·dr/r.
      const pathOf = (at) => at.legsOf(a) + a * at.turnOf(a) - at.straightM;
      const here = { legsOf, turnOf, straightM };
      modelM = last ? modelM + pathOf(here) - pathOf(last) : rayM[i];
      const phaseM = Math.atan2(imaginary, real) / WAVENUMBER + x + distanceM - straightM;
      const cycleM = (2 * Math.PI) / WAVENUMBER;
      excessPhaseM[i] = phaseM + cycleM * Math.round((modelM + residualM - phaseM) / cycleM);
      [last, residualM] = [here, excessPhaseM[i] - modelM];
      amplitude[i] = Math.hypot(real, imaginary) * Math.sqrt(straightM);
    }
    const [first, second] = event.signals;
    const signals = [
      { ...first, excessPhaseM, amplitude },
      { ...second, excessPhaseM },
    ];
    return { ...event, signals };
  };
}

/** The event as a receiver gives it: thermal noise in both parts of the field, at a signal-to-noise ratio in V/V in 1 Hz. */
export function withThermalNoise(event, signalToNoise, seed = 1) {
  const random = seeded(seed);
  const deviation = 1 / (signalToNoise * Math.sqrt(event.timeS[1] - event.timeS[0]));
  const [clean] = event.signals;
  const signals = event.signals.map(({ frequencyHz }) => {
    const fields = Array.from(clean.amplitude, (a) => [a + deviation * random.normal(), deviation * random.normal()]);
    return {
      frequencyHz,
      excessPhaseM: clean.excessPhaseM.map((phase, i) => phase + Math.atan2(fields[i][1], fields[i][0]) / WAVENUMBER),
      amplitude: Float64Array.from(fields, ([x, y]) => signalToNoise * Math.hypot(x, y)),
    };
  });
  return { ...event, signals };
}
