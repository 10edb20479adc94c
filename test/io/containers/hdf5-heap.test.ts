import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { memorySource } from "../../../src/io/containers/bytes.js";
import { writeNetcdf4 } from "../../../src/io/containers/netcdf/netcdf4-writer.js";
import { openNetcdf } from "../../../src/io/containers/open.js";
import { variable } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";

test("a global heap on which the HDF5 library would loop for ever is refused before it gets there", async () => {
  const path = scratch("heap.nc");
  await writeNetcdf4(path, {
    dimensions: { x: 2 },
    attributes: {},
    variables: [variable("v", ["x"], Float32Array.of(1, 2))],
  });
  const bytes = readFileSync(path);
  // After the heap's header and its one reference comes the free space, which is given a length of zero.
  const freeSpace = bytes.indexOf("GCOL") + 16 + 24;
  expect(bytes.readUInt16LE(freeSpace)).toBe(0);
  bytes.writeBigUInt64LE(0n, freeSpace + 8);
  await expect(openNetcdf(memorySource(bytes))).rejects.toThrow(/damaged.*global heap/);
});
