// The excess phase of one carrier through an occultation. About 115 rays are aimed from one moving satellite at the
// other. Each gives a phase and its rate, and cubics through those give the samples between.
import type { Medium } from "./medium.js";
import type { Orbit } from "./orbits.js";
import { traceRay } from "./ray.js";
import { across, along, cross, dot, length, minus, scaled, unit, type Vector } from "./vector.js";

const TOP_M = 125_000;
/** At the transmitter, this is an angle of a nanoradian. */
const MISS_M = 0.03;
const MAX_AIMS = 12;
/** No occultation within an antenna's view takes this long to either side of its instant. */
const MAX_SECONDS = 900;
/** Where rays cross, one alone is followed. The record ends if none can be followed over this depth. */
const MAX_GAP_M = 1500;

/** The two satellites, and the sphere that fits the ellipsoid under the ray. Seconds count from the event's instant. */
export interface Link {
  receiver: Orbit;
  transmitter: Orbit;
  centreM: Vector;
  radiusM: number;
}

/** A ray that joins the satellites. */
export interface Connection {
  impactHeightM: number;
  seconds: number;
  /** Its angle out of the plane of the satellites and the centre, at the receiver. */
  sidewaysRad: number;
  excessPhaseM: number;
  excessRateMS: number;
  /** How fast the impact parameter would fall with no bending. */
  freeDescentMS: number;
}

/** The bending that a ray needs to join the satellites, if the medium is spherical. */
function neededBending({ receiver, transmitter, centreM }: Link, impactM: number, seconds: number): number {
  const [near, far] = [minus(receiver(seconds).positionM, centreM), minus(transmitter(seconds).positionM, centreM)];
  return (
    Math.atan2(length(cross(near, far)), dot(near, far)) -
    Math.acos(impactM / length(near)) -
    Math.acos(impactM / length(far))
  );
}

function bendingRate(link: Link, impactM: number, seconds: number): number {
  return neededBending(link, impactM, seconds + 0.5) - neededBending(link, impactM, seconds - 0.5);
}

/** Finds when a ray of this impact height joins the satellites. The time, unlike the height, is single-valued. */
function connect(link: Link, medium: Medium, impactHeightM: number, guess: [number, number]): Connection | undefined {
  const impactM = link.radiusM + impactHeightM;
  let [seconds, sidewaysRad] = guess;
  for (let aim = 0; aim < MAX_AIMS && Math.abs(seconds) < MAX_SECONDS; aim++) {
    const [here, there] = [link.receiver(seconds), link.transmitter(seconds)];
    const [near, far] = [minus(here.positionM, link.centreM), minus(there.positionM, link.centreM)];
    const [up, normal] = [unit(near), unit(cross(near, far))];
    const sine = impactM / length(near);
    const inPlane = along(scaled(cross(normal, up), sine), -Math.sqrt(1 - sine * sine), up);
    const direction = unit(along(inPlane, sidewaysRad, normal));
    const ray = traceRay(medium, here.positionM, direction);
    if (!ray) return undefined;
    const rest = minus(there.positionM, ray.exitM);
    const miss = across(rest, ray.heading);
    const line = minus(there.positionM, here.positionM);
    const rate = bendingRate(link, impactM, seconds);
    const [nearM, farM] = [near, far].map((radius) => Math.sqrt(dot(radius, radius) - impactM * impactM));
    if (length(miss) < MISS_M) {
      const opticalRateMS = dot(there.velocityMS, ray.heading) - ray.startIndex * dot(here.velocityMS, direction);
      return {
        impactHeightM,
        seconds,
        sidewaysRad,
        excessPhaseM: ray.opticalPathM + dot(rest, ray.heading) - length(line),
        excessRateMS: opticalRateMS - dot(minus(there.velocityMS, here.velocityMS), unit(line)),
        freeDescentMS: rate / (1 / nearM + 1 / farM),
      };
    }
    seconds -= dot(miss, cross(normal, ray.heading)) / farM / rate;
    sidewaysRad += dot(miss, normal) / length(line);
  }
  return undefined;
}

/** The time and the sideways angle of the next ray, from a parabola through the last three. */
function guessNext(link: Link, found: Connection[], impactHeightM: number): [number, number] {
  const last = found.slice(-3);
  if (last.length === 0) {
    let seconds = 0;
    const impactM = link.radiusM + impactHeightM;
    for (let i = 0; i < 6; i++) seconds -= neededBending(link, impactM, seconds) / bendingRate(link, impactM, seconds);
    return [seconds, 0];
  }
  const guess: [number, number] = [0, 0];
  for (const one of last) {
    let weight = 1;
    for (const other of last) {
      if (other !== one) weight *= (impactHeightM - other.impactHeightM) / (one.impactHeightM - other.impactHeightM);
    }
    guess[0] += weight * one.seconds;
    guess[1] += weight * one.sidewaysRad;
  }
  return guess;
}

function spacingM(impactHeightM: number): number {
  return impactHeightM > 60_000 ? 2500 : impactHeightM > 25_000 ? 1000 : 500;
}

/** Rays from the top down, until one meets the ground or no single ray can be followed. In order of time. */
export function connectAll(link: Link, medium: Medium): Connection[] {
  const kept: Connection[] = [];
  for (let heightM = TOP_M; heightM > 0; heightM -= spacingM(heightM)) {
    const last = kept.at(-1);
    if (last && last.impactHeightM - heightM > spacingM(last.impactHeightM) + MAX_GAP_M) break;
    const next = connect(link, medium, heightM, guessNext(link, kept, heightM));
    if (!next) continue;
    // A lower ray that arrives before a higher one, or nearly so, has crossed it.
    if (!last || (next.seconds - last.seconds) * next.freeDescentMS > (last.impactHeightM - heightM) / 4)
      kept.push(next);
  }
  return kept.sort((a, b) => a.seconds - b.seconds);
}

export interface Carrier {
  excessPhaseM: Float64Array;
  /** Relative to free space. Rays that spread apart are weaker. */
  amplitude: Float64Array;
}

/** At ascending times within those of the connections. */
export function sampleCarrier(connections: readonly Connection[], seconds: Float64Array): Carrier {
  const [excessPhaseM, amplitude] = [new Float64Array(seconds.length), new Float64Array(seconds.length)];
  const strengths = connections.map(({ freeDescentMS }, k) => {
    const [a, b] = [connections[Math.max(0, k - 1)], connections[Math.min(connections.length - 1, k + 1)]];
    return Math.sqrt((a.impactHeightM - b.impactHeightM) / (b.seconds - a.seconds) / freeDescentMS);
  });
  let k = 0;
  for (let i = 0; i < seconds.length; i++) {
    while (k < connections.length - 2 && seconds[i] > connections[k + 1].seconds) k++;
    const a = connections[k];
    const b = connections[k + 1];
    const span = b.seconds - a.seconds;
    const u = (seconds[i] - a.seconds) / span;
    const rise = b.excessPhaseM - a.excessPhaseM;
    const bend = (1 - u) * (a.excessRateMS * span - rise) - u * (b.excessRateMS * span - rise);
    excessPhaseM[i] = a.excessPhaseM + u * (rise + (1 - u) * bend);
    amplitude[i] = strengths[k] + u * (strengths[k + 1] - strengths[k]);
  }
  return { excessPhaseM, amplitude };
}
