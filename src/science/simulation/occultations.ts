// The occultations that follow from a mission's orbits and antennas.

import { DAY_MS, type TimeSpan } from "../../base/time.js";
import { compareText } from "../../base/words.js";
import { RADIANS_PER_DEGREE } from "../physics/constants.js";
import { EQUATORIAL_RADIUS_M, STRETCH } from "../physics/earth.js";
import { localTimeH, type Place, placeUnder, upAt } from "./earth.js";
import type { Direction, Mission, Receiver } from "./missions.js";
import { type Orbit, orbitFrom } from "./orbits.js";
import { Random, seedOf } from "./random.js";
import { across, dot, length, minus, type Vector } from "./vector.js";

/** A transmitter that sets and rises again within one step is far to the side, where no antenna looks. */
const STEP_S = 240;
const STEPS = DAY_MS / 1000 / STEP_S;
const RADIUS_SQUARED = EQUATORIAL_RADIUS_M ** 2;

/** The instant and the place at which the straight line between two satellites touches the ellipsoid. */
export interface SimulatedEvent extends Place {
  timeMs: number;
  receiver: string;
  transmitter: string;
  direction: Direction;
  /** Mean solar time at the place, from 0 to 24. */
  localTimeH: number;
  /** Of the signal's path, clockwise from north, from 0 to 360. */
  azimuthDeg: number;
  /** How far to the side of the receiver's track the transmitter is. */
  offAxisDeg: number;
}

/** Writes a position with the ellipsoid stretched to a sphere, and the distance from there to the horizon. */
function putStretched(into: Float64Array, at: number, position: Vector): void {
  const z = position[2] * STRETCH;
  into[at] = position[0];
  into[at + 1] = position[1];
  into[at + 2] = z;
  into[at + 3] = Math.sqrt(position[0] * position[0] + position[1] * position[1] + z * z - RADIUS_SQUARED);
}

/** Positive while two satellites see each other, and zero when the line between them touches the Earth. */
function clearance(a: Float64Array, b: Float64Array, at: number): number {
  return a[at] * b[at] + a[at + 1] * b[at + 1] + a[at + 2] * b[at + 2] + a[at + 3] * b[at + 3] - RADIUS_SQUARED;
}

function trackOf(orbit: Orbit): Float64Array {
  const track = new Float64Array(4 * (STEPS + 1));
  for (let i = 0; i <= STEPS; i++) putStretched(track, 4 * i, orbit(i * STEP_S).positionM);
  return track;
}

const [HERE, THERE] = [new Float64Array(4), new Float64Array(4)];

/** The second at which the clearance passes zero within a step, by false position with the Illinois rule. */
function grazingS(receiver: Orbit, transmitter: Orbit, fromS: number, before: number, after: number): number {
  let older = fromS;
  let olderValue = before;
  let newer = fromS + STEP_S;
  let newerValue = after;
  for (let i = 0; i < 40; i++) {
    const next = newer - (newerValue * (newer - older)) / (newerValue - olderValue);
    if (Math.abs(next - newer) < 0.002) return next;
    putStretched(HERE, 0, receiver(next).positionM);
    putStretched(THERE, 0, transmitter(next).positionM);
    const value = clearance(HERE, THERE, 0);
    if (value * newerValue < 0) {
      older = newer;
      olderValue = newerValue;
    } else olderValue *= Math.max(0.5, 1 - value / newerValue);
    newer = next;
    newerValue = value;
  }
  return newer;
}

/** The point of the line between two satellites that is lowest over the ellipsoid. */
export function tangentPoint(receiver: Vector, transmitter: Vector): Vector {
  const line = minus(transmitter, receiver);
  const point = across([receiver[0], receiver[1], receiver[2] * STRETCH], [line[0], line[1], line[2] * STRETCH]);
  return [point[0], point[1], point[2] / STRETCH];
}

