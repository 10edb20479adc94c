import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { registry } from "zarrita";
import { tryBlocks } from "../../../src/io/sources/blosc-blocks.js";
import { Http, Transient } from "../../../src/io/sources/http.js";
import { scratch } from "../../support/scratch.js";
import { blosc, withBlocksReversed } from "../../support/sources/archives.js";
import { FAULTS, mirror } from "../../support/sources/mirror.js";

// Steps that do not end where blocks do, and a last block that is short.
const STEP = 140_004;
const DATA = Buffer.from(Float32Array.from({ length: 2 * STEP }, (_, i) => 200 + ((i * 7919) % 1009) / 16).buffer);
const stepAt = (step) => [step * STEP, (step + 1) * STEP];

async function fetched(chunk, wanted) {
  if (chunk) mirror.files.set("example.org/0.0", chunk);
  const [http, path] = [new Http(new AbortController().signal), scratch("chunk")];
  const found = await tryBlocks(http, new URL("https://example.org/0.0"), path, DATA.length, wanted).finally(() =>
    http.close(),
  );
  return found && Buffer.from(await (await registry.get("blosc")()).fromConfig({}).decode(readFileSync(path)));
}

const chunks = {
  "in order": () => blosc(DATA),
  "out of order": async () => withBlocksReversed(await blosc(DATA)),
  "with Zstandard, in more blocks than the first request holds": () =>
    blosc(DATA, { cname: "zstd", clevel: 1, blocksize: 4096 }),
  "not compressed": () => blosc(DATA, { clevel: 0 }),
};

test.each(Object.keys(chunks))("blocks %s give their steps exactly, for a part of the bytes", async (name) => {
  const chunk = await chunks[name]();
  for (const wanted of [[stepAt(0), stepAt(6)], [stepAt(7)], [[DATA.length - 4, DATA.length]]]) {
    mirror.log = [];
    const data = await fetched(chunk, wanted);
    for (const range of wanted) expect(data.subarray(...range).equals(DATA.subarray(...range))).toBe(true);
    expect(mirror.sent()).toBeLessThan(0.45 * chunk.length);
  }
});

test("a server without ranges gives the whole chunk, once", async () => {
  mirror.ranges = false;
  expect((await fetched(await blosc(DATA), [stepAt(2)])).equals(DATA)).toBe(true);
  expect(mirror.log).toHaveLength(1);
});

test("only a 404 at the start is an absent chunk", async () => {
  expect(await fetched(undefined, [stepAt(2)])).toBe(false);
  const chunk = await blosc(DATA);
  await expect(fetched(chunk.subarray(0, 9000), [stepAt(0)])).rejects.toThrow(Transient);
  await expect(fetched(Buffer.from(chunk).fill(0xff, 200), [stepAt(2)])).rejects.toThrow("cannot be decompressed");
  for (const fault of [FAULTS.status(404), FAULTS.status(500), FAULTS.page(), FAULTS.cut()]) {
    mirror.on(/./, (_, __, answer) => answer(), 1);
    mirror.on(/./, fault, 1);
    await expect(fetched(chunk, [stepAt(2)])).rejects.toThrow(Transient);
  }
});
