import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { withOwnedFolder } from "../../../src/runtime/staging/owned-folder.js";
import { withStaging } from "../../../src/runtime/staging/staging.js";
import { inRepository } from "../../support/products.js";
import { scratch } from "../../support/scratch.js";

const NAMES = ["a.nc", "b.zarr/0", "b.zarr/1", "sub/c.zarr/0"];
const WRITER = `
  import { mkdirSync, readSync, writeFileSync, writeSync } from "node:fs";
  import { withStaging } from ${JSON.stringify(new URL("../../../dist/runtime/staging/staging.js", import.meta.url).href)};
  await withStaging(process.argv[1], async ({ pathFor }) => {
    writeFileSync(pathFor("a.nc"), "new");
    for (const store of ["b.zarr", "sub/c.zarr"]) mkdirSync(pathFor(store));
    for (const name of ${JSON.stringify(NAMES.slice(1))}) writeFileSync(pathFor(name), "new");
    if (process.argv[2]) {
      writeSync(1, "staged");
      readSync(0, Buffer.alloc(1));
    }
  });`;
const writer = (...args) => ["--input-type=module", "-e", WRITER, ...args];

function put(folder, names, text) {
  for (const name of names) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.writeFileSync(join(folder, name), text);
  }
  return folder;
}
const textOf = (path) => (fs.existsSync(path) ? fs.readFileSync(path, "utf8") : "absent");
const state = (folder) => NAMES.map((name) => textOf(join(folder, name))).join(" ");
const hidden = (folder) => fs.readdirSync(folder).filter((name) => name.startsWith("."));
const nextRun = (folder) => withStaging(folder, async () => {});

/** A folder of old results, in which a run was killed before its `step`th renaming or removal. */
function killedAt(step) {
  const folder = put(scratch(), NAMES, "old");
  const env = { ...process.env, DIE_AT: `SIGKILL:${step}` };
  const hook = new URL("../../support/die-at.mjs", import.meta.url).href;
  expect(spawnSync(process.execPath, ["--import", hook, ...writer(folder)], { env }).signal).toBe("SIGKILL");
  return folder;
}

function asIfFromAnotherHost(folder) {
  const [name] = hidden(folder);
  const renamed = join(folder, name.replace(/[0-9a-f]{16}/, "0".repeat(16)));
  fs.renameSync(join(folder, name), renamed);
  return renamed;
}

test.each([
  [1, "old old old old"],
  [2, "new old old old"],
  [3, "new absent absent old"],
  [4, "new new new old"],
  [5, "new new new absent"],
  [6, "new new new new"],
  [7, "new new new new"],
])("kill -9 before step %d of the commit leaves %s, and the next run completes it", async (step, left) => {
  const folder = killedAt(step);
  expect(state(folder)).toBe(left);
  await nextRun(folder);
  expect([state(folder), hidden(folder)]).toEqual(["new new new new", []]);
});

test("a live run's staging stays, and goes unused once that run is killed", async () => {
  const folder = put(scratch(), NAMES, "old");
  const child = spawn(process.execPath, writer(folder, "wait"));
  await once(child.stdout, "data");
  await nextRun(folder);
  expect(hidden(folder)).toHaveLength(1);
  child.kill("SIGKILL");
  await once(child, "exit");
  await nextRun(folder);
  expect([state(folder), hidden(folder)]).toEqual(["old old old old", []]);
});

test("a dead run's result does not replace what was put there since", async () => {
  const folder = put(killedAt(1), ["a.nc"], "mine");
  await nextRun(folder);
  expect(state(folder)).toBe("mine new new new");
});

test("of another host's run only a missing folder is put right, until it has been silent for a week", async () => {
  const folder = killedAt(3);
  const staging = asIfFromAnotherHost(folder);
  await nextRun(folder);
  expect([state(folder), hidden(folder).length]).toEqual(["new new new old", 1]);
  const longAgo = new Date(Date.now() - 8 * 864e5);
  fs.utimesSync(staging, longAgo, longAgo);
  await nextRun(folder);
  expect([state(folder), hidden(folder)]).toEqual(["new new new new", []]);
});

test("what only looks like staging is never removed", async () => {
  const folder = killedAt(7);
  const mine = [`${hidden(folder)[0]}/notes.txt`, ".champclim-abc123/notes.txt", ".champclim-staging-mine/new/x"];
  await nextRun(put(folder, mine, "mine"));
  expect(mine.map((name) => textOf(join(folder, name)))).toEqual(["mine", "mine", "mine"]);
});

test("a name that leaves the folder, or a folder in a file's way, stops the run before anything moves", async () => {
  const folder = put(scratch(), NAMES, "old");
  const write = (names) =>
    withStaging(folder, async ({ pathFor }) => names.map((name) => fs.writeFileSync(pathFor(name), "new")));
  await expect(write(["a.nc", "../escaped"])).rejects.toThrow(/not a name inside/);
  await expect(write(["a.nc", "b.zarr"])).rejects.toThrow(/b\.zarr: a folder is in the way/);
  expect([state(folder), hidden(folder)]).toEqual(["old old old old", []]);
});

const fill = (folder, names, text) =>
  withOwnedFolder(folder, "atlas", async ({ pathFor }) => {
    for (const name of names) {
      if (name.endsWith(".zarr")) put(pathFor(name), ["0"], text);
      else fs.writeFileSync(pathFor(name), text);
    }
  });

test("a folder of many files is brought up to date, and the user's files in it stay", async () => {
  const folder = put(scratch(), ["notes.txt", "maps/mine.svg"], "mine");
  await fill(folder, ["index.html", "maps/a.svg", "gone/b.svg", "p.zarr"], "first");
  await fill(folder, ["index.html", "p.zarr"], "second");
  const names = ["notes.txt", "maps/mine.svg", "index.html", "p.zarr/0", "maps/a.svg", "gone"];
  expect(names.map((name) => textOf(join(folder, name))).join(" ")).toBe("mine mine second second absent absent");

  put(folder, ["maps/a.svg", "p.zarr/notes.txt"], "mine");
  for (const name of ["maps/a.svg", "p.zarr"]) {
    await expect(fill(folder, ["index.html", name], "third")).rejects.toThrow(/was not written by champclim atlas/);
  }
  expect(textOf(join(folder, "index.html"))).toBe("second");
});

test("the stored list of version 1 is honoured, but not through a link or outside its folder", async () => {
  const list = fs.readFileSync(inRepository("test/stored/folder-list-v1/.champclim-atlas.json"), "utf8");
  const listed = (text) => put(scratch(), [".champclim-atlas.json"], text);
  const folder = put(listed(list), ["maps/earlier.svg"], "first");
  await fill(folder, ["index.html"], "second");
  expect(fs.readdirSync(folder).sort()).toEqual([".champclim-atlas.json", "index.html"]);

  const [linked, elsewhere] = [listed(list), put(scratch(), ["earlier.svg"], "mine")];
  fs.symlinkSync(elsewhere, join(linked, "maps"));
  await fill(linked, ["index.html"], "second");
  expect(textOf(join(elsewhere, "earlier.svg"))).toBe("mine");
  await expect(fill(listed(list.replace("maps", "..")), [], "")).rejects.toThrow(/not a list of the files/);
});
