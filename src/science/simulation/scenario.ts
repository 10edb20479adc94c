// What is asked of the forward model for one occultation, in a form that can be sent to a thread.
import type { Air } from "./air.js";
import type { Place } from "./earth.js";
import { sidePlaces } from "./forward.js";
import type { Mission } from "./missions.js";
import { type ModelColumn, modelAir } from "./model-air.js";
import type { SimulatedEvent } from "./occultations.js";
import { smoothAir } from "./smooth-air.js";

export interface Scenario {
  event: SimulatedEvent;
  /** The event's own place and, if the air is to change along the ray, one to either side. */
  places: Place[];
  /** A model's column at each place. Without them, the air is the analytic atmosphere. */
  columns?: ModelColumn[];
}

export function scenarioOf(mission: Mission, event: SimulatedEvent, gradients: boolean): Scenario {
  return { event, places: gradients ? [event, ...sidePlaces(mission, event)] : [event] };
}

/** There is none if the model lacks one of the columns. */
export function airOf({ event, places, columns }: Scenario): { air: Air; sides?: [Air, Air] } | undefined {
  const [air, behind, ahead] = places.map((place, i) =>
    columns ? modelAir(columns[i], place, event.timeMs) : smoothAir(place, event.timeMs),
  );
  if (places.length === 1) return air && { air };
  return air && behind && ahead && { air, sides: [behind, ahead] };
}
