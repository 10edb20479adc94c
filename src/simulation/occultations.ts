// The setting occultations of a CHAMP-like receiver, from circular orbits about a spherical Earth.
import { RADIANS_PER_DEGREE } from "../physics/constants.js";
import { wrapDegrees } from "../physics/longitude.js";
import { type TimeSpan, utcMs } from "../physics/time.js";

const EARTH_RADIUS_M = 6_371_000;
const GM_M3_S2 = 3.986004418e14;
const J2 = 1.08263e-3;
const EARTH_TURN_RAD_S = 7.2921159e-5;
const EPOCH_MS = utcMs(2003, 6, 1);
const SEARCH_STEP_S = 30;
/** The antenna looks backwards, and this far to either side. */
const ANTENNA_HALF_ANGLE_DEG = 45;

type Vector = [number, number, number];
type Orbit = (timeS: number) => Vector;

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const along = (a: Vector, scale: number, b: Vector): Vector => [
  a[0] + scale * b[0],
  a[1] + scale * b[1],
  a[2] + scale * b[2],
];
const length = (a: Vector): number => Math.sqrt(dot(a, a));

/** The Earth's flattening turns the node, which is what carries the events through all local times. */
function circularOrbit(radiusM: number, inclinationDeg: number, nodeDeg: number, phaseDeg: number): Orbit {
  const rate = Math.sqrt(GM_M3_S2 / radiusM ** 3);
  const [cosI, sinI] = [Math.cos, Math.sin].map((f) => f(inclinationDeg * RADIANS_PER_DEGREE));
  const nodeRate = -1.5 * J2 * (EARTH_RADIUS_M / radiusM) ** 2 * rate * cosI;
  return (timeS) => {
    const phase = phaseDeg * RADIANS_PER_DEGREE + rate * timeS;
    const node = nodeDeg * RADIANS_PER_DEGREE + nodeRate * timeS;
    const [x, y] = [radiusM * Math.cos(phase), radiusM * Math.sin(phase)];
    return [x * Math.cos(node) - y * cosI * Math.sin(node), x * Math.sin(node) + y * cosI * Math.cos(node), y * sinI];
  };
}

const RECEIVER = circularOrbit(EARTH_RADIUS_M + 410_000, 87.2, 20, 0);
/** 28 GPS satellites, spread evenly over six planes. */
const TRANSMITTERS: Orbit[] = Array.from({ length: 28 }, (_, i) => {
  const plane = i % 6;
  return circularOrbit(26_560_000, 55, 60 * plane, (Math.floor(i / 6) * 360) / (plane < 4 ? 5 : 4) + 25 * plane);
});

/** The point of the straight line between the satellites that is closest to the Earth's centre. */
function tangentPoint(receiver: Vector, transmitter: Vector): Vector {
  const line = along(transmitter, -1, receiver);
  return along(receiver, Math.max(0, -dot(receiver, line) / dot(line, line)), line);
}

function isInView(timeS: number, transmitter: Orbit): boolean {
  const here = RECEIVER(timeS);
  const backwards = along(RECEIVER(timeS - 1), -1, RECEIVER(timeS + 1));
  const line = along(transmitter(timeS), -1, here);
  const level = along(line, -dot(line, here) / dot(here, here), here);
  return (
    dot(level, backwards) > length(level) * length(backwards) * Math.cos(ANTENNA_HALF_ANGLE_DEG * RADIANS_PER_DEGREE)
  );
}

export interface SimulatedEvent {
  timeMs: number;
  latitudeDeg: number;
  longitudeDeg: number;
  /** The transmitter's number, from 1. */
  prn: number;
}

/** Every time that a transmitter sets behind the Earth within the antenna's view, to the second. */
export function findOccultations({ startMs, endMs }: TimeSpan): SimulatedEvent[] {
  const events: SimulatedEvent[] = [];
  const startS = (startMs - EPOCH_MS) / 1000;
  const track = Array.from({ length: (endMs - startMs) / 1000 / SEARCH_STEP_S + 1 }, (_, i) =>
    RECEIVER(startS + i * SEARCH_STEP_S),
  );
  for (const [index, transmitter] of TRANSMITTERS.entries()) {
    const heights = track.map(
      (receiver, i) => length(tangentPoint(receiver, transmitter(startS + i * SEARCH_STEP_S))) - EARTH_RADIUS_M,
    );
    for (let i = 1; i < heights.length; i++) {
      if (!(heights[i - 1] >= 0 && heights[i] < 0)) continue;
      const timeS = Math.floor(startS + SEARCH_STEP_S * (i - 1 + heights[i - 1] / (heights[i - 1] - heights[i])));
      if (!isInView(timeS, transmitter)) continue;
      const [x, y, z] = tangentPoint(RECEIVER(timeS), transmitter(timeS));
      events.push({
        timeMs: EPOCH_MS + 1000 * timeS,
        latitudeDeg: Math.atan2(z, Math.hypot(x, y)) / RADIANS_PER_DEGREE,
        longitudeDeg: wrapDegrees((Math.atan2(y, x) - EARTH_TURN_RAD_S * timeS) / RADIANS_PER_DEGREE),
        prn: index + 1,
      });
    }
  }
  return events.sort((a, b) => a.timeMs - b.timeMs);
}
