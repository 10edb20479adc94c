// From the chunks of a Zarr store to one file for each step.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { isoTime } from "../../base/time.js";
import { elementCount } from "../../io/containers/dataset.js";
import { removeFolder } from "../../io/containers/temporary.js";
import type { Entry } from "../../io/sources/cache.js";
import { arraysIn, chunksOf, type RemoteArray, type RemoteStore, rawBytes } from "../../io/sources/remote-store.js";
import type { StoreInventory, StoreStep } from "../../io/sources/store-steps.js";
import { groupedBy, type Job, sum } from "./plan.js";
import type { Session } from "./session.js";
import { STORE_STEPS } from "./threads.js";

/** Blocks end where they will, so a little more than the wanted steps is fetched. */
const BLOCK_OVERHEAD = 1.12;

/** A store, and its places in the cache. */
interface CachedStore {
  url: URL;
  remote: RemoteStore;
  session: Session;
  entryOf(name: string): Entry;
  stepEntry(timeMs: number): Entry;
}

/** An array, seen along its time axis. */
class Along {
  readonly axis: number;
  /** The steps in a chunk. */
  readonly length: number;

  constructor(
    readonly array: RemoteArray,
    dimension: string,
  ) {
    this.axis = array.dimensions.indexOf(dimension);
    this.length = array.chunks[this.axis];
  }

  byChunk(steps: StoreStep[]): StoreStep[][] {
    return groupedBy(steps, ({ index }) => Math.floor(index / this.length));
  }

  chunksAt({ index }: StoreStep): number[][] {
    return chunksOf(this.array, { axis: this.axis, index: Math.floor(index / this.length) });
  }
}

export class StepJobs {
  constructor(
    private readonly store: CachedStore,
    private readonly skeleton: string,
    private readonly inventory: StoreInventory,
  ) {}

  /** One job for the steps that share a chunk. */
  async jobsFor(steps: StoreStep[]): Promise<Job[]> {
    const { skeleton, inventory } = this;
    if (steps.length === 0) return [];
    this.store.session.requireNetwork(this.store.url, `its step at ${isoTime(steps[0].timeMs)}`);
    const arrays = arraysIn(skeleton).filter(
      ({ name, dimensions }) => inventory.variables.includes(name) && dimensions.includes(inventory.dimension),
    );
    const along = arrays.map((array) => new Along(array, inventory.dimension));
    const costs = await this.store.session.inLanes(along, (one) => this.costOf(one, steps[steps.length >> 1]));
    const stepBytes = sum(along.map(({ array, axis }) => rawBytes(array) / array.shape[axis]));
    const longest = Math.max(...along.map(({ length }) => length));
    return groupedBy(steps, ({ index }) => Math.floor(index / longest)).map((group) => {
      const left = (): StoreStep[] => group.filter(({ timeMs }) => !this.store.stepEntry(timeMs).holds());
      return {
        entry: this.store.entryOf(`chunk-${Math.floor(group[0].index / longest)}`),
        bytes: sum(along.flatMap((one, i) => one.byChunk(group).map(costs[i]))),
        keptBytes: group.length * stepBytes,
        passingBytes: longest * stepBytes,
        isDone: () => left().length === 0,
        run: (work) =>
          this.store.session.untilSound(
            this.store.url,
            () => this.fetchSteps(left(), along, work),
            () => {},
          ),
      };
    });
  }

  /** Estimates, from the size of one chunk, the bytes for some steps that share theirs. */
  private async costOf(along: Along, sample: StoreStep): Promise<(steps: StoreStep[]) => number> {
    const { array, length } = along;
    const chunks = along.chunksAt(sample);
    const found = await this.store.session.probe(this.store.remote.urlOf(array.keyOf(chunks[0])));
    const whole = chunks.length * (found?.bytes ?? elementCount(array.chunks) * array.valueBytes);
    const byRanges = array.isPlainBlosc && along.axis === 0 && (found?.ranges ?? true);
    return (steps) => whole * (byRanges ? Math.min(1, (BLOCK_OVERHEAD * steps.length) / length) : 1);
  }

  private async fetchSteps(wanted: StoreStep[], arrays: Along[], work: string): Promise<void> {
    // Chunks from an earlier run may be right only in other steps than these.
    const copy = join(work, "store");
    removeFolder(copy);
    cpSync(this.skeleton, copy, { recursive: true });
    let steps = wanted;
    for (const along of arrays) {
      const { array, axis, length } = along;
      for (const sharing of along.byChunk(steps)) {
        const rows = axis === 0 ? sharing.map(({ index }) => index % length) : undefined;
        const chunks = along.chunksAt(sharing[0]);
        const found = await this.store.session.inLanes(chunks, (index) =>
          this.store.remote.fetchChunk(array, index, copy, rows),
        );
        if (array.hasFill ? found.includes(true) : !found.includes(false)) continue;
        const lacking = this.store.remote.urlOf(array.keyOf(chunks[found.indexOf(false)]));
        for (const { timeMs } of sharing) this.store.stepEntry(timeMs).markAbsent("unlisted", lacking);
        steps = steps.filter((step) => !sharing.includes(step));
      }
    }
    const files = steps.map(({ index, timeMs }) => ({ index, timeMs, path: join(work, `${index}.nc`) }));
    const { variables, dimension } = this.inventory;
    const empty = await this.store.session.pool.module(STORE_STEPS).writeSteps(copy, { variables, dimension }, files);
    for (const { index, timeMs, path } of files) {
      const entry = this.store.stepEntry(timeMs);
      if (empty.includes(index)) entry.markAbsent("empty");
      else entry.commit({ [entry.name]: path });
    }
  }
}
