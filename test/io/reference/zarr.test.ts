// Stores put together byte by byte from the Zarr specifications.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { deflateSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { withDataset } from "../../../src/io/containers/open.js";
import { readValues } from "../../../src/io/containers/packing.js";
import { scratch } from "../../support/scratch.js";

function store(files) {
  const folder = scratch("one.zarr");
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content.constructor === Object ? JSON.stringify(content) : content);
  }
  return folder;
}

const floats = (...values) => Buffer.from(Float32Array.from(values).buffer);
const read = (folder, slab) =>
  withDataset(folder, async ({ variables }) => Array.from(await readValues(variables.get("t"), undefined, slab)));
const BYTES = { name: "bytes", configuration: { endian: "little" } };
const version3 = (array, chunks) =>
  store({
    "zarr.json": { zarr_format: 3, node_type: "group" },
    "t/zarr.json": {
      ...{
        zarr_format: 3,
        node_type: "array",
        shape: [2, 3],
        data_type: "float32",
        fill_value: "NaN",
        dimension_names: ["y", "x"],
      },
      ...{
        chunk_grid: { name: "regular", configuration: { chunk_shape: [2, 2] } },
        chunk_key_encoding: { name: "default" },
        codecs: [BYTES],
      },
      ...array,
    },
    ...chunks,
  });
const version2 = (array, chunks) =>
  store({
    ".zgroup": { zarr_format: 2 },
    "t/.zarray": {
      zarr_format: 2,
      shape: [2, 3],
      chunks: [2, 2],
      dtype: "<f4",
      fill_value: null,
      order: "C",
      compressor: null,
      filters: null,
      ...array,
    },
    ...chunks,
  });

test("version 3 has edge chunks, transposition, compression and xarray's fill in base 64", async () => {
  const _FillValue = Buffer.from(Float64Array.of(-999).buffer).toString("base64");
  const codecs = [
    { name: "transpose", configuration: { order: [1, 0] } },
    BYTES,
    { name: "gzip", configuration: { level: 1 } },
  ];
  const folder = version3(
    { codecs, attributes: { _FillValue } },
    { "t/c/0/0": gzipSync(floats(1, 4, 2, -999)), "t/c/0/1": gzipSync(floats(3, 6, 0, 0)) },
  );
  expect(await read(folder)).toEqual([1, 2, 3, 4, Number.NaN, 6]);
  expect(await read(folder, { start: [0, 1], count: [1, 2] })).toEqual([2, 3]);
  expect(
    await withDataset(folder, async ({ container, variables }) => [container, variables.get("t").dimensions]),
  ).toEqual(["Zarr v3", ["y", "x"]]);
});

test("three transposed axes come back in order", async () => {
  const chunk_grid = { name: "regular", configuration: { chunk_shape: [2, 2, 2] } };
  const codecs = [{ name: "transpose", configuration: { order: [1, 2, 0] } }, BYTES];
  // numpy.arange(8).reshape(2, 2, 2).transpose(1, 2, 0)
  const folder = version3({ shape: [2, 2, 2], chunk_grid, codecs }, { "t/c/0/0/0": floats(0, 4, 1, 5, 2, 6, 3, 7) });
  expect(await read(folder)).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
});

test("a shard is read through its index, whose checksum counts", async () => {
  const index = Buffer.from(BigUint64Array.of(8n, 8n, 0n, 8n).buffer);
  let crc = ~0;
  for (const byte of index)
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ ((crc ^ (byte >> bit)) & 1 ? 0x82f63b78 : 0);
  const shard = Buffer.concat([floats(4, 5, 1, 2), index, Buffer.from(Int32Array.of(~crc).buffer)]);
  const codecs = [
    {
      name: "sharding_indexed",
      configuration: { chunk_shape: [1, 2], codecs: [BYTES], index_codecs: [BYTES, { name: "crc32c" }] },
    },
  ];
  expect(await read(version3({ codecs }, { "t/c/0/0": shard }))).toEqual([1, 2, Number.NaN, 4, 5, Number.NaN]);
  shard[16] = 0;
  await expect(read(version3({ codecs }, { "t/c/0/0": shard }))).rejects.toThrow(/checksum is wrong/);
});

test("Python's bare NaN is read, and a fill of zero marks nothing", async () => {
  const attributes = '{"title": "a \\"NaN\\" b", "valid_min": -Infinity, "missing_value": NaN}';
  const folder = version2({ fill_value: 0 }, { "t/.zattrs": attributes, "t/0.0": floats(0, 1, 2, 3) });
  expect(await read(folder)).toEqual([0, 1, 0, 2, 3, 0]);
  expect(await withDataset(folder, async ({ variables }) => variables.get("t").attributes.title)).toBe('a "NaN" b');
});

const whole = { "t/0.0": floats(1, 2, 4, 5), "t/0.1": floats(3, 0, 6, 0) };

test.each([
  ["a lost chunk", {}, { "t/0.0": whole["t/0.0"] }, /chunk 0.1 is missing/],
  ["a short chunk", {}, { ...whole, "t/0.1": floats(3, 0) }, /not of its shape's size/],
  ["a chunk that swells", { compressor: { id: "zlib" } }, { "t/0.0": deflateSync(Buffer.alloc(2 ** 24)) }, /damaged/],
  ["vast chunks", { chunks: [2 ** 20, 2 ** 20] }, whole, /limit of 1 GB/],
  ["a vast shape", { shape: [2 ** 20, 2 ** 20] }, whole, /limit of \d+ values/],
  ["an unknown codec", { compressor: { id: "bz2" } }, whole, /codec bz2/],
  ["broken JSON", {}, { "t/.zattrs": "{" }, /t\/.zattrs is not JSON/],
])("%s is refused", async (_, array, chunks, cause) => {
  await expect(read(version2(array, chunks))).rejects.toThrow(cause);
});
