// One occultation from its orbits and its air to the two carriers' excess phases, free of any receiver's errors.

import { curvatureRadiusM, EQUATORIAL_RADIUS_M } from "../physics/earth.js";
import { undulationM } from "../physics/geoid.js";
import { GPS_L1_HZ, GPS_L2_HZ, type PhaseEvent } from "../retrieval/event.js";
import { type Place, placeUnder, upAt } from "./earth.js";
import { Ionosphere } from "./ionosphere.js";
import { Medium, type Scene, SIDE_M } from "./medium.js";
import type { Mission } from "./missions.js";
import { type SimulatedEvent, tangentPoint } from "./occultations.js";
import { type Orbit, orbitFrom } from "./orbits.js";
import { connectAll, type Link, sampleCarrier } from "./propagation.js";
import type { Record50Hz } from "./receivers.js";
import { fileStamp } from "./stamps.js";
import { along, minus, unit, type Vector } from "./vector.js";

const SAMPLING_HZ = 50;

export interface Surroundings extends Pick<Scene, "air" | "sides"> {
  /** The level of solar activity. There is no ionosphere without it. */
  f107?: number;
}

/** The link, the point where it grazes the ellipsoid, and the direction in which the signal travels there. */
export function linkOf(mission: Mission, event: SimulatedEvent): Link & { grazingM: Vector; forward: Vector } {
  const [receiver, transmitter] = [
    mission.receivers.find(({ name }) => name === event.receiver),
    mission.transmitters.find(({ name }) => name === event.transmitter),
  ].map((elements) => {
    if (!elements) throw new Error(`the occultation ${fileStamp(event)} is not one of ${mission.name}`);
    return orbitFrom(elements, event.timeMs);
  });
  const [here, there] = [receiver(0).positionM, transmitter(0).positionM];
  const grazingM = tangentPoint(here, there);
  const radiusM = curvatureRadiusM(event.latitudeDeg, event.azimuthDeg);
  const centreM = along(grazingM, -radiusM, upAt(event, event.timeMs));
  return { receiver, transmitter, centreM, radiusM, grazingM, forward: unit(minus(here, there)) };
}

/** The places of `Scene.sides`. */
export function sidePlaces(mission: Mission, event: SimulatedEvent): [Place, Place] {
  const { grazingM, forward } = linkOf(mission, event);
  const distanceM = EQUATORIAL_RADIUS_M * Math.tan(SIDE_M / EQUATORIAL_RADIUS_M);
  const place = (sign: number): Place => placeUnder(along(grazingM, sign * distanceM, forward), event.timeMs);
  return [place(-1), place(1)];
}

function sampleOrbit(orbit: Orbit, seconds: Float64Array): PhaseEvent["receiverOrbit"] {
  const [positionM, velocityMS] = [new Float64Array(3 * seconds.length), new Float64Array(3 * seconds.length)];
  for (let i = 0; i < seconds.length; i++) {
    const state = orbit(seconds[i]);
    for (let axis = 0; axis < 3; axis++) {
      positionM[3 * i + axis] = state.positionM[axis];
      velocityMS[3 * i + axis] = state.velocityMS[axis];
    }
  }
  return { positionM, velocityMS };
}

/** There is no record if rays cannot be followed for ten seconds. */
export function propagate(
  mission: Mission,
  event: SimulatedEvent,
  { air, sides, f107 }: Surroundings,
): Record50Hz | undefined {
  const link = linkOf(mission, event);
  const scene: Scene = {
    air,
    sides,
    forward: link.forward,
    undulationM: undulationM(event.latitudeDeg, event.longitudeDeg),
    ionosphere: f107 === undefined ? undefined : new Ionosphere(f107, event.timeMs),
  };
  const first = connectAll(link, new Medium(scene, GPS_L1_HZ));
  const second = scene.ionosphere ? connectAll(link, new Medium(scene, GPS_L2_HZ)) : first;
  if (first.length < 2 || second.length < 2) return undefined;
  // CDAAC's files date the first sample to the whole second.
  const startMs = 1000 * Math.ceil(event.timeMs / 1000 + Math.max(first[0].seconds, second[0].seconds));
  const fromS = (startMs - event.timeMs) / 1000;
  const durationS = Math.min(first[first.length - 1].seconds, second[second.length - 1].seconds) - fromS;
  if (durationS < 10) return undefined;
  const timeS = new Float64Array(Math.floor(durationS * SAMPLING_HZ) + 1).map((_, i) => i / SAMPLING_HZ);
  const seconds = timeS.map((t) => t + fromS);
  const [l1, l2] = [sampleCarrier(first, seconds), sampleCarrier(second, seconds)];
  return {
    id: fileStamp(event),
    receiver: event.receiver,
    transmitter: event.transmitter,
    processing: "",
    simulated: true,
    startMs,
    timeS,
    signals: [
      { frequencyHz: GPS_L1_HZ, excessPhaseM: l1.excessPhaseM },
      { frequencyHz: GPS_L2_HZ, excessPhaseM: l2.excessPhaseM },
    ],
    amplitudes: [l1.amplitude, l2.amplitude],
    receiverOrbit: sampleOrbit(link.receiver, seconds),
    transmitterOrbit: sampleOrbit(link.transmitter, seconds),
  };
}
