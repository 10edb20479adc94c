// The NetCDF files of EUMETSAT's ROM SAF and its processing package, ROPP. Each record is an occultation.

import { isoTime, utcMs } from "../../base/time.js";
import { transmitterKey } from "../../science/profiles/missions.js";
import {
  type Bending,
  FLAG_REJECTED_BY_PROVIDER,
  type Occultation,
  type Profile,
} from "../../science/profiles/profile.js";
import { damaged } from "../containers/bytes.js";
import { readTimes } from "../containers/cf-time.js";
import { type Dataset, isSimulated, requireVariable, textAttribute } from "../containers/dataset.js";
import { readValues } from "../containers/packing.js";
import { type Blocks, profileFromBlocks } from "./blocks.js";
import { Columns } from "./columns.js";
import { LookAlike, onlyBending, type ProfileFormat } from "./format.js";

const FILL = -99_999_000;
const MOST_LEAP_MS = 20_000;

// `pcd` has the flags of BUFR, but counts its bits from the bottom.
/** Non-nominal as a whole, or in its excess phase, bending angles or refractivity. */
const REJECTED = 1 | 8 | 16 | 32;
const RISING = 4;
/** The moist state is non-nominal, or is a model's background. */
const NO_MOIST_STATE = 64 | 16_384;
const MISSING_WORD = 32_768;

export class Records {
  readonly dimension: string;
  readonly count: number;

  constructor(readonly dataset: Dataset) {
    const { dimensions, shape } = requireVariable(dataset, "lat");
    if (shape.length !== 1) throw damaged("lat does not have one value for each record");
    [this.dimension, this.count] = [dimensions[0], shape[0]];
  }

  async numbers(name: string, absent = Number.NaN): Promise<Float64Array> {
    if (!this.dataset.variables.has(name)) return new Float64Array(this.count).fill(absent);
    return readValues(requireVariable(this.dataset, name, [this.dimension]));
  }

  async texts(name: string): Promise<string[]> {
    const texts = (await this.dataset.variables.get(name)?.readText()) ?? [];
    return Array.from({ length: this.count }, (_, i) => texts[i]?.replace(/\0.*/s, "").trim() ?? "");
  }

  /** The variables on the levels of `axis`, if the file has it and `needed`. */
  columns(axis: string, needed: string): Columns | undefined {
    const { variables } = this.dataset;
    if (!variables.has(needed)) return undefined;
    if (requireVariable(this.dataset, axis).dimensions[0] !== this.dimension)
      throw damaged(`${axis} is not stored by record`);
    return new Columns(this.dataset, axis, FILL);
  }

  /** One record's part of each column. */
  split<T extends Record<string, Float64Array | undefined>>(columns: T): (record: number) => T {
    const part = (values: Float64Array, record: number): Float64Array =>
      values.subarray((record * values.length) / this.count, ((record + 1) * values.length) / this.count);
    return (record) =>
      Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values && part(values, record)])) as T;
  }
}

async function bendingReader(records: Records): Promise<((record: number) => Bending) | undefined> {
  const columns = records.columns("impact", "bangle");
  if (!columns) return undefined;
  const [radii, undulations] = [await records.numbers("roc"), await records.numbers("undulation")];
  const partsOf = records.split({
    impactParameterM: await columns.required("impact", "m", "m"),
    angleRad: (await columns.angles("bangle")) ?? new Float64Array(0),
    errorRad: await columns.angles("bangle_sigma"),
    optimisedRad: await columns.angles("bangle_opt"),
    optimisedAtM: await columns.doubles("impact_opt", "m", "m"),
  });
  return (record) => {
    const { optimisedAtM, optimisedRad, ...parts } = partsOf(record);
    // The optimised angles have an axis of their own, which is normally the same one.
    const isElsewhere = (k: number): boolean =>
      Math.abs((optimisedAtM?.[k] ?? Number.NaN) - parts.impactParameterM[k]) > 0.5;
    const onAxis = optimisedRad?.map((angle, k) => (isElsewhere(k) ? Number.NaN : angle));
    return { ...parts, optimisedRad: onAxis, curvatureRadiusM: radii[record], undulationM: undulations[record] };
  };
}

async function blocksReader(records: Records): Promise<(record: number) => Blocks> {
  const [dry, moist] = [records.columns("alt_refrac", "refrac"), records.columns("geop", "temp")];
  const dryOf =
    dry &&
    records.split({
      altitudeM: await dry.required("alt_refrac", "m", "m"),
      refractivity: await dry.required("refrac", "N-units", "N"),
      dryTemperatureK: await dry.doubles("dry_temp", "K", "K"),
      geopotentialHeightM: await dry.doubles("geop_refrac", "gpm", "gpm"),
    });
  const moistOf =
    moist &&
    records.split({
      geopotentialHeightM: await moist.required("geop", "gpm", "gpm"),
      temperatureK: await moist.required("temp", "K", "K"),
      humidity: (await moist.doubles("shum", "kg/kg", "g/kg")) ?? new Float64Array(0),
      pressureHPa: await moist.required("press", "hPa", "hPa"),
    });
  return (record) => ({ dry: dryOf?.(record), moist: moistOf?.(record) });
}

