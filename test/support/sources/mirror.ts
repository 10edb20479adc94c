// A server on the loopback address that stands in for every archive, as CHAMPCLIM_MIRROR, and fails on request.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, beforeEach, vi } from "vitest";
import "./loopback-only.mjs";
import { inRepository } from "../products.js";
import { scratch } from "../scratch.js";

const PAGE = "<!DOCTYPE html>\n<html><head><title>Maintenance</title></head><body>Back soon.</body></html>\n";
const closers = [];

/** Starts a server that this test may connect to, and that ends with it. */
export async function listen(server, { allowed = true } = {}) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  if (allowed) allowPort(port);
  closers.push(() => server.close().closeAllConnections());
  return `127.0.0.1:${port}`;
}

export const allowPort = (port) => vi.stubEnv("CHAMPCLIM_TEST_PORTS", `${process.env.CHAMPCLIM_TEST_PORTS},${port}`);

/** Each takes the request as it is logged, the response, and a function that would answer it properly. */
export const FAULTS = {
  status:
    (code, headers = {}) =>
    (_, response) =>
      response.writeHead(code, headers).end(PAGE),
  page:
    (type = "text/html") =>
    (_, response) =>
      response.writeHead(200, { "content-type": type }).end(PAGE),
  body: (bytes) => (_, response) => response.writeHead(200, { "content-length": bytes.length }).end(bytes),
  silence: () => () => {},
  /** Half of the body, and then a cut, or with `hang` nothing more. */
  cut:
    ({ hang = false } = {}) =>
    (_, response, answer) => {
      response.end = (bytes = "") =>
        response.write(bytes.slice(0, bytes.length >> 1), () => hang || setTimeout(() => response.destroy(), 30));
      answer();
    },
};

function listing(files, root, query, pageSize) {
  const keys = [...files.keys()].filter((path) => path.startsWith(root + query.get("prefix"))).sort();
  const first = Number(query.get("continuation-token")?.replace("a+/=", "") ?? 0);
  const more = first + pageSize < keys.length;
  const contents = keys.slice(first, first + pageSize).map((path) => {
    const key = path.slice(root.length).replaceAll("&", "&amp;");
    return `<Contents><Key>${key}</Key><ETag>&quot;0&quot;</ETag><Size>${files.get(path).length}</Size></Contents>`;
  });
  const token = more ? `<NextContinuationToken>a+/=${first + pageSize}</NextContinuationToken>` : "";
  return `<?xml version="1.0"?>\n<ListBucketResult xmlns="http://s3.amazonaws.com/doc/2006-03-01/"><IsTruncated>${more}</IsTruncated>${contents.join("")}${token}</ListBucketResult>`;
}

class Mirror {
  /** By `HOST/PATH`. */
  files = new Map();
  /** Every request, with the bytes of a file that it was sent. */
  log = [];
  faults = [];
  ranges = true;
  mostAtOnce = 0;
  open = 0;
  address = "";
  cache = scratch("cache");

  /** The next `times` requests that match, as "METHOD HOST/PATH?QUERY", go to `fault`. */
  on(pattern, fault, times = Number.POSITIVE_INFINITY) {
    this.faults.push({ pattern, fault, times });
  }

  requests = (pattern = /./) => this.log.filter(({ line }) => pattern.test(line));
  sent = (pattern = /./) => this.requests(pattern).reduce((sum, { bytes }) => sum + bytes, 0);

  handle = async (request, response) => {
    this.mostAtOnce = Math.max(this.mostAtOnce, ++this.open);
    response.on("close", () => this.open--);
    const url = new URL(request.url, "http://mirror");
    const path = decodeURIComponent(url.pathname.slice(1));
    const { method, headers } = request;
    const body = Buffer.concat(await request.toArray()).toString();
    const seen = {
      line: `${method} ${path}${decodeURIComponent(url.search)}`,
      method,
      path,
      headers,
      body,
      bytes: 0,
      ms: Date.now(),
    };
    this.log.push(seen);
    const answer = () => this.answer(seen, url.searchParams, response);
    const match = this.faults.find(({ pattern, times }) => times > 0 && pattern.test(seen.line));
    if (!match) return answer();
    match.times--;
    match.fault(seen, response, answer);
  };

  answer(seen, query, response) {
    if (query.has("list-type")) return response.writeHead(200).end(listing(this.files, seen.path, query, 2));
    const file = this.files.get(seen.path);
    if (!file) return response.writeHead(404, { "content-type": "text/html" }).end(PAGE);
    const etag = `"${createHash("md5")
      .update(file.subarray(0, 2 ** 16))
      .digest("hex")}"`;
    const [, first, last] =
      (this.ranges && (seen.headers["if-range"] ?? etag) === etag && /bytes=(\d+)-(\d*)/.exec(seen.headers.range)) ||
      [];
    const bytes = first ? file.subarray(+first, last ? +last + 1 : undefined) : file;
    response.writeHead(first ? 206 : 200, {
      etag,
      "content-length": bytes.length,
      ...(this.ranges && { "accept-ranges": "bytes" }),
      ...(first && { "content-range": `bytes ${first}-${+first + bytes.length - 1}/${file.length}` }),
    });
    if (seen.method === "GET") seen.bytes = bytes.length;
    return response.end(bytes);
  }
}

/** That of the running test, which also has a cache of its own, no account, and no proxy. */
export let mirror: Mirror;

beforeEach(async () => {
  mirror = new Mirror();
  vi.stubEnv("CHAMPCLIM_TEST_PORTS", "");
  mirror.address = `http://${await listen(createServer(mirror.handle))}`;
  for (const name of Object.keys(process.env).filter((key) => /_proxy$|^CDSAPI_/i.test(key)))
    vi.stubEnv(name, undefined);
  const settings = { MIRROR: mirror.address, CACHE: mirror.cache, RETRIES: "1" };
  for (const [name, value] of Object.entries(settings)) vi.stubEnv(`CHAMPCLIM_${name}`, value);
  vi.stubEnv("CDSAPI_RC", scratch("absent"));
});

afterEach(() => {
  for (const close of closers.splice(0)) close();
  vi.unstubAllEnvs();
});

/** Starts the command, under the same guard. Its `done` gives the status and what it wrote. */
export function command(...args) {
  const guard = pathToFileURL(inRepository("test/support/sources/loopback-only.mjs")).href;
  const child = spawn(process.execPath, ["--import", guard, inRepository("dist/cli/main.js"), ...args]);
  const texts = [child.stdout, child.stderr].map(async (stream) => Buffer.concat(await stream.toArray()).toString());
  const done = Promise.all([once(child, "close"), ...texts]).then(([[status], stdout, stderr]) => ({
    status,
    stdout,
    stderr,
  }));
  return { child, done };
}

/** The files under a folder, hidden ones too. */
export function filesUnder(folder) {
  if (!statSync(folder, { throwIfNoEntry: false })) return [];
  return readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .sort();
}
