import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync, gzipSync } from "node:zlib";
import { openZarr } from "../../../dist/io/containers/zarr/reader.js";
import { readEverything } from "../datasets.mjs";

const CHUNK = Buffer.from(Float32Array.of(1, 2, 3, 4).buffer);
const BYTES = { name: "bytes", configuration: { endian: "little" } };
const ARRAY = {
  zarr_format: 2,
  shape: [2, 3],
  chunks: [2, 2],
  dtype: "<f4",
  fill_value: "NaN",
  order: "F",
  filters: null,
};
const NODE = {
  ...{
    zarr_format: 3,
    node_type: "array",
    shape: [2, 3],
    data_type: "float32",
    fill_value: 0,
    dimension_names: ["y", "x"],
  },
  chunk_grid: { name: "regular", configuration: { chunk_shape: [2, 2] } },
  chunk_key_encoding: { name: "default", configuration: { separator: "." } },
  attributes: { units: "K", _FillValue: "AAAAAAAA+H8=" },
};
const SHARDS = {
  name: "sharding_indexed",
  configuration: { chunk_shape: [2, 2], codecs: [BYTES], index_codecs: [BYTES] },
};

/** The description of one array, and in version 2 its attributes on a second line. */
export const fixtures = () => [
  `${JSON.stringify({ ...ARRAY, compressor: { id: "zlib", level: 1 } })}\n{"_ARRAY_DIMENSIONS": ["y", "x"], "missing_value": NaN}`,
  JSON.stringify({
    ...NODE,
    codecs: [{ name: "transpose", configuration: { order: [1, 0] } }, BYTES, { name: "gzip" }],
  }),
  JSON.stringify({ ...NODE, codecs: [SHARDS] }),
];

/** A file that is overwritten in place is flushed to disk, which would take most of the time. */
function replace(path, content) {
  rmSync(path, { force: true });
  writeFileSync(path, content);
}

const made = new Set();

export async function parse(bytes, folder) {
  const [description, attributes = "{}"] = String(bytes).split("\n");
  const kind = description.includes("shard") ? "sharded" : description.includes("codecs") ? "plain" : "old";
  const store = join(folder, kind);
  if (!made.has(store)) {
    const chunk = {
      old: deflateSync(CHUNK),
      plain: gzipSync(CHUNK),
      sharded: Buffer.concat([CHUNK, Buffer.from(BigUint64Array.of(0n, 16n).buffer)]),
    };
    rmSync(store, { recursive: true, force: true });
    mkdirSync(join(store, "t"), { recursive: true });
    writeFileSync(join(store, kind === "old" ? ".zgroup" : "zarr.json"), "{}");
    writeFileSync(join(store, "t", kind === "old" ? "0.0" : "c.0.0"), chunk[kind]);
    made.add(store);
  }
  replace(join(store, "t", kind === "old" ? ".zarray" : "zarr.json"), description);
  if (kind === "old") replace(join(store, "t", ".zattrs"), attributes);
  await readEverything(await openZarr(store));
}
