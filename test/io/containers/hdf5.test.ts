import { readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { ContentError } from "../../../src/base/errors.js";
import { fileSource, memorySource } from "../../../src/io/containers/bytes.js";
import { lookup3 } from "../../../src/io/containers/hdf5/checksums.js";
import { encodeNetcdf4 } from "../../../src/io/containers/netcdf/netcdf4-encoder.js";
import { openWithLibrary } from "../../../src/io/containers/netcdf/netcdf4-library-reader.js";
import { openDirectly } from "../../../src/io/containers/netcdf/netcdf4-reader.js";
import { writeNetcdf4 } from "../../../src/io/containers/netcdf/netcdf4-writer.js";
import { withDataset } from "../../../src/io/containers/open.js";
import { contentOf, expectReadAsByLibrary } from "../../support/datasets.js";
import { inRepository } from "../../support/products.js";
import { variable } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";

const fixture = (name) => inRepository(`test/fuzz/fixtures/${name}`);
const wave = (length) => Float32Array.from({ length }, (_, i) => Math.sin(i));
const cube = (steps, attributes = {}) => ({
  dimensions: { time: steps, y: 3, x: 5 },
  unlimited: "time",
  attributes,
  variables: [
    variable("x", ["x"], Float64Array.of(1, 2, 3, 4, 5), { units: "°", range: Int16Array.of(-1, 5) }),
    variable("v", ["time", "y", "x"], wave(15 * steps)),
    variable("one", [], Uint8Array.of(200)),
  ],
});

test("lookup3 gives its author's published values", () => {
  expect(lookup3(Buffer.from(""))).toBe(0xdeadbeef);
  expect(lookup3(Buffer.from("Four score and seven years ago"))).toBe(0x17770551);
});

test.each(["netcdf.nc", "earliest.h5"])("%s reads as it does through the HDF5 library", async (name) => {
  expect(await expectReadAsByLibrary(fixture(name))).toBeGreaterThan(4);
});

test.each([
  ["a product", cube(3, { title: "é", empty: "" })],
  ["more steps than one node of the index holds", cube(65)],
  ["an attribute too long for a header", cube(1, { history: "x".repeat(70_000) })],
])("the HDF5 library reads back %s", async (_, dataset) => {
  const path = scratch("written.nc");
  await writeNetcdf4(path, dataset);
  const opened = await openWithLibrary(memorySource(readFileSync(path)));
  expect({ ...opened.attributes }).toEqual(dataset.attributes);
  for (const { name, dimensions, data } of dataset.variables) {
    expect(opened.variables.get(name).dimensions).toEqual(dimensions);
    expect([...(await opened.variables.get(name).read())]).toEqual([...data]);
  }
  opened.close();
  await expectReadAsByLibrary(path);
});

test("no changed byte of a product alters a field's values unnoticed", async () => {
  const bytes = encodeNetcdf4(cube(3));
  const read = async () => [...(await openDirectly(memorySource(bytes)).variables.get("v").read())].join();
  const right = [...wave(45)].join();
  const altering = [];
  for (let at = 0; at < bytes.length; at++) {
    // The unused room in the index and the heap is most of the file.
    if (at > 64 && bytes.subarray(at - 32, at + 1).every((byte) => byte === 0)) continue;
    bytes[at] ^= 1;
    const outcome = await read().catch((error) => error);
    if (outcome !== right && !(outcome instanceof ContentError)) altering.push(at);
    bytes[at] ^= 1;
  }
  expect(altering).toEqual([]);
});

test("a NetCDF-4 file cut anywhere is refused on opening", () => {
  const bytes = readFileSync(fixture("netcdf.nc"));
  for (let length = 4; length < bytes.length; length += length < 200 ? 1 : 97) {
    expect(() => openDirectly(memorySource(bytes.subarray(0, length)))).toThrow(/cut short/);
  }
});

test("a chunk that fails its Fletcher checksum is refused", async () => {
  const bytes = readFileSync(fixture("earliest.h5"));
  const index = bytes.indexOf("TREE\x01");
  const [length, address] = [bytes.readUInt32LE(index + 24), bytes.readUInt32LE(index + 64)];
  bytes[address + length - 1] ^= 1;
  await expect(openDirectly(memorySource(bytes)).variables.get("packed").read()).rejects.toThrow(/fails its checksum/);
});

test("a file is parsed once while it stays the same, and again once it changes", async () => {
  const path = scratch("changing.nc");
  const attributes = () => withDataset(path, async (dataset) => dataset.attributes);
  writeFileSync(path, encodeNetcdf4(cube(1, { version: "a" })));
  await sleep(2600);
  expect(await attributes()).toBe(await attributes());
  for (const version of "bc") {
    writeFileSync(path, encodeNetcdf4(cube(1, { version })));
    expect((await attributes()).version).toBe(version);
  }
});

test("a slab outside its variable, or a read after closing, is an error", async () => {
  const source = fileSource(fixture("netcdf.nc"));
  const dataset = openDirectly(source);
  await expect(dataset.variables.get("x").read({ start: [4], count: [2] })).rejects.toThrow(/lacks some/);
  source.close();
  await expect(contentOf(dataset)).rejects.toThrow(/after it was closed/);
});
