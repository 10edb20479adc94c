// The level 2 files of the GNSS-RO collection in the AWS Registry of Open Data, version 1.1: one occultation a file.

import { utcFromGpsSeconds } from "../../base/leap-seconds.js";
import { isoTime } from "../../base/time.js";
import { transmitterKey } from "../../science/profiles/missions.js";
import { profileFromMoistState, specificHumidity } from "../../science/profiles/moist-state.js";
import { type Bending, cleanProfile, type Occultation, type Profile } from "../../science/profiles/profile.js";
import { type Dataset, isSimulated, textAttribute } from "../containers/dataset.js";
import { readValues } from "../containers/packing.js";
import { Columns, calendarTimeOf } from "./columns.js";
import { onlyBending, type ProfileFormat } from "./format.js";

async function scalar({ variables }: Dataset, name: string): Promise<number> {
  const variable = variables.get(name);
  return (variable && (await readValues(variable))[0]) ?? Number.NaN;
}

async function timeOf(dataset: Dataset): Promise<number> {
  const gpsTimeS = await scalar(dataset, "refTime");
  if (gpsTimeS > 0 && gpsTimeS < 1e10) return utcFromGpsSeconds(gpsTimeS);
  return calendarTimeOf(dataset);
}

/** An occultation that its centre rejected has no level 2 file, so none is flagged. */
async function occultationOf(dataset: Dataset, fileName: string): Promise<Occultation> {
  const [receiver, transmitter] = [textAttribute(dataset, "leo"), transmitterKey(textAttribute(dataset, "occGnss"))];
  const [timeMs, setting] = [await timeOf(dataset), await scalar(dataset, "setting")];
  return {
    id: receiver && !Number.isNaN(timeMs) ? `${receiver}.${isoTime(timeMs)}.${transmitter}` : fileName,
    timeMs,
    latitudeDeg: await scalar(dataset, "refLatitude"),
    longitudeDeg: await scalar(dataset, "refLongitude"),
    qualityFlag: 0,
    receiver,
    transmitter,
    processing: textAttribute(dataset, "processing_center_version"),
    centre: textAttribute(dataset, "processing_center"),
    half: dataset.variables.has("temperature") && !dataset.variables.has("dryPressure") ? "moist" : undefined,
    simulated: isSimulated(dataset),
    direction: setting === 1 ? "setting" : setting === 0 ? "rising" : undefined,
  };
}

async function bendingOf(dataset: Dataset): Promise<Bending | undefined> {
  if (!dataset.variables.has("impactParameter")) return undefined;
  const rays = new Columns(dataset, "impactParameter");
  return {
    impactParameterM: await rays.required("impactParameter", "m", "m"),
    angleRad: (await rays.angles("bendingAngle")) ?? new Float64Array(0),
    optimisedRad: await rays.angles("optimizedBendingAngle"),
    errorRad: await rays.angles("bendingAngleUncertainty"),
    curvatureRadiusM: await scalar(dataset, "radiusOfCurvature"),
    undulationM: await scalar(dataset, "undulation"),
  };
}

/** Both `refractivityRetrieval` and `atmosphericRetrieval`. */
export const AWS: ProfileFormat = {
  name: "AWS Open Data level 2",

  recognises: ({ variables }: Dataset): boolean =>
    variables.has("refLatitude") && ["refractivity", "temperature", "bendingAngle"].some((name) => variables.has(name)),

  async *read(dataset: Dataset, fileName: string, everything: boolean): AsyncGenerator<Profile> {
    const has = (name: string): boolean => dataset.variables.has(name);
    const occultation = await occultationOf(dataset, fileName);
    const bending = everything ? await bendingOf(dataset) : undefined;
    if (!has("refractivity") && !has("temperature")) {
      if (!everything) throw onlyBending();
      return yield cleanProfile({ ...occultation, bending }, [], []);
    }
    const levels = new Columns(dataset, "altitude");
    const altitudeM = await levels.required("altitude", "m", "m");
    const refractivity = await levels.doubles("refractivity", "N-units", "N");
    const extras = everything ? { geopotential_height_m: await levels.doubles("geopotential", "gpm", "J/kg") } : {};
    const source = { ...occultation, bending, extras };
    if (has("dryPressure") || !has("temperature")) {
      return yield cleanProfile(source, altitudeM, [
        undefined,
        refractivity,
        await levels.doubles("dryPressure", "hPa", "Pa"),
      ]);
    }
    const temperatureK = await levels.required("temperature", "K", "K");
    const pressureHPa = await levels.required("pressure", "hPa", "Pa");
    const vapourHPa = await levels.required("waterVaporPressure", "hPa", "Pa");
    const humidity = vapourHPa.map((e, k) => specificHumidity(e, pressureHPa[k]));
    yield profileFromMoistState(source, altitudeM, { temperatureK, humidity, pressureHPa, refractivity }, everything);
  },
};
