import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { writeClassic } from "../containers/classic-writer.js";
import type { OutputDataset, OutputVariable } from "../containers/dataset.js";
import { ZERO_CELSIUS_K } from "../physics/constants.js";
import { DAY_MS, monthStartMs } from "../physics/time.js";
import { findOccultations, type SimulatedEvent } from "./occultations.js";
import { PLANTED, SIMULATED_ATTRIBUTES } from "./planted.js";
import { Random } from "./random.js";
import { measure, type Sounding } from "./sounding.js";

/** CHAMP yielded about 150 profiles a day (Gobiet 2005, 7.2.1), out of the 315 events that these orbits offer. */
const YIELD = 0.49;
const FLAGGED_SHARE = 0.02;
/** Profiles with a gross error that their provider missed, for external quality control to find. */
const OUTLIER_SHARE = 0.01;
const OUTLIER_K = 30;

const digits = (value: number, count: number): string => String(value).padStart(count, "0");

function dayStamp(timeMs: number): string {
  const year = new Date(timeMs).getUTCFullYear();
  return `${year}.${digits(Math.floor((timeMs - monthStartMs(year, 1)) / DAY_MS) + 1, 3)}`;
}

function atmPrf(event: SimulatedEvent, stamp: string, sounding: Sounding, bad: boolean): OutputDataset {
  const date = new Date(event.timeMs);
  const variable = (name: string, units: string, longName: string, values: Float64Array): OutputVariable => ({
    name,
    dimensions: ["MSL_alt"],
    attributes: { units, _FillValue: Float32Array.of(-999), long_name: longName },
    data: new Float32Array(values),
  });
  const { altitudeM, refractivity, dryPressureHPa, dryTemperatureK } = sounding;
  return {
    dimensions: { MSL_alt: altitudeM.length },
    attributes: {
      occulting_sat_id: Int32Array.of(event.prn),
      year: Int32Array.of(date.getUTCFullYear()),
      month: Int32Array.of(date.getUTCMonth() + 1),
      day: Int32Array.of(date.getUTCDate()),
      hour: Int32Array.of(date.getUTCHours()),
      minute: Int32Array.of(date.getUTCMinutes()),
      second: date.getUTCSeconds(),
      lat: event.latitudeDeg,
      lon: event.longitudeDeg,
      fileStamp: stamp,
      bad: bad ? "1" : "0",
      errstr: bad ? "simulated rejection" : "",
      ...SIMULATED_ATTRIBUTES,
      planted_bias_K: PLANTED.biasK,
      planted_noise_K: PLANTED.noiseK,
    },
    variables: [
      variable(
        "MSL_alt",
        "km",
        "altitude above mean sea level",
        altitudeM.map((z) => z / 1000),
      ),
      variable("Ref", "N", "refractivity", refractivity),
      variable("Pres", "mb", "dry pressure", dryPressureHPa),
      variable(
        "Temp",
        "C",
        "dry temperature",
        dryTemperatureK.map((t) => t - ZERO_CELSIUS_K),
      ),
    ],
  };
}

export interface SimulatedDay {
  folder: string;
  startMs: number;
  /** Of a profile that reaches the ground. */
  levels: number;
}

/** Writes one day's simulated occultations in CDAAC's atmPrf format. The day is the seed. */
export function writeSimulatedDay({ folder, startMs, levels }: SimulatedDay): void {
  const random = new Random(startMs / DAY_MS);
  const dayFolder = join(folder, dayStamp(startMs));
  mkdirSync(dayFolder, { recursive: true });
  for (const event of findOccultations({ startMs, endMs: startMs + DAY_MS })) {
    if (random.uniform() > YIELD) continue;
    const date = new Date(event.timeMs);
    const clock = `${digits(date.getUTCHours(), 2)}.${digits(date.getUTCMinutes(), 2)}`;
    const stamp = `SIMU.${dayStamp(event.timeMs)}.${clock}.G${digits(event.prn, 2)}`;
    const bad = random.uniform() < FLAGGED_SHARE;
    const sounding = measure(event, levels, bad || random.uniform() < OUTLIER_SHARE ? OUTLIER_K : 0, random);
    writeClassic(join(dayFolder, `atmPrf_${stamp}_simulated_nc`), atmPrf(event, stamp, sounding, bad));
  }
}
