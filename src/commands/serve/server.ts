// Answers requests with the files of one folder, and with nothing outside it.
import { createReadStream } from "node:fs";
import { realpath, stat } from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import { STATUS_CODES } from "node:http";
import { isIP } from "node:net";
import { extname, isAbsolute, join, relative, sep } from "node:path";
import { pipeline } from "node:stream/promises";

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
  ".csv": "text/csv; charset=utf-8",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".pdf": "application/pdf",
  ".nc": "application/netcdf",
  ".zip": "application/zip",
};

/** Zarr's own files. Other hidden names, such as `.git`, are not served. */
const ZARR_NAMES = [".zgroup", ".zarray", ".zattrs", ".zmetadata"];

export interface Served {
  /** The folder, with its links resolved. */
  root: string;
  /** Whether only this machine can connect. */
  loopback: boolean;
}

export function isLoopback(host: string): boolean {
  return /^(localhost|.+\.localhost|\[?::1\]?)$/i.test(host) || (isIP(host) === 4 && host.startsWith("127."));
}

/** The real path, if it exists and may be served. */
async function within(root: string, path: string): Promise<string | undefined> {
  const real = await realpath(path).catch(() => undefined);
  if (!real) return undefined;
  const rest = relative(root, real);
  const hidden = rest.split(sep).some((name) => name.startsWith(".") && !ZARR_NAMES.includes(name));
  return hidden || isAbsolute(rest) ? undefined : real;
}

/** The first and last byte that a request asks for, if it asks for one range. */
function rangeOf(header: string | undefined, size: number): [number, number] | undefined {
  const [, from, to] = /^bytes=(\d*)-(\d*)$/.exec(header ?? "") ?? [];
  if (from) return [Number(from), Math.min(to ? Number(to) : size, size - 1)];
  return to ? [Math.max(0, size - Number(to)), size - 1] : undefined;
}

async function answer({ root, loopback }: Served, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const refuse = (status: number, headers = {}): void =>
    void response.writeHead(status, { "Content-Type": TYPES[".txt"], ...headers }).end(`${STATUS_CODES[status]}\n`);
  // A web page elsewhere could otherwise point a name of its own at this machine, and read the answers.
  if (loopback && !isLoopback((request.headers.host ?? "localhost").replace(/:\d+$/, ""))) return refuse(403);
  if (request.method !== "GET" && request.method !== "HEAD") return refuse(405, { Allow: "GET, HEAD" });
  const [, spelled, query] = /^([^?]*)(.*)$/s.exec(request.url ?? "/") as string[];
  let name: string;
  try {
    name = decodeURIComponent(spelled);
  } catch {
    return refuse(400);
  }
  let path = await within(root, join(root, name));
  if (path && (await stat(path)).isDirectory()) {
    if (!spelled.endsWith("/")) return refuse(302, { Location: `./${spelled.split("/").pop()}/${query}` });
    path = await within(root, join(path, "index.html"));
  }
  const status = path ? await stat(path) : undefined;
  if (!path || !status?.isFile()) return refuse(404);
  const range = rangeOf(request.headers.range, status.size);
  if (range && range[0] > range[1]) return refuse(416, { "Content-Range": `bytes */${status.size}` });
  const [start, end] = range ?? [0, status.size - 1];
  response.writeHead(range ? 206 : 200, {
    "Content-Type": TYPES[extname(path)] ?? "application/octet-stream",
    "Content-Length": end - start + 1,
    ...(range && { "Content-Range": `bytes ${start}-${end}/${status.size}` }),
    "Accept-Ranges": "bytes",
    "Cache-Control": "no-cache",
    "X-Content-Type-Options": "nosniff",
  });
  if (request.method === "HEAD" || status.size === 0) response.end();
  else await pipeline(createReadStream(path, { start, end }), response);
}

export function handlerFor(served: Served): (request: IncomingMessage, response: ServerResponse) => void {
  return (request, response) => void answer(served, request, response).catch(() => response.destroy());
}
