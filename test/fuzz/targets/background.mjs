import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readBackground } from "../../../dist/io/backgrounds/background-file.js";
import { memorySource } from "../../../dist/io/containers/bytes.js";
import { writeClassic } from "../../../dist/io/containers/netcdf/classic-writer.js";
import { libraryFrom } from "../../../dist/science/retrieval/background/table.js";
import { variable } from "../datasets.mjs";

export const briefCases = 200;

export function fixtures(folder) {
  const months = Array.from({ length: 12 }, (_, i) => i + 1);
  const text = months.flatMap((month) => [`${month},0,20,18`, `${month},"0",70,0.017`]);
  const path = join(folder, "background.nc");
  writeClassic(path, {
    dimensions: { month: 12, level: 2, lat: 1 },
    attributes: {},
    variables: [
      variable("month", ["month"], Int16Array.from(months)),
      variable("level", ["level"], Float32Array.of(1000, 0.01), { units: "hPa" }),
      variable("lat", ["lat"], Float32Array.of(0)),
      variable("ta", ["month", "level", "lat"], new Float32Array(24).fill(240), { units: "K" }),
    ],
  });
  return [["month,latitude,altitude_km,refractivity", ...text].join("\n"), readFileSync(path)];
}

export async function parse(bytes) {
  const angles = libraryFrom(await readBackground(memorySource(bytes), "background")).anglesAt(1, 0);
  if (!angles.subarray(300).every((angle) => angle > 0)) throw new Error("an accepted background does not bend");
}