/** ROPP counts leap seconds into `time`, and other writers do not. The calendar fields are UTC in both. */
async function timesOf(records: Records): Promise<Float64Array> {
  const { dataset } = records;
  const time = requireVariable(dataset, "time", [records.dimension]);
  const attributes = { units: "seconds since 2000-01-01 00:00:00", missing_value: [FILL], ...time.attributes };
  const times = await readTimes({ ...time, attributes });
  const fields = await Promise.all(
    ["year", "month", "day", "hour", "minute", "second", "msec", "time_offset"].map((name) => records.numbers(name)),
  );
  return Float64Array.from(times, (timeMs, i) => {
    const [year, month, day, hour, minute, second, ms, offsetS] = fields.map((field) => field[i]);
    const statedMs = utcMs(year, month, day, hour, minute, second) + Math.round((ms || 0) + 1000 * offsetS);
    return Math.abs(statedMs - timeMs) <= MOST_LEAP_MS ? statedMs : timeMs;
  });
}

const isUnknown = (word: number): boolean => Number.isNaN(word) || (word & MISSING_WORD) !== 0;

/** ROPP names an occultation `OC_…`, and a model's background `BG_…`. */
const isMeasured = (id: string): boolean => /^OC/.test(id);

export async function occultationsOf(records: Records, words: Float64Array): Promise<Occultation[]> {
  const { dataset } = records;
  const times = await timesOf(records);
  const [latitudes, longitudes] = [await records.numbers("lat"), await records.numbers("lon")];
  const [ids, receivers, transmitters] = await Promise.all(
    ["occ_id", "leo_id", "gns_id"].map((name) => records.texts(name)),
  );
  const known = (name: string): string => (/^(U+|U999|UNKN(OWN)?)$/.test(name) ? "" : name);
  return Array.from(times, (timeMs, i) => {
    const isMissing = isUnknown(words[i]);
    return {
      id: ids[i] || `${receivers[i] || "ROMSAF"}.${Number.isNaN(timeMs) ? i : isoTime(timeMs)}`,
      timeMs,
      latitudeDeg: latitudes[i],
      longitudeDeg: longitudes[i],
      qualityFlag: (isMissing ? !isMeasured(ids[i]) : words[i] & REJECTED) ? FLAG_REJECTED_BY_PROVIDER : 0,
      receiver: known(receivers[i]),
      transmitter: transmitterKey(known(transmitters[i])),
      processing: textAttribute(dataset, "software_version"),
      centre: textAttribute(dataset, "processing_centre") || textAttribute(dataset, "institution"),
      half:
        dataset.variables.has("temp") && !dataset.variables.has("bangle") && !dataset.variables.has("dry_temp")
          ? "moist"
          : undefined,
      simulated: isSimulated(dataset),
      direction: isMissing || !dataset.variables.has("pcd") ? undefined : words[i] & RISING ? "rising" : "setting",
    };
  });
}

export const ROM_SAF: ProfileFormat = {
  name: "ROM SAF",

  recognises: ({ variables }: Dataset): boolean =>
    variables.has("lat") &&
    ((variables.has("refrac") && variables.has("alt_refrac")) ||
      (variables.has("bangle") && variables.has("impact")) ||
      (variables.has("geop") && variables.has("shum") && (variables.has("pcd") || variables.has("occ_id")))),

  async *read(dataset: Dataset, _: string, everything: boolean): AsyncGenerator<Profile> {
    const records = new Records(dataset);
    const words = await records.numbers("pcd", 0);
    // ROPP writes "background" into the title by a bit of `pcd`, and so also where the whole word is missing.
    const isDespiteTitle = (await records.texts("occ_id")).some((id, i) => isMeasured(id) && isUnknown(words[i]));
    if (/background/i.test(textAttribute(dataset, "title")) && !isDespiteTitle) {
      throw new LookAlike("it is a model's background profile for an occultation, not the occultation's own");
    }
    if (!everything && !dataset.variables.has("refrac") && !dataset.variables.has("temp")) throw onlyBending();
    const blocksOf = await blocksReader(records);
    const bendingOf = everything ? await bendingReader(records) : undefined;
    for (const [i, occultation] of (await occultationsOf(records, words)).entries()) {
      const { dry, moist } = blocksOf(i);
      const blocks = { dry, moist: !isUnknown(words[i]) && words[i] & NO_MOIST_STATE ? undefined : moist };
      yield profileFromBlocks({ ...occultation, bending: bendingOf?.(i) }, blocks, everything);
    }
  },
};
