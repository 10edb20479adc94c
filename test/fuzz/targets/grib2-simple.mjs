import { stored } from "../grib.mjs";

export { parse } from "../grib.mjs";
export const fixtures = () =>
  stored(
    "simple.grib2",
    "ieee.grib2",
    "by-column.grib2",
    "alternating.grib2",
    "octahedral.grib2",
    "members.grib2",
    "monthly.grib2",
  );
