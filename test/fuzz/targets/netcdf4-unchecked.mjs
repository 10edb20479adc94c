// Checksums stop most mutations of NetCDF-4 at the door. Here they all pass, so that the parsing behind them is tried.
import { memorySource } from "../../../dist/io/containers/bytes.js";
import { Fields } from "../../../dist/io/containers/hdf5/blocks.js";
import { openDirectly } from "../../../dist/io/containers/netcdf/netcdf4-reader.js";
import { readEverything } from "../datasets.mjs";

export { briefCases, fixtures } from "./netcdf4.mjs";

export async function parse(bytes) {
  Fields.prototype.verified = function () {
    return new Fields(this.bytes.subarray(0, -4), this.what, this.position);
  };
  await readEverything(openDirectly(memorySource(bytes)));
}
