import { stored } from "../grib.mjs";

export { parse } from "../grib.mjs";
export const fixtures = () =>
  stored("simple.grib1", "bitmap.grib1", "backward.grib1", "octahedral.grib1", "forecasts.grib1", "monthly.grib1");
