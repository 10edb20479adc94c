import { type Dataset, isSimulated, numberAttribute, requireVariable, textAttribute } from "../containers/dataset.js";
import { readSingles } from "../containers/packing.js";
import { conversionOf, type Unit } from "../containers/units.js";
import { ContentError } from "../errors.js";
import { utcFromGpsSeconds } from "../physics/leap-seconds.js";
import { utcMs } from "../physics/time.js";
import type { ProfileFormat } from "./format.js";
import { cleanProfile, FLAG_REJECTED_BY_PROVIDER, type Occultation, type Profile } from "./profile.js";

/** `IIII.YYYY.DDD.HH.MM.GGG`: receiver, time and transmitter. */
const STAMP = /([A-Za-z0-9]{4})\.\d{4}\.\d{3}\.\d\d\.\d\d\.([A-Z]\d{2,3})/;

function timeOf(dataset: Dataset): number {
  const [year, month, day, hour, minute, second] = ["year", "month", "day", "hour", "minute", "second"].map((name) =>
    numberAttribute(dataset, name),
  );
  if (!Number.isNaN(year)) return utcMs(year, month, day, hour, minute, second || 0);
  const gpsTimeS = numberAttribute(dataset, "start_time");
  return gpsTimeS > 0 && gpsTimeS < 1e10 ? utcFromGpsSeconds(gpsTimeS) : Number.NaN;
}

function occultationOf(dataset: Dataset, fileName: string): Occultation {
  const fileStamp = textAttribute(dataset, "fileStamp");
  const [stamp, receiver = "", transmitter = ""] = STAMP.exec(fileStamp) ?? STAMP.exec(fileName) ?? [];
  const bad = textAttribute(dataset, "bad");
  return {
    id: stamp ?? (fileStamp || fileName),
    timeMs: timeOf(dataset),
    latitudeDeg: numberAttribute(dataset, "lat"),
    longitudeDeg: numberAttribute(dataset, "lon"),
    qualityFlag: Number(bad) === 0 ? 0 : FLAG_REJECTED_BY_PROVIDER,
    receiver,
    transmitter,
    processing: /_(\d{4}\.\d{4})[_.]nc/.exec(fileName)?.[1] ?? textAttribute(dataset, "version"),
    simulated: isSimulated(dataset),
  };
}

/** The moist retrieval uses the same names for the physical temperature and pressure. */
function isMoist(dataset: Dataset): boolean {
  return ["Vp", "sph", "Ref_obs", "temp_dry"].some((name) => dataset.variables.has(name));
}

/** UCAR's dry retrieval: one occultation a file. */
export const ATMPRF: ProfileFormat = {
  name: "CDAAC atmPrf",

  recognises: (dataset: Dataset): boolean =>
    dataset.variables.has("MSL_alt") && ["Ref", "Temp", "Bend_ang"].some((name) => dataset.variables.has(name)),

  async *read(dataset: Dataset, fileName: string): AsyncGenerator<Profile> {
    if (isMoist(dataset)) {
      throw new ContentError("it is a CDAAC moist retrieval (wetPrf), which is not read. Use the atmPrf files");
    }
    if (dataset.variables.has("Aircraft_height")) {
      throw new ContentError("it is an airborne occultation, which does not belong in a satellite climatology");
    }
    const { dimensions } = requireVariable(dataset, "MSL_alt");
    const column = async (name: string, unit: Unit, prescribed: string): Promise<Float32Array | undefined> => {
      if (!dataset.variables.has(name)) return undefined;
      const variable = requireVariable(dataset, name, dimensions);
      // CDAAC's fill value is the same in every file, whether or not the file says so.
      const attributes = { ...variable.attributes, missing_value: variable.attributes.missing_value ?? [-999] };
      return readSingles({ ...variable, attributes }, conversionOf(variable, unit, prescribed));
    };
    yield cleanProfile(occultationOf(dataset, fileName), (await column("MSL_alt", "m", "km")) ?? [], [
      await column("Temp", "K", "C"),
      await column("Ref", "N-units", "N"),
      await column("Pres", "hPa", "mb"),
    ]);
  },
};
