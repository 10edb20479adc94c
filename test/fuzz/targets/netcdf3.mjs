import { readFileSync } from "node:fs";
import { join } from "node:path";
import { memorySource } from "../../../dist/io/containers/bytes.js";
import { writeClassic } from "../../../dist/io/containers/netcdf/classic-writer.js";
import { openNetcdf } from "../../../dist/io/containers/open.js";
import { readEverything, variable } from "../datasets.mjs";

/** One text variable of 2 × 4 letters, in the two versions that our writer does not write. */
function textFile(version) {
  const word = (value) => [0, 0, 0, value];
  const count = (value) => (version === 5 ? [...word(0), ...word(value)] : word(value));
  const name = (letter) => [...count(1), letter.charCodeAt(0), 0, 0, 0];
  const none = [...word(0), ...count(0)];
  const header = [
    [...Buffer.from("CDF"), version, ...count(0)],
    [...word(10), ...count(2), ...name("n"), ...count(2), ...name("w"), ...count(4), ...none],
    [...word(11), ...count(1), ...name("s"), ...count(2), ...count(0), ...count(1), ...none, ...word(2), ...count(8)],
  ].flat();
  return [...header, ...count(header.length + count(0).length), ...Buffer.from("abcdefg\0")];
}

export function fixtures(folder) {
  const path = join(folder, "records.nc");
  const variables = [
    variable("x", ["x"], Float64Array.of(0.5, 1.5, 2.5), { valid_range: Float32Array.of(0, 3) }),
    variable("scalar", [], Int8Array.of(3)),
    variable("a", ["time", "y", "x"], new Float32Array(0), { units: "°C" }),
    variable("b", ["time", "x"], new Int16Array(0), { _FillValue: Int16Array.of(-1) }),
  ];
  const record = [Float32Array.of(1, 2, 3, 4, 5, 6), Int16Array.of(-1, 7, 8)];
  const dataset = {
    dimensions: { time: 2, y: 2, x: 3 },
    unlimited: "time",
    attributes: { n: 4, t: "text" },
    variables,
  };
  writeClassic(path, dataset, [record, record]);
  return [readFileSync(path), textFile(1), textFile(5)];
}

export async function parse(bytes) {
  await readEverything(await openNetcdf(memorySource(bytes)));
}
