import { readFileSync } from "node:fs";
import { join } from "node:path";
import { memorySource } from "../../../dist/io/containers/bytes.js";
import { writeClassic } from "../../../dist/io/containers/netcdf/classic-writer.js";
import { readEvents } from "../../../dist/io/phase/read-events.js";
import { retrieveProfile } from "../../../dist/science/retrieval/retrieve.js";
import { variable } from "../datasets.mjs";

export const briefCases = 200;

const time = Float64Array.from({ length: 8 }, (_, i) => i / 50);
const START = 867284968;
const ORBITS = { Leo: [6400, 3200, 0, -3.3, 6.6, 0], Gps: [6400, -25800, 0, 0, 0, 3.9] };
const along = (orbit, axis) => time.map((t) => orbit[axis] + t * orbit[axis + 3]);
const axes = (name, of) =>
  [..."xyz"].map((letter, axis) => variable(letter + name, ["time"], of(axis), { units: "km" }));
const rows = (columns) => Float64Array.from([...time.keys()].flatMap((i) => columns.map((column) => 1000 * column[i])));

export function fixtures(folder) {
  const phases = ["exL1", "exL2"].map((name) => variable(name, ["time"], time));
  const atmPhs = Object.entries(ORBITS).flatMap(([name, orbit]) => [
    ...axes(name, (axis) => along(orbit, axis)),
    ...axes(`d${name}`, (axis) => time.map(() => orbit[axis + 3])),
  ]);
  const conPhs = [
    ...["orbtime", "txmitLR"].map((name) =>
      variable(
        name,
        ["time"],
        time.map((t) => t + START),
      ),
    ),
    ...axes("LeoLR", (axis) => along(ORBITS.Leo, axis)),
    ...axes("GnssLR", (axis) => along(ORBITS.Gps, axis)),
  ];
  const aws = [
    variable("carrierFrequency", ["signal"], Float64Array.of(1575.42e6, 1227.6e6)),
    variable("excessPhase", ["time", "signal"], rows([time, time])),
    variable("positionLEO", ["time", "xyz"], rows([0, 1, 2].map((axis) => along(ORBITS.Leo, axis)))),
    variable("positionGNSS", ["time", "xyz"], rows([0, 1, 2].map((axis) => along(ORBITS.Gps, axis)))),
  ];
  return [[...phases, ...atmPhs], [...phases, ...conPhs], aws].map((variables) => {
    const path = join(folder, "phase.nc");
    writeClassic(path, {
      dimensions: { time: time.length, signal: 2, xyz: 3 },
      attributes: { startTime: START, conId: "G", occsatId: 7 },
      variables: [variable("time", ["time"], time), ...variables],
    });
    return readFileSync(path);
  });
}

export const parse = (bytes) =>
  readEvents(memorySource(bytes), { path: "phase", named: true }, (event) => retrieveProfile(event));
