// Profiles by the day: which processing gives each day, and its way from the archive into a table.
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ChampclimError } from "../../base/errors.js";
import { isoDate, type TimeSpan } from "../../base/time.js";
import { plainName, someOf } from "../../base/words.js";
import { pathOfKey, shown, within } from "../../io/sources/address.js";
import { listFolder } from "../../io/sources/bucket.js";
import { Entry, safeName } from "../../io/sources/cache.js";
import type { DayFiles } from "../../io/sources/day-table.js";
import { type Content, type Dated, type DaysSource, describeDates, filled } from "../../io/sources/definition.js";
import { download, type RemoteFile } from "../../io/sources/download.js";
import { covers, groupedBy, type Item, type Job, type Needs, type Plan, sum, timesIn } from "./plan.js";
import type { Session } from "./session.js";
import { DAY_TABLE } from "./threads.js";

/** Bending angles are two thirds of a table. A day larger than this keeps them only for a job that uses them. */
const LARGE_DAY_BYTES = 256e6;
/** A table's size over that of the gzipped atmPrf files, with and without them, rounded up. */
const TABLE_SHARES = { whole: 0.75, lean: 0.26 };
/** In a bucket, `…_<version>_<occultation>.nc`. */
const VERSION_IN_NAME = /_([^_]+)_[^_]+-\d{12}\.nc4?$/;

/** One kind of file of one processing. */
interface Offer {
  processing: Dated;
  file: DaysSource["files"][number];
}

/** Where one offer has one day, on the server and in the cache. */
interface Place extends Offer {
  url: URL;
  entry: Entry;
  isFolder: boolean;
  tables: { whole: string; lean: string };
}

type Remote = (RemoteFile & { name: string })[];

const labelOf = ({ processing, file }: Offer): string => `${processing.name} ${file.name}`;
const wordsOf = ({ processing, file }: Offer): string[] => `${processing.name}/${file.name}/${file.content}`.split("/");

/** The mission that a spelling names, and the offers that its further words leave. */
export function offersOf(source: DaysSource, [given = "", ...words]: string[]) {
  const [name, mission] = [...source.missions].find(([known]) => plainName(known) === plainName(given)) ?? [];
  if (!name || !mission) {
    const fault = given ? `has no mission "${given}"` : "needs a mission after the colon";
    throw new ChampclimError("usage", `${source.name}: ${fault}. Use ${[...source.missions.keys()].join(", ")}.`);
  }
  const all = mission.processings.flatMap((processing) => source.files.map((file) => ({ processing, file })));
  const offers = all.filter((offer) => words.every((word) => wordsOf(offer).map(plainName).includes(plainName(word))));
  if (offers.length > 0) return { name, mission, offers };
  const known = [...new Set(all.flatMap(wordsOf))].join(", ");
  throw new ChampclimError("usage", `${source.name}:${name} has nothing called "${words.join("/")}". Use ${known}.`);
}

/** Sets of offers, the best first. Days come from one set only: the first that has any. */
function choicesOf(source: DaysSource, offers: Offer[], needs: Needs): Offer[][] {
  const offered = [...new Set(offers.map(({ file }) => file.content))];
  const contents: Content[] = offered.length === 1 ? offered : (needs.contents ?? ["dry"]);
  return contents.flatMap((content) =>
    groupedBy(
      offers.filter(({ file }) => file.content === content),
      ({ processing }) => source.fillGaps || processing,
    ),
  );
}

class Days {
  constructor(
    private readonly source: DaysSource,
    private readonly mission: string,
    private readonly needs: Needs,
    private readonly session: Session,
  ) {}

  /** The day from the best offer that has it. */
  async plan(dayMs: number, offers: Offer[]): Promise<{ item: Item; job?: Job }> {
    const places = offers.filter(({ processing }) => covers(processing, dayMs)).map((one) => this.placeOf(one, dayMs));
    const lastHeld = places.findLastIndex((place) => this.isReady(place));
    for (const [i, place] of places.entries()) {
      const isLocal = this.isReady(place) || place.entry.holds();
      if (!isLocal && place.entry.holds(place.tables.lean)) {
        this.session.requireNetwork(place.url, "what its table leaves out (see --bending-angles and --keep-archives)");
      }
      const remote = isLocal
        ? []
        : await this.session.ask(place.entry, (tries) => this.look(place, tries), i < lastHeld);
      if (!remote) continue;
      const bytes = sum(remote.map((file) => file.bytes ?? 0));
      const isLean = bytes > LARGE_DAY_BYTES && !this.needs.bending;
      const name =
        this.heldName(place) ?? (this.isReduced(place) ? place.tables[isLean ? "lean" : "whole"] : place.entry.name);
      const item = { timesMs: [dayMs], files: [{ entry: place.entry, name }], processing: labelOf(place) };
      return { item, job: this.isReady(place) ? undefined : this.jobOf(place, remote, name, bytes) };
    }
    return { item: { timesMs: [dayMs], files: [] } };
  }

