import { readFileSync } from "node:fs";
import { join } from "node:path";
import { netcdfFile } from "../../support/soundings.mjs";

export { parse } from "../soundings.mjs";

export function fixtures(folder) {
  const [time, both] = [["time"], ["time", "vertical"]];
  const gruan = {
    time: [time, [0, 60, 120], "seconds since 2020-01-01"],
    geopot: [time, [100, 900, 1700], "m"],
    press: [time, [1000, 900, 800], "hPa"],
    temp: [time, [290, 285, 280], "K"],
    rh: [time, [0.5, 0.4, 0.3], "1"],
    lat: [time, [52, 52, 52]],
    lon: [time, [14, 14, 14]],
  };
  const harp = {
    datetime: [time, [0, 1], "days since 2000-01-01"],
    latitude: [time, [1, 2]],
    longitude: [[], [20]],
    altitude: [["vertical"], [15, 12], "km"],
    pressure: [both, [120, 190, 120, 190], "hPa"],
    temperature: [both, [220, 221, 230, 231], "K"],
    H2O_volume_mixing_ratio: [both, [5, 5, 4, 4], "ppmv"],
  };
  return [
    netcdfFile(join(folder, "gruan.nc"), { time: 3 }, {}, gruan),
    netcdfFile(join(folder, "harp.nc"), { time: 2, vertical: 2 }, { Conventions: "HARP-1.0" }, harp),
  ].map((path) => readFileSync(path));
}
