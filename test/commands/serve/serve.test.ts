import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { dirname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { serve } from "../../../src/commands/serve/serve.js";
import { scratch } from "../../support/scratch.js";

const parent = scratch();
const folder = join(parent, "site");
const FILES = {
  "site/index.html": "first page",
  "site/a b/index.html": "second page",
  "site/store.zarr/.zmetadata": "0123456789",
  "site/empty": "",
  "site/.git/config": "private",
  "site-beside/index.html": "private",
  "outside.txt": "private",
};
for (const [name, content] of Object.entries(FILES)) {
  mkdirSync(dirname(join(parent, name)), { recursive: true });
  writeFileSync(join(parent, name), content);
}
mkdirSync(join(folder, "linked"));
const LINKS = {
  "link.txt": "../outside.txt",
  up: "..",
  "linked/index.html": "../../outside.txt",
  "home.html": "index.html",
  loop: "loop",
};
for (const [name, target] of Object.entries(LINKS)) symlinkSync(target, join(folder, name));
const server = await serve({ folder, port: 0 });
afterAll(() => server.close());

/** Sends the path as it is spelled, which `fetch` would not. */
function ask(path, options = {}) {
  return new Promise((resolve, reject) => {
    const answer = async (response) =>
      resolve({ status: response.statusCode, headers: response.headers, body: (await response.toArray()).join("") });
    request(server.url, { path, ...options }, answer)
      .on("error", reject)
      .end();
  });
}

test("it listens on the loopback address, and serves pages, stores and links that stay inside", async () => {
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect(await ask("/?grid=x")).toMatchObject({
    status: 200,
    body: "first page",
    headers: { "content-type": "text/html; charset=utf-8" },
  });
  expect(await ask("/a%20b?x=1")).toMatchObject({ status: 302, headers: { location: "./a%20b/?x=1" } });
  const bodies = await Promise.all(
    ["/a%20b/", "/home.html", "/store.zarr/.zmetadata", "/empty"].map(async (path) => (await ask(path)).body),
  );
  expect(bodies).toEqual(["second page", "first page", "0123456789", ""]);
  expect(await ask("/", { method: "HEAD" })).toMatchObject({ body: "", headers: { "content-length": "10" } });
});

test.each([
  ["2-4", 206, "234"],
  ["7-", 206, "789"],
  ["-2", 206, "89"],
  ["8-99", 206, "89"],
  ["10-", 416, "Range Not Satisfiable\n"],
])("the bytes %s", async (range, status, body) => {
  expect(await ask("/store.zarr/.zmetadata", { headers: { range: `bytes=${range}` } })).toMatchObject({ status, body });
});

test.each([
  "/../outside.txt",
  "/%2e%2e%2foutside.txt",
  "/../site-beside/",
  `/${parent}/outside.txt`,
  "/link.txt",
  "/up/outside.txt",
  "/linked/",
  "/loop",
  "/.git/config",
  "/store.zarr/",
  "/index.html%00",
])("%s is not found", async (path) => {
  expect(await ask(path)).toMatchObject({ status: 404, body: "Not Found\n" });
});

test("other requests are refused, and it goes on serving", async () => {
  const answers = [
    await ask("/%zz"),
    await ask("/", { method: "PUT" }),
    await ask("/", { headers: { host: "other.invalid" } }),
    await ask("/"),
  ];
  expect(answers.map(({ status }) => status)).toEqual([400, 405, 403, 200]);
});

test("a wrong folder, port or host is explained", async () => {
  await expect(serve({ folder: join(parent, "absent") })).rejects.toThrow(/absent: there is no such file/);
  await expect(serve({ folder: join(parent, "outside.txt") })).rejects.toThrow(/not a folder/);
  await expect(serve({ folder: parent })).rejects.toThrow(/no index.html/);
  await expect(serve({ folder, port: Number(new URL(server.url).port) })).rejects.toThrow(/it is in use/);
  await expect(serve({ folder, port: 70_000 })).rejects.toMatchObject({ kind: "usage" });
  await expect(serve({ folder, host: "" })).rejects.toMatchObject({ kind: "usage" });
});
