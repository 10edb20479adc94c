import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { registry } from "zarrita";
import { decodeBlosc } from "../../../src/io/containers/zarr/blosc.js";
import { writeZarr } from "../../../src/io/containers/zarr/writer.js";
import { variable } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";

// Node's zlib hands back part of a larger buffer, and a different kind of one once the output passes 16 kB.
test.each([1, 1000, 50_000])("a chunk of %d values is its zlib stream and not a byte more", async (length) => {
  const store = scratch("one.zarr");
  const data = Float64Array.from({ length }, (_, i) => Math.sin(i + 1));
  await writeZarr(store, { dimensions: { x: length }, attributes: {}, variables: [variable("x", ["x"], data)] });
  const chunk = readFileSync(join(store, "x", "0"));
  const { buffer, engine } = inflateSync(chunk, { info: true });
  expect(buffer.equals(Buffer.from(data.buffer))).toBe(true);
  expect(chunk.length).toBe(engine.bytesWritten);
});

test("chunks are cut row by row, and those at the edge are padded to full size", async () => {
  const store = scratch("cut.zarr");
  const variables = [variable("v", ["y", "x"], Int16Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9))];
  await writeZarr(store, { dimensions: { y: 3, x: 3 }, attributes: {}, variables }, { chunks: () => [2, 2] });
  const chunk = (key) => [...new Int16Array(new Uint8Array(inflateSync(readFileSync(join(store, "v", key)))).buffer)];
  expect(["0.0", "0.1", "1.0", "1.1"].map((key) => chunk(key).join(""))).toEqual(["1245", "3060", "7800", "9000"]);
  expect(JSON.parse(readFileSync(join(store, "v/.zarray"), "utf8"))).toMatchObject({ shape: [3, 3], chunks: [2, 2] });
});

test.each([
  ["lz4", 1],
  ["zstd", 2],
])("a damaged Blosc chunk of %s is an error, and not the chunk that was read before it", async (cname, shuffle) => {
  const values = Buffer.from(Float32Array.from({ length: 50_001 }, (_, i) => i % 977).buffer);
  const codec = (await registry.get("blosc")()).fromConfig({ cname, shuffle, blocksize: 16_384 });
  const chunk = Buffer.from(await codec.encode(values));
  // The second block, and the last, which is short.
  for (const block of [1, Math.floor(values.length / chunk.readUInt32LE(8))]) {
    expect(values.equals(await decodeBlosc(chunk))).toBe(true);
    const start = chunk.readUInt32LE(16 + 4 * block);
    await expect(decodeBlosc(Buffer.from(chunk).fill(0xff, start + 4, start + 12))).rejects.toThrow("decompressed");
  }
});
