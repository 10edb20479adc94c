// A Zarr store. Of model fields only the wanted steps are fetched, and each is kept as a NetCDF file.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { blame, fileError } from "../../base/errors.js";
import { isoDate, isoTime } from "../../base/time.js";
import { removeFolder, temporaryFolder } from "../../io/containers/temporary.js";
import { shown } from "../../io/sources/address.js";
import { type Entry, safeName, shortHash } from "../../io/sources/cache.js";
import type { ZarrSource } from "../../io/sources/definition.js";
import { arraysIn, isCoordinate, RemoteStore, rawBytes } from "../../io/sources/remote-store.js";
import type { StepChoice, StoreInventory, StoreStep } from "../../io/sources/store-steps.js";
import { covers, type Item, type Plan, sum, timesIn } from "./plan.js";
import type { Session } from "./session.js";
import { StepJobs } from "./step-jobs.js";
import { STORE_STEPS } from "./threads.js";
import { runLocked } from "./transfer.js";

/** A skeleton, and what it tells if the store is a model's. */
interface Opened {
  folder: string;
  inventory?: StoreInventory;
}

class Store {
  readonly remote: RemoteStore;
  private readonly skeleton: Entry;
  private readonly copy: Entry;
  private readonly wanted = new Map<number, boolean>();

  constructor(
    readonly url: URL,
    private readonly choice: StepChoice,
    readonly session: Session,
    private readonly source?: ZarrSource,
  ) {
    this.remote = new RemoteStore(session.http, url);
    this.skeleton = this.entryOf("skeleton");
    this.copy = this.entryOf(session.entryOf(url).name);
  }

  entryOf(name: string): Entry {
    const variables = shortHash(this.source?.variables ?? this.choice.fieldNames ?? []);
    return this.session.entryOf(this.url).inside(variables, safeName(name));
  }

  stepEntry(timeMs: number): Entry {
    const time = isoTime(timeMs).replace(/(:00)?:00Z$|Z$|:/g, "");
    return this.entryOf(`${this.source?.name ?? "step"}_${time}.nc`);
  }

  itemOf(timeMs: number, isEdge: boolean): Item {
    const entry = this.stepEntry(timeMs);
    return { timesMs: isEdge ? [] : [timeMs], files: [{ entry, name: entry.name }] };
  }

  /** The steps that the cache lacks, and the server may have. */
  async wantedOf(steps: StoreStep[]): Promise<StoreStep[]> {
    const unknown = steps.filter(({ timeMs }) => !this.wanted.has(timeMs));
    await this.session.inLanes(unknown, async ({ timeMs }) => this.wanted.set(timeMs, await this.isWanted(timeMs)));
    return steps.filter(({ timeMs }) => this.wanted.get(timeMs));
  }

  async holdsAll({ inventory }: Opened): Promise<boolean> {
    return inventory ? (await this.wantedOf(inventory.steps)).length === 0 : this.copy.holds();
  }

  private async isWanted(timeMs: number): Promise<boolean> {
    const entry = this.stepEntry(timeMs);
    if (entry.holds()) return false;
    const { absent, address = "" } = entry.receipt() ?? {};
    if (!absent) return true;
    const chunk = Object.assign(new URL(address), { search: this.url.search });
    return (await this.session.ask(entry, (retries) => this.session.probe(chunk, retries))) !== undefined;
  }

  private inventory(folder: string): Promise<StoreInventory | undefined> {
    const listing = this.session.pool.module(STORE_STEPS).inventoryOfStore(folder, this.choice);
    return listing.catch((error: unknown) => {
      throw blame(shown(this.url), error);
    });
  }

  /** Keeps, of a model's store, only what its steps are made from. */
  private async makeSkeleton(folder: string): Promise<boolean> {
    const guesses = this.choice.fieldNames?.map((pair) => pair.split("=")[1]);
    if (!(await this.remote.copySkeleton(folder, this.source?.variables, guesses))) return false;
    const inventory = await this.inventory(folder);
    const lacking = this.source?.variables.filter((name) => !inventory?.variables.includes(name)) ?? [];
    if (lacking.length > 0) throw fileError(shown(this.url), `it has no field ${lacking.join(", ")}. Check the source`);
    for (const array of inventory ? arraysIn(folder).filter((one) => !isCoordinate(one)) : []) {
      if (!inventory?.variables.includes(array.name)) removeFolder(join(folder, array.name));
      else if (!array.dimensions.includes(inventory.dimension)) await this.remote.fetchArray(array, folder);
    }
    return true;
  }