  private placeOf(offer: Offer, dayMs: number): Place {
    const { name } = offer.processing;
    const words = { mission: this.mission, processing: name, tag: name.split("/").at(-1) as string };
    const url = within(this.source.url, pathOfKey(filled(offer.file.path, dayMs, words)));
    const isFolder = url.pathname.endsWith("/");
    const usual = this.session.entryOf(url);
    const entry = isFolder ? usual.inside("", safeName(`${this.mission}_${words.tag}_${isoDate(dayMs)}`)) : usual;
    const stem = entry.name.replace(/\.(tar\.gz|tgz|tar|zip)$/, "");
    const tables = { whole: `${stem}.arrow`, lean: `${stem}.no-bending.arrow` };
    return { ...offer, url, isFolder, tables, entry: new Entry(entry.folder, entry.name, url) };
  }

  /** Excess phase has no table. */
  private isReduced({ file }: Place): boolean {
    return file.content !== "phase";
  }

  private heldName(place: Place): string | undefined {
    const { entry, tables } = place;
    const names = !this.isReduced(place) ? [entry.name] : this.needs.bending ? [tables.whole] : Object.values(tables);
    return names.find((name) => entry.holds(name));
  }

  private isReady(place: Place): boolean {
    return this.heldName(place) !== undefined && (!this.session.options.keepArchives || place.entry.holds());
  }

  private async look({ url, entry, isFolder }: Place, retries?: number): Promise<Remote | undefined> {
    if (!isFolder) {
      const file = await this.session.probe(url, retries);
      return file && [{ ...file, name: entry.name }];
    }
    const { files, refused } = await listFolder(this.session.http, url, this.source.url, retries);
    if (refused.length > 0) {
      this.session.options.onWarning?.(`Passed over names that lead out of ${shown(url)}: ${someOf(refused)}.`);
    }
    return files.length > 0 ? files : undefined;
  }

  private jobOf(place: Place, remote: Remote, name: string, bytes: number): Job {
    const { session } = this;
    const { entry, url, isFolder } = place;
    const keepsFiles = session.options.keepArchives || !this.isReduced(place);
    const tableBytes = this.isReduced(place) ? bytes * TABLE_SHARES[name === place.tables.lean ? "lean" : "whole"] : 0;
    const isDone = (): boolean => entry.holds(name) && (!keepsFiles || entry.holds());

    const run = async (work: string): Promise<void> => {
      const raw = remote.length === 0 || entry.holds() ? entry.pathOf() : join(work, entry.name);
      const arriving = raw === entry.pathOf() ? [] : remote;
      const table = join(work, "table.arrow");
      const pathOf = (file: string): string => (isFolder ? join(raw, safeName(file)) : raw);
      const worker = session.pool.module(DAY_TABLE);
      const attempt = async (): Promise<string[]> => {
        await session.inLanes(arriving, (file) => download(session.http, file, pathOf(file.name)));
        const names = !isFolder
          ? [""]
          : arriving.length > 0
            ? arriving.map((file) => safeName(file.name))
            : readdirSync(raw);
        const files = names.sort().map((file) => ({ path: join(raw, file), address: shown(url) + file }));
        const day: DayFiles = { isArchive: !isFolder, files };
        // A killed run may have left the table's spool.
        for (const path of [table, `${table}.spool`]) rmSync(path, { force: true });
        if (this.isReduced(place)) await worker.reduceDay(day, table, name !== place.tables.lean);
        else if (!isFolder) await worker.checkDay(day);
        return names;
      };
      const discard = (): void => rmSync(raw, { recursive: true, force: true });
      const names = arriving.length > 0 ? await session.untilSound(url, attempt, discard) : await attempt();
      const versions = [...new Set(names.flatMap((file) => VERSION_IN_NAME.exec(file)?.[1] ?? []))];
      entry.commit(
        {
          ...(this.isReduced(place) && { [name]: table }),
          ...(keepsFiles && arriving.length > 0 && { [entry.name]: raw }),
        },
        { versions },
      );
    };
    const [kept, passing] = keepsFiles ? [bytes, 0] : [0, bytes];
    return { entry, bytes, keptBytes: kept + tableBytes, passingBytes: passing + tableBytes, isDone, run };
  }
}

export async function planDays(
  source: DaysSource,
  words: string[],
  spans: TimeSpan[],
  needs: Needs,
  session: Session,
): Promise<Plan> {
  const { name, mission, offers } = offersOf(source, words);
  const days = new Days(source, name, needs, session);
  const choices = choicesOf(source, offers, needs);
  const dates = [...new Set(offers.map(({ processing }) => describeDates(processing)))].filter(Boolean).join(", ");
  for (const choice of choices) {
    const planned = await session.inLanes(timesIn(spans), (dayMs) => days.plan(dayMs, choice));
    const taken = planned.find(({ item }) => item.files.length > 0)?.item.processing;
    if (!taken) continue;
    const [[best]] = choices;
    const first = best.file.content === choice[0].file.content ? best.processing.name : best.file.content;
    return {
      items: planned.map(({ item }) => item),
      jobs: planned.flatMap(({ job }) => job ?? []),
      substitutions:
        choice === choices[0]
          ? []
          : [`${source.name}:${name} has no ${first} files for these dates, so ${taken} is used.`],
      citation: mission.citation,
    };
  }
  return { items: [], jobs: [], dates };
}
