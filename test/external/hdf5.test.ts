import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fileSource } from "../../src/io/containers/bytes.js";
import { writeNetcdf4 } from "../../src/io/containers/netcdf/netcdf4-writer.js";
import { withDataset } from "../../src/io/containers/open.js";
import { signatureOf } from "../../src/io/containers/signature.js";
import { expectReadAsByLibrary } from "../support/datasets.js";
import { shared, tool } from "../support/external.js";
import { variable } from "../support/profiles.js";
import { scratch } from "../support/scratch.js";

test("every real NetCDF-4 sample reads as it does through the HDF5 library", async () => {
  let compared = 0;
  for (const path of readdirSync(shared("data"), { recursive: true }).map((name) => shared(`data/${name}`))) {
    if (!statSync(path).isFile()) continue;
    const source = fileSource(path);
    if (signatureOf(source) === "netcdf4") compared += await expectReadAsByLibrary(path);
    source.close();
  }
  expect(compared).toBeGreaterThan(80);
});

test("so do deep indexes, large heaps and every type, and newer indexes go to the library", async () => {
  const folder = scratch();
  tool("hdf5_variants", folder);
  expect(await expectReadAsByLibrary(join(folder, "netcdf.nc"))).toBe(142);
  expect(await expectReadAsByLibrary(join(folder, "earliest.h5"))).toBe(305);
  const compact = await withDataset(join(folder, "latest.h5"), ({ variables }) => variables.get("compact").read());
  expect([...compact]).toEqual([0, 1, 2, 3, 4, 5]);
});

test("netCDF can extend and edit a file that was encoded here", async () => {
  const path = scratch("edited.nc");
  const data = Float32Array.from({ length: 12 }, (_, i) => i / 2);
  await writeNetcdf4(path, {
    dimensions: { time: 2, y: 2, x: 3 },
    unlimited: "time",
    attributes: { title: "to go", z: "stays", a: 1 },
    variables: [variable("v", ["time", "y", "x"], data), variable("w", ["x"], Int32Array.of(1, 2, 3))],
  });
  expect(tool("edit_in_place", path)).toEqual({
    attributes: ["z", "a"],
    variables: ["v", expect.any(String)],
    first_values: [0.5, 3.5, ...Array.from({ length: 98 }, (_, i) => i + 2)],
    scales: ["/time", "/y", "/x"],
  });
  expect(await expectReadAsByLibrary(path)).toBe(22);
});
