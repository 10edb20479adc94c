// Where the dekads are binned: side by side in threads, or here. It changes no number.
import type { Pool } from "../../runtime/threads/pool.js";
import type { ColocatedDekad } from "../../science/climatology/accumulate.js";
import type { Method } from "../../science/climatology/method.js";
import { type DekadSums, newAccumulators } from "../../science/climatology/totals.js";
import { binCount } from "../../science/grid/grid.js";
import { type Stored, storedAround } from "../shared/level-store.js";
import { binStored } from "./bin-dekad.js";
import type { BuildContext, Waiting } from "./reading.js";
import { BIN } from "./threads.js";

/** A cell takes 24 to 200 bytes, and each thread would hold its sums three times over. */
const MOST_CELLS_IN_THREADS = 2 ** 20;

/** A thread's sums must be copied back, which pays only if several values go into each cell. */
function isWorthAThread({ places }: ColocatedDekad, { grids, channels, layout }: Method): boolean {
  const cells = grids.reduce(
    (sum, grid, g) => sum + binCount(grid) * channels[g].reduce((width, { levels }) => width + levels.length, 0),
    0,
  );
  return cells <= MOST_CELLS_IN_THREADS && places.timeMs.length * layout.width >= 10 * cells;
}

async function binInThread(
  { field, ...dekad }: ColocatedDekad,
  stored: Stored,
  method: Method,
  pool: Pool,
): Promise<DekadSums> {
  const { arrays, ...sums } = await pool.module(BIN).binToArrays(dekad, stored, method);
  // Made again in the same way, they take the same arrays in the same order.
  const room = { zeros: (): Float64Array => arrays.shift() as Float64Array };
  const accumulators = arrays.length > 0 ? newAccumulators(method, dekad.sampled !== undefined, room) : [];
  return { ...sums, accumulators, field };
}

/** Gives the sums of the dekads in order. Some are binned while the reference is read for the next. */
export async function* accumulateAll(
  dekads: AsyncIterable<ColocatedDekad>,
  { levelled, samples }: Waiting,
  { settings: method, pool, options }: BuildContext,
): AsyncGenerator<DekadSums> {
  const bin = async (dekad: ColocatedDekad, inThread: boolean): Promise<DekadSums> => {
    const stored = storedAround(levelled, dekad);
    const sums = inThread ? await binInThread(dekad, stored, method, pool) : binStored(dekad, stored, method);
    if (dekad.sampled) await samples.discard(dekad.sampled);
    return sums;
  };
  const pending: Promise<DekadSums>[] = [];
  for await (const dekad of dekads) {
    options.signal?.throwIfAborted();
    const inThread = isWorthAThread(dekad, method);
    const sums = bin(dekad, inThread);
    sums.catch(() => {}); // It is thrown below, in its turn.
    pending.push(sums);
    while (pending.length > (inThread ? pool.size : 0)) yield pending.shift() as Promise<DekadSums>;
  }
  while (pending.length > 0) yield pending.shift() as Promise<DekadSums>;
}
