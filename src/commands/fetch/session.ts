// What all sources share during one fetch: the client, the cache, and the rules for what the cache knows already.
import { ChampclimError, causeOf, fileError, isDamage } from "../../base/errors.js";
import type { JobOptions } from "../../base/options.js";
import { DAY_MS } from "../../base/time.js";
import { shown } from "../../io/sources/address.js";
import { cacheFolder, Entry } from "../../io/sources/cache.js";
import { probe, type RemoteFile } from "../../io/sources/download.js";
import { Http, Transient } from "../../io/sources/http.js";
import type { Pool } from "../../runtime/threads/pool.js";
import type { SourceOptions } from "./options.js";

const LANES = 4;

export interface SessionOptions extends SourceOptions, JobOptions {
  /** Plans, and writes nothing into the cache. */
  dryRun?: boolean;
  /** Takes the cache's word for what is absent, so that the parts of one job see the same files. */
  settled?: boolean;
}

export class Session {
  readonly cache: string;
  readonly http: Http;
  private readonly stopper = new AbortController();
  private readonly silentHosts = new Set<string>();
  private readonly stop = (): void => this.stopper.abort(this.options.signal?.reason);

  constructor(
    readonly options: SessionOptions,
    readonly pool: Pool,
  ) {
    this.cache = cacheFolder(options.cache);
    this.http = new Http(this.stopper.signal);
    options.signal?.addEventListener("abort", this.stop);
  }

  async close(): Promise<void> {
    this.options.signal?.removeEventListener("abort", this.stop);
    await this.http.close();
  }

  entryOf(url: URL): Entry {
    return Entry.of(this.cache, url);
  }

  /** Works on a few items at a time. The first failure stops every request, and is thrown once all work has ended. */
  async inLanes<T, Result>(items: T[], work: (item: T) => Promise<Result>, lanes = LANES): Promise<Result[]> {
    const { signal } = this.stopper;
    const results: Result[] = [];
    const queue = items.entries();
    const lane = async (): Promise<void> => {
      for (const [i, item] of queue) if (!signal.aborted) results[i] = await work(item);
    };
    await Promise.all(Array.from({ length: lanes }, () => lane().catch((error: unknown) => this.stopper.abort(error))));
    signal.throwIfAborted();
    return results;
  }

  requireNetwork(url: URL, what = "it"): void {
    if (!this.options.offline) return;
    throw fileError(
      shown(url),
      `${what} is not in the cache, ${this.cache}. Leave out --offline, or run champclim fetch first`,
    );
  }

  /**
   * Asks the server for something that the cache does not hold, and notes its absence. Archives grow, so what was
   * absent is asked for again: once a day if the cache has a stand-in for it, and otherwise on every run.
   */
  async ask<T>(
    entry: Entry,
    look: (retries?: number) => Promise<T | undefined>,
    hasStandIn = false,
  ): Promise<T | undefined> {
    const { offline, settled, dryRun, onWarning } = this.options;
    const { absent, time = "", address } = entry.receipt() ?? {};
    const { host } = entry.url;
    const isRecent = hasStandIn && Date.now() - Date.parse(time) < DAY_MS;
    if (absent && (absent === "empty" || offline || settled || isRecent || this.silentHosts.has(host)))
      return undefined;
    this.requireNetwork(entry.url);
    try {
      const found = await look(absent && 0);
      if (dryRun) return found;
      if (found !== undefined) entry.unmark();
      else if (!absent || hasStandIn) entry.markAbsent("unlisted", address ? new URL(address) : undefined);
      return found;
    } catch (error) {
      if (!absent || !(error instanceof ChampclimError && error.cause instanceof Transient)) throw error;
      if (!this.silentHosts.has(host)) {
        onWarning?.(`${host} cannot be asked for what it lacked on ${time.slice(0, 10)}, as ${error.cause.message}.`);
      }
      this.silentHosts.add(host);
      return undefined;
    }
  }

  probe(url: URL, retries?: number): Promise<RemoteFile | undefined> {
    return this.http.retrying(url, () => probe(this.http, url), retries);
  }

  /** Downloads and reads something again for as long as it arrives damaged. `discard` removes what came. */
  untilSound<T>(url: URL, attempt: () => Promise<T>, discard: () => void): Promise<T> {
    return this.http.retrying(url, () =>
      attempt().catch((error: unknown) => {
        if (!isDamage(error)) throw error;
        discard();
        const cause = causeOf(error instanceof ChampclimError ? error.cause : error).split(". ")[0];
        throw new Transient(`what came cannot be read: ${cause}`, { cause: error });
      }),
    );
  }
}
