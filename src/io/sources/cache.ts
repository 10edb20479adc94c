// The cache mirrors the addresses: `v1/HOST/PATH`. An entry counts only once its receipt is there, which is written last.
import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import envPaths from "env-paths";
import { codeOf } from "../../base/errors.js";
import { isoTime } from "../../base/time.js";
import { VERSION } from "../package.js";
import { decoded, shown } from "./address.js";

const LAYOUT = "v1";
const LONGEST_NAME = 160;

export interface Receipt {
  address: string;
  /** When the server was asked. */
  time: string;
  champclim_version: string;
  /** The bytes of each file or folder that lies beside the receipt. */
  files: Record<string, number>;
  /** `unlisted`: the server had no such file. `empty`: it held no value. */
  absent?: "unlisted" | "empty";
  /** The provider's versions, where its file names give them. */
  versions?: string[];
}

export function cacheFolder(given?: string): string {
  return resolve(given || process.env.CHAMPCLIM_CACHE || envPaths("champclim", { suffix: "" }).cache);
}

export function shortHash(...values: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(values)).digest("hex").slice(0, 12);
}

/** One part of a path that every file system takes, is not hidden, and differs for different texts. */
export function safeName(text: string): string {
  const plain = text.replace(/^\.|[^\w.+=-]|\.$/g, "_").slice(-LONGEST_NAME);
  return plain === text && text !== "" ? text : `${shortHash(text)}_${plain}`;
}

/** Undefined if nothing is there. */
function bytesAt(path: string): number | undefined {
  const status = statSync(path, { throwIfNoEntry: false });
  if (!status?.isDirectory()) return status?.size;
  return readdirSync(path).reduce((sum, name) => sum + (bytesAt(join(path, name)) ?? 0), 0);
}

/** The place in the cache of one download, and of what is made from it. */
export class Entry {
  constructor(
    readonly folder: string,
    readonly name: string,
    readonly url: URL,
  ) {}

  static of(cache: string, url: URL): Entry {
    const names = [url.host, ...url.pathname.split("/").filter(Boolean)].map((part) => safeName(decoded(part)));
    const name = names.length > 1 ? names.splice(-1)[0] : "index";
    return new Entry(join(cache, LAYOUT, ...names, url.search && shortHash(url.search)), name, url);
  }

  /** Another entry, in a folder of this one's name. */
  inside(folder: string, name: string): Entry {
    return new Entry(join(this.folder, this.name, folder), name, this.url);
  }

  pathOf(name: string = this.name): string {
    return join(this.folder, name);
  }

  /** Whether other entries lie inside it. */
  isFolder(): boolean {
    return statSync(this.pathOf(), { throwIfNoEntry: false })?.isDirectory() ?? false;
  }

  /** Hidden, so that a folder of the cache can be an input. */
  aside(kind: "receipt.json" | "work" | "lock"): string {
    return this.pathOf(`.${this.name}.${kind}`);
  }

  /** A receipt that cannot be understood is as good as none. */
  receipt(): Receipt | undefined {
    try {
      const receipt = JSON.parse(readFileSync(this.aside("receipt.json"), "utf8"));
      return receipt?.files && typeof receipt.time === "string" ? receipt : undefined;
    } catch (error) {
      if (error instanceof SyntaxError || ["ENOENT", "ENOTDIR"].includes(codeOf(error))) return undefined;
      throw error;
    }
  }

  /** Whether a file is there, as large as when it came. */
  holds(name: string = this.name): boolean {
    const bytes = this.receipt()?.files[name];
    return bytes !== undefined && bytes === bytesAt(this.pathOf(name));
  }

  /** Moves finished files in, each from its path to its name. What the entry held stays. */
  commit(finished: Record<string, string>, more: Pick<Receipt, "versions"> = {}): void {
    const { files = {}, versions } = this.receipt() ?? {};
    mkdirSync(this.folder, { recursive: true });
    for (const [name, path] of Object.entries(finished)) {
      files[name] = bytesAt(path) ?? 0;
      if (statSync(path).isDirectory()) rmSync(this.pathOf(name), { recursive: true, force: true });
      renameSync(path, this.pathOf(name));
    }
    this.write({ files, versions, ...more });
  }

  /** `url` is what to ask for, to see whether that has changed. */
  markAbsent(absent: Receipt["absent"], url: URL = this.url): void {
    const { files = {} } = this.receipt() ?? {};
    if (!Object.keys(files).some((name) => this.holds(name))) this.write({ files: {}, absent, address: shown(url) });
  }

  unmark(): void {
    if (this.receipt()?.absent) rmSync(this.aside("receipt.json"), { force: true });
  }

  private write(content: Pick<Receipt, "files"> & Partial<Receipt>): void {
    const receipt = { address: shown(this.url), time: isoTime(Date.now()), champclim_version: VERSION, ...content };
    const path = this.aside("receipt.json");
    const temporary = `${path}.${randomUUID()}`;
    mkdirSync(this.folder, { recursive: true });
    writeFileSync(temporary, `${JSON.stringify(receipt)}\n`);
    renameSync(temporary, path);
  }
}
