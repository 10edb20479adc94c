import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { DAY_MS } from "../../base/time.js";
import { ZERO_CELSIUS_K } from "../../science/physics/constants.js";
import { findProfiles, type SimulatedEvent } from "../../science/simulation/occultations.js";
import { PLANTED, SIMULATED_ATTRIBUTES } from "../../science/simulation/planted.js";
import { Random } from "../../science/simulation/random.js";
import { measure, type Sounding } from "../../science/simulation/sounding.js";
import { dayStamp, fileStamp } from "../../science/simulation/stamps.js";
import type { OutputDataset, OutputVariable } from "../containers/dataset.js";
import { writeClassic } from "../containers/netcdf/classic-writer.js";
import { loadMission } from "../definitions/orbits-file.js";
import { calendarAttributes } from "./cdaac-names.js";

const FLAGGED_SHARE = 0.02;
/** Profiles with a gross error that their provider missed, for external quality control to find. */
const OUTLIER_SHARE = 0.01;
const OUTLIER_K = 30;

function atmPrf(event: SimulatedEvent, stamp: string, sounding: Sounding, bad: boolean): OutputDataset {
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
      occulting_sat_id: Int32Array.of(Number(event.transmitter.slice(1))),
      ...calendarAttributes(event.timeMs),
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
  for (const event of findProfiles(loadMission("champ"), { startMs, endMs: startMs + DAY_MS })) {
    const stamp = fileStamp(event);
    const bad = random.uniform() < FLAGGED_SHARE;
    const sounding = measure(event, levels, bad || random.uniform() < OUTLIER_SHARE ? OUTLIER_K : 0, random);
    writeClassic(join(dayFolder, `atmPrf_${stamp}_simulated_nc`), atmPrf(event, stamp, sounding, bad));
  }
}
