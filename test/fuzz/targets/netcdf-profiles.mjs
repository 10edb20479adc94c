// The readers of every NetCDF profile format. The files are NetCDF-3, where a mutation reaches them rather than HDF5.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { writeClassic } from "../../../dist/io/containers/netcdf/classic-writer.js";
import {
  awsDataset,
  cdaacDataset,
  romSafDataset,
  tableDataset,
  wegcDataset,
  withTextNames,
} from "../../support/profile-formats.mjs";

export { readProfiles as parse } from "../profiles.mjs";

export function fixtures(folder) {
  const cdaac = { MSL_alt: [[2, 1], "km"], Temp: [[7, 17], "C"], Pres: [[800, 900], "mb"], Ref: [[220, 300], "N"] };
  const datasets = [
    cdaacDataset(
      { ...cdaac, Impact_height: [[3.4, 2.9], "km"], Bend_ang: [[0.01, 0.02]] },
      { rfict: 6371, rgeoid: 0.05 },
    ),
    cdaacDataset({ ...cdaac, Vp: [[0, 14], "mb"] }),
    awsDataset({
      altitude: [["level"], [1000, 2000]],
      refractivity: [["level"], [300, 220]],
      dryPressure: [["level"], [90_000, 80_000]],
      impactParameter: [["impact"], [6_381_000]],
      bendingAngle: [["impact"], [0.007]],
    }),
    romSafDataset([0, 4], {
      alt_refrac: ["a", [1000, 2000, 1000, 2000]],
      refrac: ["a", [300, 220, 300, 220]],
      impact: ["b", [6_381_000, 6_382_000]],
      bangle: ["b", [0.007, 0.006]],
      geop: ["c", [1000, 2000]],
      temp: ["c", [290, 280]],
      press: ["c", [900, 800]],
      shum: ["c", [10, 0]],
    }),
    wegcDataset(),
    tableDataset(),
  ];
  return datasets.map((dataset) => {
    writeClassic(join(folder, "file"), dataset);
    return withTextNames(readFileSync(join(folder, "file")));
  });
}
