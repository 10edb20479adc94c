// Keplerian orbits with the steady drifts that the Earth's flattening causes. There is no drag and no manoeuvre.
import { RADIANS_PER_DEGREE } from "../physics/constants.js";
import { EQUATORIAL_RADIUS_M, GM_M3_S2 } from "../physics/earth.js";
import type { Vector } from "./vector.js";

const J2 = 1.08263e-3;

/** Mean elements. */
export interface Elements {
  epochMs: number;
  semiMajorAxisM: number;
  eccentricity: number;
  inclinationDeg: number;
  /** Right ascension of the ascending node. */
  nodeDeg: number;
  perigeeDeg: number;
  meanAnomalyDeg: number;
}

export interface State {
  positionM: Vector;
  velocityMS: Vector;
}

export type Orbit = (seconds: number) => State;

/** In radians a second. The turning of the node is what carries a mission's events through the local times. */
export function ratesOf(elements: Elements): { node: number; perigee: number; anomaly: number } {
  const { semiMajorAxisM: a, eccentricity: e } = elements;
  const motion = Math.sqrt(GM_M3_S2 / a ** 3);
  const cosI = Math.cos(elements.inclinationDeg * RADIANS_PER_DEGREE);
  const drift = 0.75 * J2 * motion * (EQUATORIAL_RADIUS_M / (a * (1 - e * e))) ** 2;
  return {
    node: -2 * drift * cosI,
    perigee: drift * (5 * cosI * cosI - 1),
    anomaly: motion + drift * Math.sqrt(1 - e * e) * (3 * cosI * cosI - 1),
  };
}

/** Seconds count from `fromMs`. Years after the epoch, an angle counted from there would jitter by a millimetre. */
export function orbitFrom(elements: Elements, fromMs: number): Orbit {
  const { semiMajorAxisM: a, eccentricity: e } = elements;
  const rates = ratesOf(elements);
  const angle = (degrees: number, rate: number): number =>
    (degrees * RADIANS_PER_DEGREE + (rate * (fromMs - elements.epochMs)) / 1000) % (2 * Math.PI);
  const node0 = angle(elements.nodeDeg, rates.node);
  const perigee0 = angle(elements.perigeeDeg, rates.perigee);
  const anomaly0 = angle(elements.meanAnomalyDeg, rates.anomaly);
  const cosI = Math.cos(elements.inclinationDeg * RADIANS_PER_DEGREE);
  const sinI = Math.sin(elements.inclinationDeg * RADIANS_PER_DEGREE);
  const root = Math.sqrt(1 - e * e);

  return (seconds) => {
    let anomaly = anomaly0 + rates.anomaly * seconds;
    let radius = a;
    let climb = 0;
    if (e > 0) {
      let eccentric = anomaly;
      for (let i = 0; i < 6; i++) {
        eccentric -= (eccentric - e * Math.sin(eccentric) - anomaly) / (1 - e * Math.cos(eccentric));
      }
      radius = a * (1 - e * Math.cos(eccentric));
      climb = (a * a * e * Math.sin(eccentric) * rates.anomaly) / radius;
      anomaly = Math.atan2(root * Math.sin(eccentric), Math.cos(eccentric) - e);
    }
    const phase = anomaly + perigee0 + rates.perigee * seconds;
    const speed = (a * a * root * rates.anomaly) / radius + radius * rates.perigee;
    const node = node0 + rates.node * seconds;
    const cosPhase = Math.cos(phase);
    const sinPhase = Math.sin(phase);
    const cosNode = Math.cos(node);
    const sinNode = Math.sin(node);
    const x = radius * (cosPhase * cosNode - sinPhase * cosI * sinNode);
    const y = radius * (cosPhase * sinNode + sinPhase * cosI * cosNode);
    const u = climb * cosPhase - speed * sinPhase;
    const v = climb * sinPhase + speed * cosPhase;
    return {
      positionM: [x, y, radius * sinPhase * sinI],
      velocityMS: [
        u * cosNode - v * cosI * sinNode - rates.node * y,
        u * sinNode + v * cosI * cosNode + rates.node * x,
        v * sinI,
      ],
    };
  };
}
