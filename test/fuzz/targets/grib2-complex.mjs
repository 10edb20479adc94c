import { stored } from "../grib.mjs";

export { parse } from "../grib.mjs";
export const fixtures = () => stored("complex.grib2", "differenced.grib2");
