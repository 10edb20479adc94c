// A part must know which files hold its days. Each file is read for its dates once, and the answer is kept in the output folder
// for the other parts and for later runs. Parts that start together share the work, with no lock and no waiting.
import { randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { blame } from "../../../base/errors.js";
import { renameWhenFree } from "../../../runtime/staging/rename.js";
import type { SizedFile } from "../../shared/inputs.js";
import { fingerprint, stampOf } from "../../shared/part-identity.js";
import { readInBatches } from "../../shared/read-profiles.js";
import type { FileCensus } from "../level-batch.js";
import type { BuildContext } from "../reading.js";
import { needsDetails } from "../settings.js";
import { LEVEL_BATCH } from "../threads.js";

const FOLDER = ".champclim_dates";
const [GROUP_FILES, GROUP_BYTES] = [2048, 2 ** 29];

export class FileDates {
  private readonly folder: string;
  private readonly keys: string[];
  private readonly known = new Map<string, FileCensus>();
  private readonly loaded = new Set<string>();

  constructor(
    private readonly files: SizedFile[],
    partsFolder: string,
    private readonly context: BuildContext,
  ) {
    const { settings } = context;
    this.folder = join(partsFolder, FOLDER, fingerprint(settings.wanted, needsDetails(settings)).slice(0, 16));
    this.keys = files.map((file) => `${stampOf(file)}\n${file.named}\n${file.path}`);
    this.refresh();
  }

  private refresh(): void {
    let names: string[] = [];
    try {
      names = readdirSync(this.folder).filter((name) => name.endsWith(".json") && !this.loaded.has(name));
    } catch {
      // Nothing has been kept yet.
    }
    for (const name of names) {
      this.loaded.add(name);
      try {
        for (const [key, found] of JSON.parse(readFileSync(join(this.folder, name), "utf8")))
          this.known.set(key, found);
      } catch {
        // Its files are read again.
      }
    }
  }

  private unknown(indices: number[]): number[] {
    return indices.filter((index) => !this.known.has(this.keys[index]));
  }

  /** Whether so little is left that a login node can do it. */
  isNearlyDone(): boolean {
    const left = this.unknown([...this.files.keys()]);
    return left.length <= GROUP_FILES && left.reduce((sum, index) => sum + this.files[index].bytes, 0) <= GROUP_BYTES;
  }

  private groups(): number[][] {
    const groups: number[][] = [];
    let bytes = Number.POSITIVE_INFINITY;
    for (const [index, file] of this.files.entries()) {
      if (bytes > GROUP_BYTES || groups[groups.length - 1].length === GROUP_FILES) [bytes] = [0, groups.push([])];
      groups[groups.length - 1].push(index);
      bytes += file.bytes;
    }
    return groups;
  }

  private keep(entries: [string, FileCensus][], scratch: string): void {
    // A file that gave nothing, such as a broken link, may be mended without a change of its time, so it is tried again.
    const lasting = entries.filter(([, { filesRead, unreadable }]) => filesRead > 0 || unreadable.length === 0);
    if (lasting.length === 0) return;
    const name = `${randomUUID()}.json`;
    try {
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(join(scratch, name), JSON.stringify(lasting));
      renameWhenFree(join(scratch, name), join(this.folder, name));
      this.loaded.add(name);
    } catch (error) {
      throw blame(this.folder, error, "output");
    }
  }

  /** What each file holds. Each `seed` takes the groups in another order. */
  async complete(seed: number, scratch: string): Promise<FileCensus[]> {
    const { pool, settings, options } = this.context;
    const worker = pool.module(LEVEL_BATCH);
    // Files are read as the build will read them: one with only bending angles has profiles only if those are wanted.
    const everything = needsDetails(settings);
    const groups = this.groups()
      .map((group, i) => ({ group, rank: fingerprint(seed, i) }))
      .filter(({ group }) => this.unknown(group).length > 0)
      .sort((a, b) => (a.rank < b.rank ? -1 : 1));
    for (const [done, { group }] of groups.entries()) {
      options.onProgress?.({ stage: "Finding the dates of the files", done, total: groups.length });
      this.refresh();
      const left = this.unknown(group);
      const found: FileCensus[] = [];
      const batches = readInBatches(
        left.map((index) => this.files[index]),
        pool,
        { profiles: options.profiles },
        (files) =>
          worker.censusBatch(
            files.map((file) => ({ ...file, everything })),
            settings.wanted,
          ),
      );
      for await (const { items } of batches) found.push(...items);
      const entries = left.map((index, i): [string, FileCensus] => [this.keys[index], found[i]]);
      for (const [key, census] of entries) this.known.set(key, census);
      this.keep(entries, scratch);
    }
    return this.keys.map((key) => this.known.get(key) as FileCensus);
  }
}
