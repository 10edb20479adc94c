// GRUAN data products of the RS92 and RS41 radiosondes: one ascent a file, along `time`.

import { ContentError } from "../../base/errors.js";
import { isoTime } from "../../base/time.js";
import { middlePlace, type SoundingFile, saturationPressureHPa } from "../../science/validation/sounding.js";
import { readTimes } from "../containers/cf-time.js";
import { type Dataset, isSimulated, requireVariable, textAttribute, type Variable } from "../containers/dataset.js";
import { readValues } from "../containers/packing.js";
import { conversionOf, type Unit } from "../containers/units.js";
import { toFraction } from "./ratios.js";

/** Of the RS92 and of the RS41. Plain `alt` is not used, as only its attributes say which height it is. */
const HEIGHT_NAMES = ["geopot", "alt_gph"];
const RESOLUTION_M = 10;

export function isGruan({ variables }: Dataset): boolean {
  return ["time", "temp", "press"].every((name) => variables.has(name)) && HEIGHT_NAMES.some((n) => variables.has(n));
}

export async function readGruan(dataset: Dataset): Promise<SoundingFile> {
  const along = (name: string): Variable => requireVariable(dataset, name, ["time"]);
  const heights = along(HEIGHT_NAMES.find((name) => dataset.variables.has(name)) ?? "");
  const heightsM = await readValues(heights, conversionOf(heights, "gpm"));
  // What follows the burst is a fall, with other errors.
  const burst = heightsM.reduce(
    (top, height, k) => (height > heightsM[top] || Number.isNaN(heightsM[top]) ? k : top),
    0,
  );
  const ascent = (values: Float64Array): Float64Array => values.subarray(0, burst + 1);
  const read = async (name: string, unit?: Unit): Promise<Float64Array> =>
    ascent(await readValues(along(name), unit && conversionOf(along(name), unit)));

  const temperatureK = await read("temp", "K");
  const relative = dataset.variables.has("rh")
    ? ascent(await readValues(along("rh"), toFraction(along("rh"))))
    : undefined;
  if (relative && relative.filter((fraction) => fraction > 1.5).length > relative.length / 10) {
    throw new ContentError(
      "rh is far above saturation, so it is not in the units it states. Correct its units attribute",
    );
  }
  const timesMs = ascent(await readTimes(along("time")));
  const site = textAttribute(dataset, "g.General.SiteCode") || textAttribute(dataset, "g.Site.Key") || "GRUAN";
  const sounding = {
    id: Number.isFinite(timesMs[0]) ? `${site}.${isoTime(timesMs[0])}` : site,
    ...middlePlace(timesMs, await read("lat"), await read("lon")),
    simulated: isSimulated(dataset),
    rejected: false,
    resolutionM: RESOLUTION_M,
    retrieved: false,
    temperatureK,
    pressureHPa: await read("press", "hPa"),
    geopotentialHeightM: ascent(heightsM),
    vapourPressureHPa: relative?.map((fraction, k) => fraction * saturationPressureHPa(temperatureK[k])),
  };
  return {
    format: `GRUAN radiosonde, ${dataset.container}`,
    variables: [...dataset.variables.keys()],
    soundings: [sounding],
  };
}