function sighting(
  receiver: Receiver,
  orbits: [Orbit, Orbit],
  direction: Direction,
  dayMs: number,
  timeMs: number,
): Omit<SimulatedEvent, "transmitter"> | undefined {
  const { positionM: here, velocityMS } = orbits[0]((timeMs - dayMs) / 1000);
  const there = orbits[1]((timeMs - dayMs) / 1000).positionM;
  const path = minus(here, there);
  const level = across(path, here);
  const ahead = across(velocityMS, here);
  const cosine = ((direction === "setting" ? 1 : -1) * dot(level, ahead)) / (length(level) * length(ahead));
  if (cosine < Math.cos(receiver.halfAngleDeg * RADIANS_PER_DEGREE)) return undefined;
  const place = placeUnder(tangentPoint(here, there), timeMs);
  const up = upAt(place, timeMs);
  return {
    timeMs,
    latitudeDeg: place.latitudeDeg,
    longitudeDeg: place.longitudeDeg,
    receiver: receiver.name,
    offAxisDeg: Math.acos(Math.min(1, cosine)) / RADIANS_PER_DEGREE,
    direction,
    localTimeH: localTimeH(timeMs, place.longitudeDeg),
    // The path is level, so its eastward and northward parts are these two, each over the cosine of the latitude.
    azimuthDeg: (Math.atan2(up[0] * path[1] - up[1] * path[0], path[2]) / RADIANS_PER_DEGREE + 360) % 360,
  };
}

/** Of occultations that clash, the receiver records the one that is nearest to its antenna's axis. */
function recorded(inView: SimulatedEvent[], { busyS }: Receiver): SimulatedEvent[] {
  if (busyS === 0) return inView;
  const chosen: SimulatedEvent[] = [];
  for (const event of inView.sort((a, b) => a.offAxisDeg - b.offAxisDeg)) {
    const clashes = (other: SimulatedEvent): boolean =>
      Math.abs(other.timeMs - event.timeMs) < 1000 * busyS && other.direction === event.direction;
    if (!chosen.some(clashes)) chosen.push(event);
  }
  return chosen;
}

function eventsOfDay({ receivers, transmitters }: Mission, dayMs: number): SimulatedEvent[] {
  const events: SimulatedEvent[] = [];
  const farOrbits = transmitters.map((transmitter) => orbitFrom(transmitter, dayMs));
  const farTracks = farOrbits.map(trackOf);
  for (const receiver of receivers) {
    const orbit = orbitFrom(receiver, dayMs);
    const track = trackOf(orbit);
    const inView: SimulatedEvent[] = [];
    for (const [index, farOrbit] of farOrbits.entries()) {
      let after = clearance(track, farTracks[index], 0);
      for (let i = 0; i < STEPS; i++) {
        const before = after;
        after = clearance(track, farTracks[index], 4 * i + 4);
        if (before < 0 === after < 0) continue;
        const direction = after < 0 ? "setting" : "rising";
        if (!receiver.antennas.includes(direction)) continue;
        const offsetMs = Math.floor(1000 * grazingS(orbit, farOrbit, i * STEP_S, before, after));
        const seen = sighting(receiver, [orbit, farOrbit], direction, dayMs, dayMs + Math.min(offsetMs, DAY_MS - 1));
        if (seen) inView.push(Object.assign(seen, { transmitter: transmitters[index].name }));
      }
    }
    events.push(...recorded(inView, receiver));
  }
  return events.sort((a, b) => a.timeMs - b.timeMs || compareText(eventKey(a), eventKey(b)));
}

/** Every occultation that a receiver records, in order of time. Cutting a span into parts changes none of them. */
export function findOccultations(mission: Mission, { startMs, endMs }: TimeSpan): SimulatedEvent[] {
  const events: SimulatedEvent[] = [];
  for (let dayMs = Math.floor(startMs / DAY_MS) * DAY_MS; dayMs < endMs; dayMs += DAY_MS) {
    for (const event of eventsOfDay(mission, dayMs)) {
      if (event.timeMs >= startMs && event.timeMs < endMs) events.push(event);
    }
  }
  return events;
}

function eventKey({ receiver, transmitter, timeMs }: SimulatedEvent): string {
  return `${receiver} ${transmitter} ${timeMs}`;
}

/** Random numbers that belong to one event and one purpose, whatever else is simulated and in whichever order. */
export function randomFor(event: SimulatedEvent, seed: number, purpose: string): Random {
  return new Random(seedOf(`${purpose} ${seed} ${eventKey(event)}`));
}

/** The occultations that end as profiles: the mission's yield of them, drawn by lot. */
export function findProfiles(mission: Mission, span: TimeSpan, seed = 1): SimulatedEvent[] {
  return findOccultations(mission, span).filter((event) => randomFor(event, seed, "lot").uniform() < mission.yield);
}

/** `count` of the events, drawn by lot, in their order. */
export function thinned(events: readonly SimulatedEvent[], count: number, seed = 1): SimulatedEvent[] {
  return events
    .map((event, index) => ({ index, lot: randomFor(event, seed, "lot").uniform() }))
    .sort((a, b) => a.lot - b.lot)
    .slice(0, count)
    .sort((a, b) => a.index - b.index)
    .map(({ index }) => events[index]);
}
