import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { afterEach, expect, test, vi } from "vitest";
import { urlOf } from "../../../src/io/sources/address.js";
import { listFolder } from "../../../src/io/sources/bucket.js";
import { download, probe } from "../../../src/io/sources/download.js";
import { Http } from "../../../src/io/sources/http.js";
import { scratch } from "../../support/scratch.js";
import { FAULTS, listen, mirror } from "../../support/sources/mirror.js";

const DATA = Buffer.from(Array.from({ length: 40_000 }, (_, i) => (i * i) % 251));
const url = new URL("https://example.org/data.bin");
const clients = [];

function client() {
  mirror.files.set("example.org/data.bin", DATA);
  return clients[clients.push(new Http(new AbortController().signal)) - 1];
}

async function fetched(http = client(), path = scratch("data.bin")) {
  await download(http, { url, bytes: DATA.length }, path);
  return readFileSync(path);
}

afterEach(() => Promise.all(clients.splice(0).map((http) => http.close())));

test("the tests' guard refuses a server that it was not told of", async () => {
  const handle = vi.fn();
  vi.stubEnv("CHAMPCLIM_MIRROR", `http://${await listen(createServer(handle), { allowed: false })}`);
  vi.stubEnv("CHAMPCLIM_RETRIES", "0");
  await expect(fetched()).rejects.toThrow("a test may not connect");
  expect(handle).not.toHaveBeenCalled();
});

const faults = [
  ["a server error", FAULTS.status(503), "status 503"],
  ["a page", FAULTS.page(), "a web page in place of data"],
  ["a page that claims to be data", FAULTS.page("application/octet-stream"), "a web page in place of data"],
  ["an empty answer", FAULTS.body(Buffer.alloc(0)), "nothing in place of data"],
  ["too few bytes", FAULTS.body(DATA.subarray(0, 100)), "100 bytes came, where 40000 were announced"],
  ["a cut", FAULTS.cut(), "the connection was cut"],
  ["a file that vanishes", FAULTS.status(404), "cannot find it"],
];

test.each(faults)("%s is retried after a wait, and stops the job if it lasts", async (_, fault, words) => {
  const http = client();
  const wait = vi.spyOn(http, "wait").mockResolvedValue();
  mirror.ranges = false;
  mirror.on(/GET/, fault, 1);
  expect((await fetched(http)).equals(DATA)).toBe(true);
  mirror.on(/GET/, fault);
  const path = scratch("data.bin");
  await expect(fetched(http, path)).rejects.toThrow(
    new RegExp(`^https://example.org/data.bin: .*${words} \\(2 attempts`),
  );
  expect(existsSync(path)).toBe(false);
  expect(wait.mock.calls).toEqual([[500], [500]]);
});

test("the waits double, and a refusal is not retried", async () => {
  vi.stubEnv("CHAMPCLIM_RETRIES", undefined);
  const http = client();
  const wait = vi.spyOn(http, "wait").mockResolvedValue();
  mirror.on(/GET/, FAULTS.status(500), 6);
  await expect(fetched(http)).rejects.toThrow("6 attempts");
  mirror.on(/GET/, FAULTS.status(403));
  await expect(fetched(http)).rejects.toThrow("refused it with status 403");
  expect(wait.mock.calls.flat()).toEqual([500, 1000, 2000, 4000, 8000]);
});

test.each([FAULTS.silence(), FAULTS.cut({ hang: true })])("a server that falls silent times out", async (fault) => {
  vi.stubEnv("CHAMPCLIM_TIMEOUT", "0.1");
  vi.stubEnv("CHAMPCLIM_RETRIES", "0");
  mirror.on(/GET/, fault);
  await expect(fetched()).rejects.toThrow("nothing came for 0.1 s");
});

test("a cut download goes on where it stopped, unless the file has changed", async () => {
  vi.stubEnv("CHAMPCLIM_RETRIES", "0");
  const [http, same, changed] = [client(), scratch("same"), scratch("changed")];
  mirror.on(/GET/, FAULTS.cut(), 2);
  for (const path of [same, changed]) await expect(fetched(http, path)).rejects.toThrow("cut");
  expect((await fetched(http, same)).equals(DATA)).toBe(true);
  expect(mirror.log.at(-1)).toMatchObject({ headers: { range: "bytes=20000-" }, bytes: 20_000 });
  const other = Buffer.from(DATA).reverse();
  mirror.files.set("example.org/data.bin", other);
  expect((await fetched(http, changed)).equals(other)).toBe(true);
});

test("it is polite: Retry-After, a User-Agent, and four connections", async () => {
  const http = client();
  mirror.on(/GET/, FAULTS.status(429, { "retry-after": "1" }), 1);
  await fetched(http);
  expect(mirror.log[1].ms - mirror.log[0].ms).toBeGreaterThanOrEqual(1000);
  expect(mirror.log[0].headers["user-agent"]).toMatch(/^champclim\/\d/);
  mirror.on(/GET/, (_, __, answer) => setTimeout(answer, 50));
  await Promise.all(Array.from({ length: 12 }, () => fetched(http)));
  expect(mirror.mostAtOnce).toBeLessThanOrEqual(4);
});

test("only a 404 to a GET makes a file absent", async () => {
  const http = client();
  for (const status of [403, 404, 405, 501]) {
    mirror.on(/HEAD/, FAULTS.status(status), 1);
    expect(await probe(http, url)).toMatchObject({ bytes: DATA.length });
  }
  expect(await probe(http, new URL("absent", url))).toBeUndefined();
  mirror.on(/./, FAULTS.page());
  await expect(probe(http, url)).rejects.toThrow("web page");
});

test("redirects stay at the mirror, and a secret stays with its host", async () => {
  const http = client();
  const hops = ["/b", `${mirror.address}/example.org/c`, "https://other.example.org/d", "e"];
  for (const [i, location] of hops.entries()) mirror.on(new RegExp(`/${"abcd"[i]}$`), FAULTS.status(302, { location }));
  const secret = { origin: url.origin, headers: { "private-token": "key" } };
  await http.exchange(new URL("a", url), { secret }, async () => {});
  expect(mirror.log.map(({ path, headers }) => [path, headers["private-token"]])).toEqual([
    ["example.org/a", "key"],
    ["example.org/b", "key"],
    ["example.org/c", "key"],
    ["other.example.org/d", undefined],
    ["other.example.org/e", undefined],
  ]);
});

test("a bucket is listed page by page, and no key leads out of its folder", async () => {
  const names = ["a b&c.nc", "d.nc", "deeper/e.nc", "../../evil", "..\\evil"];
  for (const name of names) mirror.files.set(`bucket.s3.amazonaws.com/day/${name}`, DATA);
  const [http, folder] = [client(), urlOf("s3://bucket/day/")];
  const { files, refused } = await listFolder(http, folder, folder);
  expect(files.map(({ url }) => url.pathname)).toEqual(["/day/a%20b%26c.nc", "/day/d.nc", "/day/deeper/e.nc"]);
  expect(refused).toEqual(["day/../../evil", "day/..\\evil"]);
  for (const fault of [FAULTS.page(), FAULTS.body("<ListBucketResult><Contents>")]) {
    mirror.on(/list-type/, fault, 1);
    await expect(listFolder(http, folder, folder, 0)).rejects.toThrow("in place of a whole listing");
  }
});
