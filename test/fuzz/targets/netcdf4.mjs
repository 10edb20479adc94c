import { readFileSync } from "node:fs";
import { join } from "node:path";
import { memorySource } from "../../../dist/io/containers/bytes.js";
import { writeNetcdf4 } from "../../../dist/io/containers/netcdf/netcdf4-writer.js";
import { openNetcdf } from "../../../dist/io/containers/open.js";
import { readEverything, variable } from "../datasets.mjs";

export const briefCases = 200;

export async function fixtures(folder) {
  const path = join(folder, "cube.nc");
  const cube = Float32Array.from({ length: 24 }, (_, i) => i);
  await writeNetcdf4(path, {
    dimensions: { time: 2, y: 3, x: 4 },
    unlimited: "time",
    attributes: { title: "a cube" },
    variables: [
      variable("x", ["x"], Float64Array.of(0, 1, 2, 3), { units: "m" }),
      variable("label", ["y"], ["a", "bc", "def"]),
      variable("v", ["time", "y", "x"], cube, { scale_factor: 2 }),
    ],
  });
  const product = join(folder, "product.nc");
  const field = variable("v", ["time", "y", "x"], cube, { units: "K" });
  await writeNetcdf4(product, {
    dimensions: { time: 2, y: 3, x: 4 },
    unlimited: "time",
    attributes: {},
    variables: [field],
  });
  // These two come from test/tools/hdf5_variants.py.
  const others = ["netcdf.nc", "earliest.h5"].map((name) => new URL(`../fixtures/${name}`, import.meta.url));
  return [path, product, ...others].map((file) => readFileSync(file));
}

export async function parse(bytes) {
  const dataset = await openNetcdf(memorySource(bytes));
  try {
    await readEverything(dataset);
  } finally {
    dataset.close();
  }
}
