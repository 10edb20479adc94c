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

/** An accumulator cannot leave its thread, but copies of its arrays can. */
export function binToArrays(
  dekad: ColocatedDekad,
  stored: Stored,
  method: Method,
): Promise<Omit<DekadSums, "accumulators"> & { arrays: Float64Array[] }> {
  return inWorkspace(async () => {
    const { accumulators, ...rest } = binStored(dekad, stored, method, WORKSPACE_ROOM);
    return { ...rest, arrays: accumulators.flatMap(({ arrays }) => arrays.map((array) => array.slice())) };
  });
}
