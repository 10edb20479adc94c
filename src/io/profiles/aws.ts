// The level 2 files of the GNSS-RO collection in the AWS Registry of Open Data: one occultation a file.

import { utcFromGpsSeconds } from "../../base/leap-seconds.js";
import { isoTime } from "../../base/time.js";
import { transmitterKey } from "../../science/profiles/missions.js";
import { profileFromMoistState, specificHumidity } from "../../science/profiles/moist-state.js";
import {
  type Bending,
  cleanProfile,
  FLAG_REJECTED_BY_PROVIDER,
  type Occultation,
  type Profile,
} from "../../science/profiles/profile.js";
import { type Dataset, isSimulated, textAttribute } from "../containers/dataset.js";
import { readValues } from "../containers/packing.js";
import { Columns, calendarTimeOf } from "./columns.js";
import { onlyBending, type ProfileFormat } from "./format.js";

/** The attributes and variables that the two versions name differently. */
const VERSION_1 = {
  receiver: "leo",
  transmitter: "occGnss",
  centre: "processing_center",
  processing: "processing_center_version",
  gpsTime: "refTime",
  latitude: "refLatitude",
  longitude: "refLongitude",
  impact: "impactParameter",
  angle: "bendingAngle",
  optimised: "optimizedBendingAngle",
  error: "bendingAngleUncertainty",
  radius: "radiusOfCurvature",
  undulation: "undulation",
  dryPressure: "dryPressure",
  vapour: "waterVaporPressure",
};
type Names = typeof VERSION_1;

const VERSION_2: Names = {
  receiver: "receiver",
  transmitter: "transmitter",
  centre: "institution",
  processing: "institution_version",
  // It counts GPS seconds, although its units say UTC.
  gpsTime: "time",
  latitude: "reference_latitude",
  longitude: "reference_longitude",
  impact: "impact_parameter",
  angle: "bending_angle",
  optimised: "optimized_bending_angle",
  error: "bending_angle_uncertainty",
  radius: "radius_of_curvature",
  undulation: "geoid_undulation",
  dryPressure: "dry_pressure",
  vapour: "water_vapor_partial_pressure",
};

/** Version 2's dry file keeps its rays and its levels in these groups. Every other file has them at its root. */
const [RAYS, LEVELS] = ["pre_Abel", "post_Abel"];

const groupOf = async (dataset: Dataset, name: string): Promise<Dataset> =>
  (await dataset.groups?.get(name)?.()) ?? dataset;

async function scalar({ variables }: Dataset, name: string): Promise<number> {
  const variable = variables.get(name);
  return (variable && (await readValues(variable))[0]) ?? Number.NaN;
}

/** An occultation that its centre rejected has no level 2 file, so hardly any is flagged. */
async function occultationOf(dataset: Dataset, names: Names, fileName: string): Promise<Occultation> {
  const receiver = textAttribute(dataset, names.receiver);
  const transmitter = transmitterKey(textAttribute(dataset, names.transmitter));
  const [gpsTimeS, setting] = [await scalar(dataset, names.gpsTime), await scalar(dataset, "setting")];
  const timeMs = gpsTimeS > 0 && gpsTimeS < 1e10 ? utcFromGpsSeconds(gpsTimeS) : calendarTimeOf(dataset);
  const isBad = dataset.variables.get("quality")?.shape.length === 0 && (await scalar(dataset, "quality")) === 0;
  return {
    id: receiver && !Number.isNaN(timeMs) ? `${receiver}.${isoTime(timeMs)}.${transmitter}` : fileName,
    timeMs,
    latitudeDeg: await scalar(dataset, names.latitude),
    longitudeDeg: await scalar(dataset, names.longitude),
    qualityFlag: isBad ? FLAG_REJECTED_BY_PROVIDER : 0,
    receiver,
    transmitter,
    processing: textAttribute(dataset, names.processing),
    centre: textAttribute(dataset, names.centre),
    simulated: isSimulated(dataset),
    direction: setting === 1 ? "setting" : setting === 0 ? "rising" : undefined,
  };
}

/** An axis in metres, with NaN where `quality` is 0, which drops that level from every variable. */
async function goodAxis(group: Dataset, name: string): Promise<Float64Array> {
  const metres = await new Columns(group, name).required(name, "m", "m");
  const quality = group.variables.get("quality");
  if (!quality || quality.dimensions.join() !== group.variables.get(name)?.dimensions.join()) return metres;
  const verdicts = await readValues(quality);
  return metres.map((value, k) => (verdicts[k] === 0 ? Number.NaN : value));
}

async function bendingOf(group: Dataset, names: Names): Promise<Bending | undefined> {
  if (!group.variables.has(names.impact)) return undefined;
  const rays = new Columns(group, names.impact);
  return {
    impactParameterM: await goodAxis(group, names.impact),
    angleRad: (await rays.angles(names.angle)) ?? new Float64Array(0),
    optimisedRad: await rays.angles(names.optimised),
    errorRad: await rays.angles(names.error),
    curvatureRadiusM: await scalar(group, names.radius),
    undulationM: await scalar(group, names.undulation),
  };
}

async function profileOf(dataset: Dataset, names: Names, fileName: string, everything: boolean): Promise<Profile> {
  const occultation = await occultationOf(dataset, names, fileName);
  const bending = everything ? await bendingOf(await groupOf(dataset, RAYS), names) : undefined;
  const group = await groupOf(dataset, LEVELS);
  const has = (name: string): boolean => group.variables.has(name);
  if (!has("refractivity") && !has("temperature")) {
    if (!everything) throw onlyBending();
    return cleanProfile({ ...occultation, bending }, [], []);
  }
  const levels = new Columns(group, "altitude");
  const altitudeM = await goodAxis(group, "altitude");
  const refractivity = await levels.doubles("refractivity", "N-units", "N");
  const extras = everything ? { geopotential_height_m: await levels.doubles("geopotential", "gpm", "J/kg") } : {};
  const source = { ...occultation, bending, extras };
  if (has(names.dryPressure) || !has("temperature"))
    return cleanProfile(source, altitudeM, [
      undefined,
      refractivity,
      await levels.doubles(names.dryPressure, "hPa", "Pa"),
    ]);
  const temperatureK = await levels.required("temperature", "K", "K");
  const pressureHPa = await levels.required("pressure", "hPa", "Pa");
  const vapourHPa = await levels.required(names.vapour, "hPa", "Pa");
  const humidity = vapourHPa.map((e, k) => specificHumidity(e, pressureHPa[k]));
  const state = { temperatureK, humidity, pressureHPa, refractivity };
  return profileFromMoistState({ ...source, half: "moist" }, altitudeM, state, everything);
}

function formatOf(name: string, names: Names): ProfileFormat {
  return {
    name,
    recognises: ({ variables, groups }: Dataset): boolean =>
      variables.has(names.latitude) &&
      ["refractivity", "temperature", names.angle, RAYS, LEVELS].some(
        (held) => variables.has(held) || groups?.has(held),
      ),
    async *read(dataset: Dataset, fileName: string, everything: boolean): AsyncGenerator<Profile> {
      yield await profileOf(dataset, names, fileName, everything);
    },
  };
}

/** Version 1.1's `refractivityRetrieval` and `atmosphericRetrieval`, and version 2.0's `l2a` and `l2b`. */
export const AWS = [formatOf("AWS Open Data level 2", VERSION_1), formatOf("AWS Open Data 2.0 level 2", VERSION_2)];
