import { readFileSync } from "node:fs";
import { tableFromIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { ArrowFile } from "../../../src/io/containers/arrow/file.js";
import { memorySource } from "../../../src/io/containers/bytes.js";

const stored = () => readFileSync(new URL("../../stored/v2/table.arrow", import.meta.url));
const ours = (bytes) =>
  [...new ArrowFile(memorySource(bytes)).batches()].flatMap((batch) => {
    const list = batch.lists("altitude_m", Float32Array);
    return Array.from({ length: batch.rows }, (_, row) => [...list(row)]);
  });
const theirs = (bytes) => tableFromIPC(bytes).getChild("altitude_m");

test("our reader gives what apache-arrow gives", () => {
  expect(ours(stored())).toEqual([...theirs(stored())].map((list) => [...(list ?? [])]));
});

// This is why the reader is ours. Once the library refuses such a file too, it may be able to take over.
test("a damaged offset is refused, where apache-arrow makes a million levels of two", () => {
  const bytes = stored();
  bytes.writeInt32LE(1e6, theirs(bytes).data[0].valueOffsets.byteOffset - bytes.byteOffset + 4);
  expect(theirs(bytes).get(0)).toHaveLength(1e6);
  expect(() => ours(bytes)).toThrow(/damaged/);
});
