// The level 2 files of UCAR's COSMIC Data Analysis and Archive Center: one occultation a file.

import { ContentError } from "../../base/errors.js";
import { GPS_EPOCH_MS, utcFromGpsSeconds } from "../../base/leap-seconds.js";
import { transmitterKey } from "../../science/profiles/missions.js";
import {
  extrasOf,
  type MoistState,
  profileFromMoistState,
  specificHumidity,
} from "../../science/profiles/moist-state.js";
import {
  type Bending,
  cleanProfile,
  FLAG_REJECTED_BY_PROVIDER,
  type Occultation,
  type Profile,
} from "../../science/profiles/profile.js";
import { type Dataset, isSimulated, numberAttribute, textAttribute } from "../containers/dataset.js";
import { Columns, calendarTimeOf } from "./columns.js";
import { LookAlike, type ProfileFormat } from "./format.js";

/** `IIII.YYYY.DDD.HH.MM.GGG`: receiver, time and transmitter. */
export const STAMP = /([A-Za-z0-9]{4})\.\d{4}\.\d{3}\.\d\d\.\d\d\.([A-Z]\d{2,3})/;
const FILL = -999;

/** The calendar attributes are UTC, unless they equal the count of GPS seconds without its leap seconds. */
function timeOf(dataset: Dataset): number {
  const gpsTimeS = numberAttribute(dataset, "start_time");
  const countedMs = gpsTimeS > 0 && gpsTimeS < 1e10 ? utcFromGpsSeconds(gpsTimeS) : Number.NaN;
  if (Number.isNaN(numberAttribute(dataset, "year"))) return countedMs;
  const calendarMs = calendarTimeOf(dataset);
  return Math.abs(calendarMs - GPS_EPOCH_MS - 1000 * gpsTimeS) <= 1000 ? countedMs : calendarMs;
}

function occultationOf(dataset: Dataset, fileName: string): Occultation {
  if (dataset.variables.has("Aircraft_height")) {
    throw new ContentError("it is an airborne occultation, which does not belong in a satellite climatology");
  }
  const fileStamp = textAttribute(dataset, "fileStamp");
  const [stamp, receiver = "", transmitter = ""] = STAMP.exec(fileStamp) ?? STAMP.exec(fileName) ?? [];
  const sense = numberAttribute(dataset, "irs");
  return {
    id: stamp ?? (fileStamp || fileName),
    timeMs: timeOf(dataset),
    latitudeDeg: numberAttribute(dataset, "lat"),
    longitudeDeg: numberAttribute(dataset, "lon"),
    qualityFlag: Number(textAttribute(dataset, "bad")) === 0 ? 0 : FLAG_REJECTED_BY_PROVIDER,
    receiver,
    transmitter: transmitterKey(transmitter),
    processing: /_(\d{4}\.\d{4})[_.]nc/.exec(fileName)?.[1] ?? textAttribute(dataset, "version"),
    centre: textAttribute(dataset, "center") || (isSimulated(dataset) ? "" : "UCAR"),
    simulated: isSimulated(dataset),
    direction: sense === 1 ? "setting" : sense === -1 ? "rising" : undefined,
  };
}

/**
 * The impact parameter from an impact height. CDAAC defines that as counted from the radius of curvature, but other
 * readers count it from the geoid. The file's own altitudes settle it, since a = n·r at the tangent point.
 */
async function fromImpactHeight(
  columns: Columns,
  radiusM: number,
  undulationM: number,
): Promise<Float64Array | undefined> {
  const heightM = await columns.doubles("Impact_height", "m", "km");
  if (!heightM) return undefined;
  const refractivity = await columns.singles("Ref", "N-units", "N");
  const altitudeM = (await columns.singles("MSL_alt", "m", "km")) ?? [];
  let votesForGeoid = 0;
  for (let k = 0; refractivity && k < heightM.length; k++) {
    const excessM = (1 + 1e-6 * refractivity[k]) * (radiusM + undulationM + altitudeM[k]) - radiusM - heightM[k];
    if (Number.isFinite(excessM)) votesForGeoid += Math.abs(excessM - undulationM) < Math.abs(excessM) ? 1 : -1;
  }
  const originM = radiusM + (votesForGeoid > 0 ? undulationM : 0);
  for (let k = 0; k < heightM.length; k++) heightM[k] += originM;
  return heightM;
}

