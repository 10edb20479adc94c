import { readFileSync } from "node:fs";
import { join } from "node:path";
import { memorySource } from "../../../dist/containers/bytes.js";
import { writeNetcdf4 } from "../../../dist/containers/netcdf4-writer.js";
import { openNetcdf } from "../../../dist/containers/open.js";
import { readEverything, variable } from "../datasets.mjs";

export const briefCases = 60;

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
  return [readFileSync(path)];
}

export async function parse(bytes) {
  const dataset = await openNetcdf(memorySource(bytes));
  try {
    await readEverything(dataset);
  } finally {
    dataset.close();
  }
}
