// The three occultations of the case study (Gobiet 2005, 4.3.1), chosen by their geometry and their ionosphere alone.

import { utcMs } from "../../base/time.js";
import { RADIANS_PER_DEGREE } from "../physics/constants.js";
import { wrapDegrees } from "../physics/longitude.js";
import { linkOf } from "./forward.js";
import { Ionosphere } from "./ionosphere.js";
import type { Mission } from "./missions.js";
import { findOccultations, type SimulatedEvent } from "./occultations.js";
import { along, length, unit } from "./vector.js";

export const NICE_PLACE = { latitudeDeg: 63, longitudeDeg: 93, month: 9 };
const DAYS = { startMs: utcMs(2003, 9, 1), endMs: utcMs(2003, 10, 1) };
/** The events are described at this level of solar activity. */
export const DESCRIBED_F107 = 140;
/** The lowest ray passes the F layer's peak about this far to either side of its tangent point. */
const F_CROSSING_M = 2_050_000;

export interface CaseEvent {
  name: string;
  event: SimulatedEvent;
  /** Vertical content in TEC units, where the ray enters the F layer, at its tangent point, and where it leaves. */
  content: [number, number, number];
}

function contentAlong(mission: Mission, event: SimulatedEvent): CaseEvent["content"] {
  const { grazingM, forward } = linkOf(mission, event);
  const ionosphere = new Ionosphere(DESCRIBED_F107, event.timeMs);
  const at = (side: number): number => ionosphere.verticalContent(unit(along(grazingM, side * F_CROSSING_M, forward)));
  return [at(-1), at(0), at(1)];
}

/** The ray's angle from the meridian, from 0° to 90°. */
function offMeridianDeg({ azimuthDeg }: SimulatedEvent): number {
  return Math.asin(Math.abs(Math.sin(azimuthDeg * RADIANS_PER_DEGREE))) / RADIANS_PER_DEGREE;
}

export function caseEvents(mission: Mission): CaseEvent[] {
  const daytime = findOccultations(mission, DAYS).filter(
    (event) => event.direction === "setting" && event.localTimeH > 11 && event.localTimeH < 16,
  );
  const best = (
    name: string,
    events: SimulatedEvent[],
    score: (one: Omit<CaseEvent, "name">) => number,
  ): CaseEvent => ({
    name,
    ...events
      .map((event) => ({ event, content: contentAlong(mission, event) }))
      .reduce((a, b) => (score(b) > score(a) ? b : a)),
  });
  const zonal = daytime.filter(
    (event) => offMeridianDeg(event) > 60 && Math.abs(event.latitudeDeg - NICE_PLACE.latitudeDeg) < 10,
  );
  const meridional = daytime.filter((event) => offMeridianDeg(event) < 30 && Math.abs(event.latitudeDeg) < 45);
  return [
    best(
      "nice",
      zonal,
      ({ event }) =>
        -length([
          event.latitudeDeg - NICE_PLACE.latitudeDeg,
          wrapDegrees(event.longitudeDeg - NICE_PLACE.longitudeDeg) / 4,
          (90 - offMeridianDeg(event)) / 4,
        ]),
    ),
    best("nasty 1", meridional, ({ content: [inbound, middle, outbound] }) => middle - Math.max(inbound, outbound)),
    best("nasty 2", meridional, ({ content: [inbound, middle, outbound] }) => outbound - Math.max(inbound, middle)),
  ];
}
