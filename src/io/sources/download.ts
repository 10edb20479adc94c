// Asking whether a file exists, and bringing it to disk whole or not at all.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { type Http, type Reply, refusal, Transient } from "./http.js";

const SNIFFED_BYTES = 64;
const MAX_TEXT_BYTES = 2 ** 26;

export interface RemoteFile {
  url: URL;
  /** Undefined if the server does not say. */
  bytes?: number;
  /** Whether it serves ranges. Known only of a file that was probed. */
  ranges?: boolean;
}

export function isAbsent({ status }: Reply): boolean {
  return status === 404 || status === 410;
}

export function isWebPage(reply: Reply): boolean {
  return /^text\/html/i.test(reply.header("content-type") ?? "");
}

export function webPage(): Transient {
  return new Transient("the server sent a web page in place of data");
}

/** Of a 206: its first byte, and the size of the whole file. */
export function rangeOf(reply: Reply): { start: number; total: number } {
  const [, start, total] = /^bytes (\d+)-\d+\/(\d+|\*)$/.exec(reply.header("content-range") ?? "") ?? [];
  return { start: Number(start), total: Number(total) };
}

function totalBytes(reply: Reply): number | undefined {
  const total = reply.status === 206 ? rangeOf(reply).total : Number(reply.header("content-length") ?? Number.NaN);
  return Number.isNaN(total) ? undefined : total;
}

/** The start of a body shows an error page whatever type the server claims for it. */
export async function* dataOf(reply: Reply): AsyncGenerator<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0);
  const checked = (start: Buffer): Buffer => {
    const text = start.toString("utf8", 0, 1024).trimStart();
    const isMarkup = /^<(!doctype|!--|\?xml|html|head|body|title|meta|script|h1|div|center)/i.test(text);
    if (isMarkup || (isWebPage(reply) && text.startsWith("<"))) throw webPage();
    if (start.length === 0) throw new Transient("the server sent nothing in place of data");
    return start;
  };
  for await (const block of reply.body) {
    if (!head) yield block;
    else if (head.length + block.length < SNIFFED_BYTES) head = Buffer.concat([head, block]);
    else {
      yield checked(Buffer.concat([head, block]));
      head = undefined;
    }
  }
  if (head) yield checked(head);
}

export async function bufferOf(blocks: AsyncIterable<Buffer>, most = MAX_TEXT_BYTES): Promise<Buffer> {
  const all: Buffer[] = [];
  let bytes = 0;
  for await (const block of blocks) {
    bytes += block.length;
    if (bytes > most) throw new Transient("the server sent more than was asked for");
    all.push(block);
  }
  return Buffer.concat(all);
}

/** One try at a file's size. Undefined if it does not exist. Only a GET is believed on that, as some servers lack HEAD. */
export async function probe(http: Http, url: URL): Promise<RemoteFile | undefined> {
  const found = (reply: Reply): RemoteFile => ({
    url,
    bytes: totalBytes(reply),
    ranges: reply.status === 206 || reply.header("accept-ranges") === "bytes",
  });
  const head = await http.exchange(url, { method: "HEAD" }, async (reply) =>
    reply.status === 200 && !isWebPage(reply) && totalBytes(reply) ? found(reply) : undefined,
  );
  if (head) return head;
  return http.exchange(url, { headers: { range: `bytes=0-${SNIFFED_BYTES - 1}` } }, async (reply) => {
    if (isAbsent(reply)) return undefined;
    if (reply.status !== 200 && reply.status !== 206) throw refusal(reply);
    for await (const _ of dataOf(reply)) break;
    return found(reply);
  });
}

export async function save(blocks: AsyncIterable<Buffer>, path: string, flags: "w" | "a" = "w"): Promise<void> {
  const file = await open(path, flags);
  try {
    for await (const block of blocks) await file.writeFile(block);
  } finally {
    await file.close();
  }
}

/** What tells one content of an address from another. A weak ETag may not be used with ranges. */
export function validatorOf(reply: Reply): string {
  const tag = reply.header("etag");
  return (tag?.startsWith("W/") ? undefined : tag) ?? reply.header("last-modified") ?? "";
}

function sizeOf(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.size ?? 0;
}

/**
 * One try at a download. `path` appears only when it is whole. Until then a hidden file beside it holds the first
 * bytes, which a later try continues if the server's file is still the same. It gives false if the file does not exist.
 */
export async function tryDownload(http: Http, { url, bytes }: RemoteFile, path: string): Promise<boolean> {
  if (existsSync(path)) return true;
  mkdirSync(dirname(path), { recursive: true });
  const [part, note] = ["part", "validator"].map((ending) => join(dirname(path), `.${basename(path)}.${ending}`));
  const validator = existsSync(note) ? readFileSync(note, "utf8") : "";
  const offset = validator ? sizeOf(part) : 0;
  const headers = offset > 0 ? { range: `bytes=${offset}-`, "if-range": validator } : undefined;
  const startAgain = (why: string): Transient => {
    rmSync(note, { force: true });
    return new Transient(why);
  };
  return http.exchange(url, { headers }, async (reply) => {
    if (isAbsent(reply)) return false;
    const continues = reply.status === 206 && rangeOf(reply).start === offset && validatorOf(reply) === validator;
    if (!continues && (reply.status === 206 || reply.status === 416))
      throw startAgain("the file changed on the server");
    if (!continues && reply.status !== 200) throw refusal(reply);
    async function* fromStart(): AsyncGenerator<Buffer> {
      let first = true;
      for await (const block of dataOf(reply)) {
        // Only now is it sure that this is data, and that the earlier bytes are of no more use.
        if (first)
          for (const [file, text] of [
            [part, ""],
            [note, validatorOf(reply)],
          ])
            writeFileSync(file, text);
        first = false;
        yield block;
      }
    }
    try {
      await save(continues ? reply.body : fromStart(), part, "a");
    } catch (error) {
      if (error instanceof Transient) error.advanced = continues && sizeOf(part) > offset;
      throw error;
    }
    const expected = bytes ?? totalBytes(reply) ?? sizeOf(part);
    if (sizeOf(part) !== expected) throw startAgain(`${sizeOf(part)} bytes came, where ${expected} were announced`);
    renameSync(part, path);
    rmSync(note);
    return true;
  });
}

/** Downloads a file that is known to exist. */
export function download(http: Http, file: RemoteFile, path: string): Promise<void> {
  let attempts = 0;
  return http.retrying(file.url, async () => {
    // The answer to the probe may be the one that was wrong.
    const current = attempts++ > 0 && file.ranges !== undefined ? await probe(http, file.url) : file;
    if (!current || !(await tryDownload(http, current, path)))
      throw new Transient("the server has announced it, but cannot find it");
  });
}
