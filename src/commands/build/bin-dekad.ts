// What a worker thread does to bin a dekad.
import { accumulate, type ColocatedDekad } from "../../science/climatology/accumulate.js";
import type { Method } from "../../science/climatology/method.js";
import type { DekadSums } from "../../science/climatology/totals.js";
import { type Stored, withStore } from "../shared/level-store.js";

export function binStored(dekad: ColocatedDekad, stored: Stored, method: Method): DekadSums {
  return withStore(stored, (store) => accumulate(dekad, store, store.fetch, method));
}

/** An accumulator cannot leave its thread, but its arrays can. */
export function binToArrays(
  ...inputs: Parameters<typeof binStored>
): Omit<DekadSums, "accumulators"> & { arrays: Float64Array[] } {
  const { accumulators, ...rest } = binStored(...inputs);
  return { ...rest, arrays: accumulators.flatMap(({ arrays }) => arrays) };
}