async function bendingOf(dataset: Dataset, columns: Columns): Promise<Bending | undefined> {
  const [curvatureRadiusM, undulationM] = ["rfict", "rgeoid"].map((name) => 1000 * numberAttribute(dataset, name));
  const impactParameterM =
    (await columns.doubles("Impact_parm", "m", "km")) ??
    (await fromImpactHeight(columns, curvatureRadiusM, undulationM));
  if (!impactParameterM) return undefined;
  return {
    impactParameterM,
    angleRad: (await columns.angles("Bend_ang")) ?? new Float64Array(0),
    optimisedRad: await columns.angles("Opt_bend_ang"),
    errorRad: await columns.angles("Bend_ang_stdv"),
    curvatureRadiusM,
    undulationM,
  };
}

/** The departure of the bending angles from CDAAC's climatology at 60 to 80 km. */
function highNoiseOf(dataset: Dataset): Record<string, number> {
  const [mean, deviation] = ["smean", "stdv"].map((name) => numberAttribute(dataset, name));
  return mean === FILL || deviation === FILL ? {} : { high_noise_mean_rad: mean, high_noise_deviation_rad: deviation };
}

/** The dry retrieval. */
export const ATMPRF: ProfileFormat = {
  name: "CDAAC atmPrf",

  recognises: ({ variables }: Dataset): boolean =>
    variables.has("MSL_alt") && ["Ref", "Temp", "Bend_ang"].some((name) => variables.has(name)),

  async *read(dataset: Dataset, fileName: string, everything: boolean): AsyncGenerator<Profile> {
    const occultation = occultationOf(dataset, fileName);
    const columns = new Columns(dataset, "MSL_alt", FILL);
    const source = everything
      ? { ...occultation, bending: await bendingOf(dataset, columns), diagnostics: highNoiseOf(dataset) }
      : occultation;
    yield cleanProfile(source, (await columns.singles("MSL_alt", "m", "km")) ?? [], [
      await columns.singles("Temp", "K", "C"),
      await columns.singles("Ref", "N-units", "N"),
      await columns.singles("Pres", "hPa", "mb"),
    ]);
  },
};

async function moistStateOf(columns: Columns): Promise<MoistState> {
  const pressureHPa = await columns.required("Pres", "hPa", "mb");
  const vapourHPa = await columns.doubles("Vp", "hPa", "mb");
  return {
    temperatureK: await columns.required("Temp", "K", "C"),
    humidity:
      vapourHPa?.map((e, k) => specificHumidity(e, pressureHPa[k])) ?? (await columns.required("sph", "kg/kg", "g/kg")),
    pressureHPa,
    refractivity: (await columns.doubles("Ref_obs", "N-units", "N")) ?? (await columns.doubles("ref", "N-units", "N")),
  };
}

/** The moist retrievals, wetPrf and wetPf2. Their `Temp` and `Pres` are physical, under the names of the dry ones. */
export const WETPRF: ProfileFormat = {
  name: "CDAAC wetPrf or wetPf2",

  recognises: ({ variables }: Dataset): boolean =>
    variables.has("MSL_alt") && ["Vp", "sph", "Ref_obs", "temp_dry"].some((name) => variables.has(name)),

  async *read(dataset: Dataset, fileName: string, everything: boolean): AsyncGenerator<Profile> {
    const occultation: Occultation = { ...occultationOf(dataset, fileName), half: "moist" };
    // CDAAC also samples weather models at each occultation, and writes them in this layout.
    if (/^(ecm|ech|era|ea5|gfs|avn|ncp|son)Prf_/.test(fileName)) {
      throw new LookAlike("it is a model's or a radiosonde's profile at an occultation, not the occultation's own");
    }
    const columns = new Columns(dataset, "MSL_alt", FILL);
    const altitudeM = await columns.required("MSL_alt", "m", "km");
    const state = await moistStateOf(columns);
    const dryTemperatureK = await columns.doubles("temp_dry", "K", "C");
    const dryPressureHPa = await columns.doubles("pres_dry", "hPa", "mb");
    if (dryTemperatureK && (dryPressureHPa || state.refractivity)) {
      const source = { ...occultation, extras: everything ? extrasOf(state) : undefined };
      yield cleanProfile(source, altitudeM, [dryTemperatureK, state.refractivity, dryPressureHPa]);
    } else yield profileFromMoistState(occultation, altitudeM, state, everything);
  },
};
