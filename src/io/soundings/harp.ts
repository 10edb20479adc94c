// NetCDF in the conventions of the HARP toolset, whose harpconvert reads MIPAS, GOMOS and many other instruments.

import { ContentError } from "../../base/errors.js";
import {
  middlePlace,
  type Sounding,
  type SoundingFile,
  saturationPressureHPa,
} from "../../science/validation/sounding.js";
import { readTimes } from "../containers/cf-time.js";
import { type Dataset, isSimulated, textAttribute, type Variable } from "../containers/dataset.js";
import { readValues } from "../containers/packing.js";
import { conversionOf, type Unit } from "../containers/units.js";
import { MLS_RESOLUTION_M } from "./mls.js";
import { toFraction } from "./ratios.js";

/** The values of one profile on every level. */
type Column = (profile: number) => Float64Array;
type Read = (variable: Variable) => Promise<Float64Array>;
type ToVapourPressure = (value: number, pressureHPa: number, temperatureK: number) => number;

/** In order of preference. HARP's mixing ratios are shares of all air unless their names say dry air. */
const HUMIDITIES: Record<string, ToVapourPressure> = {
  H2O_volume_mixing_ratio: (x, p) => x * p,
  H2O_volume_mixing_ratio_dry_air: (x, p) => (x * p) / (1 + x),
  H2O_mass_mixing_ratio: (q, p) => (q * p) / (0.622 + 0.378 * q),
  H2O_mass_mixing_ratio_dry_air: (r, p) => (r * p) / (0.622 + r),
  relative_humidity: (fraction, _, t) => fraction * saturationPressureHPa(t),
};

export function isHarp(dataset: Dataset): boolean {
  return /\bHARP-\d/.test(textAttribute(dataset, "Conventions"));
}

/** Any variable may lack the `time` or the `vertical` dimension, and then holds for all along it. */
async function columnOf(variable: Variable, read: Read, profiles: number, levels: number): Promise<Column> {
  const { name, dimensions, shape } = variable;
  const fits = dimensions.every((dimension, axis) => shape[axis] === (dimension === "time" ? profiles : levels));
  if (!fits || !["", "time", "vertical", "time,vertical"].includes(dimensions.join())) {
    throw new ContentError(
      `${name} lies along (${dimensions.join(", ")}), not along the (time, vertical) of temperature`,
    );
  }
  const values = await read(variable);
  const step = dimensions.includes("time") ? 1 : 0;
  if (!dimensions.includes("vertical")) return (i) => new Float64Array(levels).fill(values[i * step]);
  return (i) => values.slice(i * step * levels, (i * step + 1) * levels);
}

/** The file states no resolution. It can be no finer than the typical step between levels below 40 km. */
function spacingM(heightsM: Float64Array = new Float64Array(0)): number {
  const low = heightsM.filter((height) => height < 40_000).sort();
  const steps = low.slice(1).map((height, k) => height - low[k]);
  return steps.sort()[steps.length >> 1] || 0;
}

export async function readHarp(dataset: Dataset): Promise<SoundingFile> {
  const { variables } = dataset;
  const main = variables.get("temperature");
  if (!main?.dimensions.includes("vertical")) {
    throw new ContentError("it is a HARP product without temperature profiles. Convert a temperature product");
  }
  const levels = main.shape[main.shape.length - 1];
  const profiles = main.dimensions[0] === "time" ? main.shape[0] : 1;
  const find = async (names: string[], read: Read): Promise<Column | undefined> => {
    const variable = names.map((name) => variables.get(name)).find(Boolean);
    return variable && columnOf(variable, read, profiles, levels);
  };
  const need = async (names: string[], read: Read): Promise<Column> => {
    const column = await find(names, read);
    if (column) return column;
    throw new ContentError(`it has no variable ${names.join(" or ")}. Keep or derive it in harpconvert`);
  };
  const inUnit =
    (unit: Unit): Read =>
    (variable) =>
      readValues(variable, conversionOf(variable, unit));

  const temperature = await need(["temperature"], inUnit("K"));
  const time = await need(["datetime", "datetime_start"], readTimes);
  const latitude = await need(["latitude", "sensor_latitude"], readValues);
  const longitude = await need(["longitude", "sensor_longitude"], readValues);
  const pressure = await find(["pressure"], inUnit("hPa"));
  const altitude = await find(["altitude"], inUnit("m"));
  const geopotential = await find(["geopotential_height", "geopotential"], inUnit("gpm"));
  if (!(pressure ?? altitude ?? geopotential)) await need(["altitude", "geopotential_height", "pressure"], readValues);
  const humidityName = Object.keys(HUMIDITIES).find((name) => variables.has(name)) ?? "";
  const humidity = await find([humidityName], (variable) => readValues(variable, toFraction(variable)));
  const validity = await find(["temperature_validity"], readValues);
  const source = textAttribute(dataset, "source_product") || "HARP";
  const fromMls = source.startsWith("MLS");
  // Flags keep the meaning of their source. MLS marks errors in the lowest bit, and sets others for mere comments.
  const isBad = (flag: number): boolean => (fromMls ? flag % 2 !== 0 : flag !== 0);

  function* soundings(): Generator<Sounding> {
    for (let i = 0; i < (levels > 0 ? profiles : 0); i++) {
      const [flags, pressureHPa, altitudeM] = [validity?.(i), pressure?.(i), altitude?.(i)];
      const temperatureK = temperature(i).map((value, k) => (flags && isBad(flags[k]) ? Number.NaN : value));
      const geopotentialHeightM = geopotential?.(i);
      const heightsM = altitudeM ?? geopotentialHeightM ?? pressureHPa?.map((p) => 7000 * Math.log(1000 / p));
      yield {
        id: `${source}.${i}`,
        ...middlePlace(time(i), latitude(i), longitude(i)),
        simulated: isSimulated(dataset),
        rejected: flags?.every(isBad) ?? false,
        resolutionM: fromMls ? MLS_RESOLUTION_M : spacingM(heightsM),
        retrieved: true,
        temperatureK,
        pressureHPa,
        altitudeM,
        geopotentialHeightM,
        vapourPressureHPa:
          pressureHPa &&
          humidity?.(i).map((value, k) => HUMIDITIES[humidityName](value, pressureHPa[k], temperatureK[k])),
      };
    }
  }
  return { format: `HARP profiles, ${dataset.container}`, variables: [...variables.keys()], soundings: soundings() };
}
