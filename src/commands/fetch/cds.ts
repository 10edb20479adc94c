// Model fields from the Climate Data Store: one request a month, as its tapes are monthly.
import { createReadStream, existsSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { DAY_MS, isoDate, type TimeSpan } from "../../base/time.js";
import { type Entry, safeName, shortHash } from "../../io/sources/cache.js";
import { Cds, processUrl, TooCostly } from "../../io/sources/cds.js";
import { requireAccount } from "../../io/sources/cds-account.js";
import type { CdsSource } from "../../io/sources/definition.js";
import { save } from "../../io/sources/download.js";
import { keepFields, stepsByMonth } from "./months.js";
import { covers, type Job, type Plan } from "./plan.js";
import type { Session } from "./session.js";

/** The first and the last day of a request. */
type Days = [firstMs: number, lastMs: number];

/** The day after the last step serves the profiles of the last hours, unless it is on another month's tape. */
function daysOf(timesMs: number[]): Days {
  const [firstMs, lastMs] = [timesMs[0], timesMs[timesMs.length - 1]].map((ms) => Math.floor(ms / DAY_MS) * DAY_MS);
  return [firstMs, new Date(lastMs + DAY_MS).getUTCDate() === 1 ? lastMs : lastMs + DAY_MS];
}

class Requests {
  private client?: Cds;
  private readonly offered = new Map<string, Promise<boolean>>();

  constructor(
    private readonly source: CdsSource,
    private readonly session: Session,
  ) {}

  /** The key is looked for only when something must be asked. */
  private get cds(): Cds {
    this.client ??= new Cds(this.session.http, requireAccount(this.source.url));
    return this.client;
  }

  private datasetEntry(dataset: string): Entry {
    return this.session.entryOf(processUrl(this.source.url, dataset));
  }

  /** A file that the cache holds and that has these days, or else the place for one. */
  entryOf(dataset: string, days: Days): Entry {
    const [first, last] = days.map(isoDate);
    const named = (name: string): Entry => this.datasetEntry(dataset).inside(shortHash(this.source.request), name);
    const own = named(safeName(`${dataset}_${first}_${last}.grib`));
    const hasDays = (name: string): boolean => {
      const [, from, to] = /_([\d-]{10})_([\d-]{10})\.grib$/.exec(name) ?? [];
      return from <= first && to >= last && named(name).holds();
    };
    const held = own.holds() || !existsSync(own.folder) ? undefined : readdirSync(own.folder).sort().find(hasDays);
    return held ? named(held) : own;
  }

  async offers(dataset: string, hasStandIn: boolean): Promise<boolean> {
    // The last has nothing to fall back on, so the request itself may find out.
    if (dataset === this.source.datasets.at(-1)?.name) {
      this.session.requireNetwork(this.datasetEntry(dataset).url, "one of the months");
      return Boolean(this.cds);
    }
    const look = async (retries?: number) => (await this.cds.offers(dataset, retries)) || undefined;
    if (!this.offered.has(dataset)) {
      this.offered.set(dataset, this.session.ask(this.datasetEntry(dataset), look, hasStandIn).then(Boolean));
    }
    return this.offered.get(dataset) as Promise<boolean>;
  }

  jobOf(dataset: string, days: Days, entry: Entry): Job {
    const bytes = this.source.bytesPerDay * (1 + (days[1] - days[0]) / DAY_MS);
    return {
      ...{ entry, bytes, keptBytes: bytes, passingBytes: 0 },
      isDone: () => entry.holds(),
      run: (work) => {
        const path = join(work, entry.name);
        return keepFields(entry, path, this.session, () => this.retrieve(dataset, days, path));
      },
    };
  }

  /** A request that costs too much is halved. GRIB files join end to end. */
  private async retrieve(dataset: string, [firstMs, lastMs]: Days, path: string): Promise<void> {
    const date = `${isoDate(firstMs)}/to/${isoDate(lastMs)}`;
    let known = "";
    const onStatus = (status: string): void => {
      const words = status === "accepted" ? "has queued" : "is working on";
      if (status !== known) this.session.options.onNotice?.(`The Climate Data Store ${words} ${dataset} for ${date}.`);
      known = status;
    };
    try {
      await this.cds.retrieve(dataset, { date, ...this.source.request }, path, onStatus);
    } catch (error) {
      if (!(error instanceof TooCostly) || firstMs === lastMs) throw error;
      const middleMs = firstMs + Math.floor((lastMs - firstMs) / DAY_MS / 2) * DAY_MS;
      const [early, late] = [`${path}.1`, `${path}.2`];
      await this.retrieve(dataset, [firstMs, middleMs], early);
      await this.retrieve(dataset, [middleMs + DAY_MS, lastMs], late);
      await save(createReadStream(early), `${path}.joined`);
      await save(createReadStream(late), `${path}.joined`, "a");
      renameSync(`${path}.joined`, path);
      for (const half of [early, late]) rmSync(half);
    }
  }
}

export async function planCds(source: CdsSource, spans: TimeSpan[], session: Session): Promise<Plan> {
  const requests = new Requests(source, session);
  const plan: Plan = { items: [], jobs: [], isEstimate: true };
  const substitutions = new Set<string>();
  for (const timesMs of stepsByMonth(spans, source.stepMs)) {
    const days = daysOf(timesMs);
    const datasets = source.datasets.filter((one) => covers(source, days[0]) && covers(one, days[0]));
    const places = datasets.map(({ name }) => ({ name, entry: requests.entryOf(name, days) }));
    const lastHeld = places.findLastIndex(({ entry }) => entry.holds());
    let taken: (typeof places)[number] | undefined;
    for (const [i, place] of places.entries()) {
      if (!taken && (place.entry.holds() || (await requests.offers(place.name, i < lastHeld)))) taken = place;
    }
    const files = taken ? [{ entry: taken.entry, name: taken.entry.name }] : [];
    plan.items.push({ timesMs, files, processing: taken?.name });
    if (taken && !taken.entry.holds()) plan.jobs.push(requests.jobOf(taken.name, days, taken.entry));
    if (taken && taken !== places[0]) {
      substitutions.add(`The Climate Data Store does not offer ${places[0].name}, so ${taken.name} is used.`);
    }
  }
  return { ...plan, substitutions: [...substitutions] };
}
