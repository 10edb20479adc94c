import { stored } from "../grib.mjs";

export { parse } from "../grib.mjs";
export const fixtures = () => stored("ccsds.grib2", "bitmap.grib2");
