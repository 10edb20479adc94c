// Reads --background: monthly zonal means on pressure levels in NetCDF, as CIRA-86 comes, or a table of text.
import { basename } from "node:path";
import { ContentError } from "../../base/errors.js";
import { DRY_AIR_J_PER_KG_K, K1_K_PER_HPA, STANDARD_GRAVITY_M_S2 } from "../../science/physics/constants.js";
import { altitudeFromGeopotentialHeight, gravityAt } from "../../science/physics/gravity.js";
import { isPossibleTemperature } from "../../science/physics/moist-air.js";
import { type BackgroundPoint, type BackgroundTable, tableOf } from "../../science/retrieval/background/table.js";
import type { ByteSource } from "../containers/bytes.js";
import {
  type Dataset,
  elementCount,
  requireVariable,
  stridesOf,
  textAttribute,
  type Variable,
} from "../containers/dataset.js";
import { openNetcdf } from "../containers/open.js";
import { readValues } from "../containers/packing.js";
import { signatureOf } from "../containers/signature.js";
import { conversionOf } from "../containers/units.js";

const MOST_VALUES = 5e6;
const MOST_BYTES = 2 ** 28;
const SEA_LEVEL_HPA = 1013.25;
/** Without heights, the levels must start this low for heights to be integrated from sea level. */
const LOWEST_LEVEL_HPA = 850;
const SHAPE = "Give the temperature of 12 months, January first, by latitude and pressure";

function findVariable({ variables }: Dataset, standardName: RegExp, name: RegExp): Variable | undefined {
  const all = [...variables.values()].filter(({ shape }) => shape.length === 3);
  return (
    all.find((one) => standardName.test(textAttribute(one, "standard_name"))) ?? all.find((one) => name.test(one.name))
  );
}

/** The months must be the calendar's in order, where the axis says which they are. */
async function checkMonths(axis: Variable | undefined): Promise<void> {
  if (!axis) return;
  const [first, second] = await readValues(axis);
  const since = /^(day|month)s? since \d+-(\d+)-(\d+)/.exec(textAttribute(axis, "units"));
  const months = since?.[1] === "day" ? (first + Number(since[3]) - 1) / 30.44 : first;
  const january = since ? Math.floor(Number(since[2]) - 1 + months + 0.05) % 12 === 0 : !(first > 1 && first <= 12);
  if (!(january && second > first)) throw new ContentError(`its ${axis.name} does not run from January on. ${SHAPE}`);
}

async function pointsOfDataset(dataset: Dataset): Promise<BackgroundPoint[]> {
  const temperature = findVariable(dataset, /^air_temperature$/, /^(ta?|temp(erature)?)$/i);
  if (!temperature) throw new ContentError(`it has no temperature along three dimensions. ${SHAPE}`);
  const { dimensions, shape } = temperature;
  const unitsAlong = dimensions.map((name) =>
    textAttribute(dataset.variables.get(name) ?? { attributes: {} }, "units"),
  );
  const latitudeAxis = dimensions.findIndex((name, axis) => /^lat/i.test(name) || /north/i.test(unitsAlong[axis]));
  const levelAxis = unitsAlong.findIndex((units) => /pa$|pascal|bar|^mb$/i.test(units));
  const monthAxis = 3 - latitudeAxis - levelAxis;
  if (
    Math.min(latitudeAxis, levelAxis) < 0 ||
    latitudeAxis === levelAxis ||
    shape[monthAxis] !== 12 ||
    elementCount(shape) > MOST_VALUES
  ) {
    throw new ContentError(`${temperature.name} lies along (${dimensions.join(", ")}). ${SHAPE}`);
  }
  await checkMonths(dataset.variables.get(dimensions[monthAxis]));
  const [latitude, level] = [latitudeAxis, levelAxis].map((axis) =>
    requireVariable(dataset, dimensions[axis], [dimensions[axis]]),
  );
  const latitudes = await readValues(latitude);
  if (!latitudes.every((degrees) => Math.abs(degrees) <= 90))
    throw new ContentError(`${latitude.name} is not a latitude`);
  const pressures = await readValues(level, conversionOf(level, "hPa"));
  const kelvins = await readValues(temperature, conversionOf(temperature, "K"));
  const height = findVariable(dataset, /^geopotential(_height)?$/, /^(zg?|gph|hgt)$/i);
  const heights =
    height && (await readValues(requireVariable(dataset, height.name, dimensions), conversionOf(height, "gpm")));
  const upwards = [...pressures.keys()].filter((k) => pressures[k] > 0).sort((a, b) => pressures[b] - pressures[a]);
  const strides = stridesOf(shape);

  const points: BackgroundPoint[] = [];
  for (let month = 1; month <= 12; month++) {
    latitudes.forEach((latitudeDeg, j) => {
      const cellOf = (k: number): number =>
        (month - 1) * strides[monthAxis] + j * strides[latitudeAxis] + k * strides[levelAxis];
      const levels = upwards.filter((k) => isPossibleTemperature(kelvins[cellOf(k)]));
      if (!heights && pressures[levels[0]] < LOWEST_LEVEL_HPA) {
        throw new ContentError(
          `it has no geopotential height, and no temperature near the ground at latitude ${latitudeDeg}`,
        );
      }
      let [integratedM, belowHPa, belowK] = [0, SEA_LEVEL_HPA, kelvins[cellOf(levels[0])]];
      for (const k of levels) {
        const [p, t] = [pressures[k], kelvins[cellOf(k)]];
        integratedM += ((DRY_AIR_J_PER_KG_K * (t + belowK)) / (2 * STANDARD_GRAVITY_M_S2)) * Math.log(belowHPa / p);
        [belowHPa, belowK] = [p, t];
        const altitudeM = altitudeFromGeopotentialHeight(
          gravityAt(latitudeDeg),
          heights ? heights[cellOf(k)] : integratedM,
        );
        if (Number.isFinite(altitudeM))
          points.push({ month, latitudeDeg, altitudeM, refractivity: (K1_K_PER_HPA * p) / t });
      }
    });
  }
  return points;
}

export async function readBackground(source: ByteSource, path: string): Promise<BackgroundTable> {
  if (["netcdf3", "netcdf4"].includes(signatureOf(source))) {
    const dataset = await openNetcdf(source);
    try {
      return tableOf(basename(path), await pointsOfDataset(dataset));
    } finally {
      dataset.close();
    }
  }
  if (source.size > MOST_BYTES) throw new ContentError("it is too large for a table of monthly zonal means");
  const { pointsOfCsv } = await import("./background-csv.js");
  return tableOf(basename(path), pointsOfCsv(source));
}
