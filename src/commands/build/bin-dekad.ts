// What a worker thread does to bin a dekad.

import { inWorkspace } from "../../io/containers/workspace.js";
import { WORKSPACE_ROOM } from "../../io/moments-kernel.js";
import { accumulate, type ColocatedDekad } from "../../science/climatology/accumulate.js";
import type { Method } from "../../science/climatology/method.js";
import type { Room } from "../../science/climatology/moments.js";
import type { DekadSums } from "../../science/climatology/totals.js";
import { type Stored, withStore } from "../shared/level-store.js";

export function binStored(dekad: ColocatedDekad, stored: Stored, method: Method, room?: Room): DekadSums {
  return withStore(stored, (store) => accumulate(dekad, store, store.fetch, method, room));
}

/** An accumulator cannot leave its thread, but copies of the arrays that it took from its room can. */
export function binToArrays(
  dekad: ColocatedDekad,
  stored: Stored,
  method: Method,
): Promise<Omit<DekadSums, "accumulators"> & { arrays: Float64Array[] }> {
  return inWorkspace(async () => {
    const taken: Float64Array[] = [];
    const zeros = (length: number): Float64Array => taken[taken.push(WORKSPACE_ROOM.zeros(length)) - 1];
    const { accumulators: _, ...rest } = binStored(dekad, stored, method, { ...WORKSPACE_ROOM, zeros });
    return { ...rest, arrays: taken.map((array) => array.slice()) };
  });
}