  /** The skeleton that the cache holds, unless the store may have grown into the period since. */
  async cached(): Promise<Opened | undefined> {
    const { skeleton, choice } = this;
    const { offline, settled } = this.session.options;
    if (!skeleton.holds()) return undefined;
    const inventory = await this.inventory(skeleton.pathOf());
    const lastMs = (inventory?.lastMs ?? Number.POSITIVE_INFINITY) + (choice.stepMs ?? 0);
    const mayGrow = !Number.isFinite(this.source?.endMs) && choice.spans.some(({ endMs }) => endMs > lastMs);
    const isFresh = skeleton.receipt()?.time.startsWith(isoDate(Date.now()));
    return offline || settled || isFresh || !mayGrow ? { folder: skeleton.pathOf(), inventory } : undefined;
  }

  /** The skeleton as the server has it now. Undefined if there is no store. */
  async current(): Promise<Opened | undefined> {
    const { skeleton, session } = this;
    session.requireNetwork(this.url);
    const folder = temporaryFolder();
    session.pool.onClose(() => removeFolder(folder));
    if (!(await this.makeSkeleton(folder))) return undefined;
    const inventory = await this.inventory(folder);
    const keep = async (work: string): Promise<void> => {
      // Another run may be reading the one that is there.
      if (skeleton.holds() && isDeepStrictEqual(inventory, await this.inventory(skeleton.pathOf())))
        return skeleton.commit({});
      removeFolder(join(work, "store"));
      cpSync(folder, join(work, "store"), { recursive: true });
      return skeleton.commit({ [skeleton.name]: join(work, "store") });
    };
    if (!session.options.dryRun) await runLocked({ entry: skeleton, isDone: () => false, run: keep }, session);
    return { folder, inventory };
  }

  /** A store that is no series of model fields, such as a product, is copied as it is. */
  planCopy(folder: string): Plan {
    const entry = this.copy;
    const items = [{ timesMs: [], files: [{ entry, name: entry.name }] }];
    if (entry.holds()) return { items, jobs: [] };
    this.session.requireNetwork(this.url);
    const arrays = arraysIn(folder).filter((array) => !isCoordinate(array));
    if (arrays.length === 0)
      throw fileError(shown(this.url), "no field is found in this store. Name them with --field-names");
    const bytes = sum(arrays.map(rawBytes));
    const run = async (work: string): Promise<void> => {
      const copy = join(work, "store");
      cpSync(folder, copy, { recursive: true });
      await this.session.inLanes(arrays, (array) => this.remote.fetchArray(array, copy));
      entry.commit({ [entry.name]: copy });
    };
    const job = { entry, bytes, keptBytes: bytes, passingBytes: 0, isDone: () => entry.holds(), run };
    return { items, jobs: [job], isEstimate: true };
  }
}

/** Undefined if there is no store at the address. `source` is its definition, if it has one. */
export async function planStore(
  url: URL,
  choice: StepChoice,
  session: Session,
  source?: ZarrSource,
): Promise<Plan | undefined> {
  const store = new Store(url, { ...choice, stepMs: source?.stepMs }, session, source);
  const expectedMs = source ? timesIn(choice.spans, source.stepMs) : [];
  const isInside = (timeMs: number): boolean => choice.spans.some((span) => covers(span, timeMs));
  const withEdgesMs = [...new Set([...expectedMs, ...choice.spans.map(({ endMs }) => endMs)])];
  // The time axis is long, and need not be read if the cache has it all.
  if (source && withEdgesMs.every((timeMs) => store.stepEntry(timeMs).holds())) {
    return { items: withEdgesMs.map((timeMs) => store.itemOf(timeMs, !isInside(timeMs))), jobs: [] };
  }
  const planWith = async ({ folder, inventory }: Opened): Promise<Plan> => {
    if (!inventory) return store.planCopy(folder);
    const stored = new Set(inventory.steps.map(({ timeMs }) => timeMs));
    const items = [
      ...inventory.steps.map(({ timeMs, isEdge }) => store.itemOf(timeMs, isEdge)),
      ...expectedMs.filter((timeMs) => !stored.has(timeMs)).map((timeMs) => ({ timesMs: [timeMs], files: [] })),
    ];
    const jobs = await new StepJobs(store, folder, inventory).jobsFor(await store.wantedOf(inventory.steps));
    return { items, jobs, isEstimate: true, dates: `${isoDate(inventory.firstMs)} to ${isoDate(inventory.lastMs)}` };
  };
  // A store may have been rewritten, so nothing is downloaded by an old time axis.
  const cached = await store.cached();
  if (cached && (session.options.offline || (await store.holdsAll(cached)))) return planWith(cached);
  const current = await store.current();
  return current && planWith(current);
}
