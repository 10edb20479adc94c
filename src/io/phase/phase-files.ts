// The files of excess phase: CDAAC's atmPhs and conPhs, and the AWS archive's calibratedPhase.

import { ContentError } from "../../base/errors.js";
import { utcFromGpsSeconds } from "../../base/leap-seconds.js";
import { utcMs } from "../../base/time.js";
import { transmitterKey } from "../../science/profiles/missions.js";
import { fittedOrbit, toInertial } from "../../science/retrieval/bending/orbit-fit.js";
import { GPS_L1_HZ, GPS_L2_HZ, type Orbit, type PhaseEvent, type Signal } from "../../science/retrieval/event.js";
import {
  type Dataset,
  isSimulated,
  type NumberArray,
  numberAttribute,
  requireVariable,
  textAttribute,
} from "../containers/dataset.js";
import { type Packing, packingOf, readStored, readValues } from "../containers/packing.js";
import { conversionOf } from "../containers/units.js";
import { STAMP } from "../profiles/cdaac.js";
import { Columns } from "../profiles/columns.js";

export interface PhaseFormat {
  name: string;
  read(dataset: Dataset, fileName: string): Promise<PhaseEvent>;
}

const CDAAC_FILL = -999;
const CARRIER_HZ = [1e9, 2e9];
/** Closer carriers would magnify the noise too much. */
const LEAST_CARRIER_RATIO = 1.1;
/** An hour at 1 kHz. */
const MOST_SAMPLES = 3_600_000;

/** Where the constellation settles the two carriers. All GLONASS channels share one ratio, which is all that counts. */
const USUAL_CARRIERS: Record<string, number[]> = {
  G: [GPS_L1_HZ, GPS_L2_HZ],
  J: [GPS_L1_HZ, GPS_L2_HZ],
  R: [1602e6, 1246e6],
};

const isCarrier = (hertz: number): boolean => hertz > CARRIER_HZ[0] && hertz < CARRIER_HZ[1];
const isGpsTime = (seconds: number): boolean => seconds > 1e8 && seconds < 1e10;

async function readSeconds(dataset: Dataset, name: string): Promise<Float64Array> {
  const variable = requireVariable(dataset, name);
  const units = textAttribute(variable, "units");
  if (!/^(|(gps[ _]?)?(s|secs?|seconds?)\b.*)$/i.test(units)) {
    throw new ContentError(`${name} is in "${units}", not in seconds. Correct its units attribute`);
  }
  if (variable.shape.length > 1 || variable.shape[0] > MOST_SAMPLES) {
    throw new ContentError(`${name} has the shape (${variable.shape.join(", ")}), which is not one occultation's`);
  }
  return (await readValues(variable)).map((seconds) => (seconds === CDAAC_FILL ? Number.NaN : seconds));
}

/** The samples' times after the start, and that start in GPS seconds (NaN if only a date is given) and in UTC. */
async function clockOf(dataset: Dataset): Promise<{ timeS: Float64Array; gpsStartS: number; startMs: number }> {
  const times = await readSeconds(dataset, "time");
  const first = times.find(Number.isFinite) ?? 0;
  const stated = dataset.variables.has("startTime")
    ? (await readSeconds(dataset, "startTime"))[0]
    : numberAttribute(dataset, "startTime");
  if (isGpsTime(first))
    return { timeS: times.map((t) => t - first), gpsStartS: first, startMs: utcFromGpsSeconds(first) };
  if (isGpsTime(stated)) return { timeS: times, gpsStartS: stated, startMs: utcFromGpsSeconds(stated) };
  const [year, month, day, hour, minute, second] = ["year", "month", "day", "hour", "minute", "second"].map((name) =>
    numberAttribute(dataset, name),
  );
  const startMs = utcMs(year, month, day, hour, minute, second);
  if (Number.isNaN(startMs))
    throw new ContentError("it has neither a valid startTime nor a date, so it cannot be placed");
  return { timeS: times, gpsStartS: Number.NaN, startMs };
}

function interleaved([x, y, z]: Float64Array[]): Float64Array {
  const all = new Float64Array(3 * x.length);
  for (let i = 0; i < x.length; i++) {
    all[3 * i] = x[i];
    all[3 * i + 1] = y[i];
    all[3 * i + 2] = z[i];
  }
  return all;
}

/** Orbits are most of a file, so they go straight to their places. */
function unpackInto(vector: Float64Array, component: number, stored: NumberArray, packing: Packing): void {
  const { scale, offset, fill, missing } = packing;
  for (let i = 0; i < stored.length; i++) {
    vector[3 * i + component] = stored[i] === fill || stored[i] === missing ? Number.NaN : stored[i] * scale + offset;
  }
}

/** The variables x, y and z followed by `name`, in metres or metres a second. */
async function cdaacVector(dataset: Dataset, name: string, axis: string): Promise<Float64Array> {
  const { dimensions, shape } = requireVariable(dataset, axis);
  const vector = new Float64Array(3 * (shape[0] ?? 1));
  for (const [component, letter] of [..."xyz"].entries()) {
    const stated = requireVariable(dataset, letter + name, dimensions);
    const units = textAttribute(stated, "units").replace(/\s*(\/\s*s(ec(ond)?)?|s\^?-1|per second)$/i, "");
    const variable = { ...stated, attributes: { missing_value: [CDAAC_FILL], ...stated.attributes, units } };
    unpackInto(vector, component, await readStored(variable), packingOf(variable, conversionOf(variable, "m", "km")));
  }
  return vector;
}

function cdaacCarriers(dataset: Dataset, transmitter: string): number[] {
  const stated = ["occfreq1", "occfreq2"].map((name) => numberAttribute(dataset, name));
  const inHertz = stated.map((value) => (value < 1e4 ? 1e6 * value : value));
  if (inHertz.every(isCarrier) && inHertz[0] / inHertz[1] > LEAST_CARRIER_RATIO) return inHertz;
  const usual = USUAL_CARRIERS[transmitter[0] ?? "G"];
  if (usual) return usual;
  throw new ContentError(
    `it does not state the carriers of ${transmitter}. Give it the attributes occfreq1 and occfreq2`,
  );
}

async function readCdaac(dataset: Dataset, fileName: string): Promise<PhaseEvent> {
  const { timeS, gpsStartS, startMs } = await clockOf(dataset);
  const fileStamp = textAttribute(dataset, "fileStamp");
  const [stamp, receiver = "", named] = STAMP.exec(fileStamp) ?? STAMP.exec(fileName) ?? [];
  const conId = textAttribute(dataset, "conId");
  const constellation = "GREC"[Number(conId) - 1] ?? (conId || "G");
  const number = numberAttribute(dataset, "occsatId");
  const transmitter = transmitterKey(named ?? (number > 0 ? `${constellation}${number}` : ""));
  const carriers = cdaacCarriers(dataset, transmitter || constellation);
  const columns = new Columns(dataset, "time", CDAAC_FILL);
  const signal = async (name: string, frequencyHz: number): Promise<Signal> => ({
    frequencyHz,
    excessPhaseM: await columns.required(name, "m", "m"),
  });
  const orbit = async (highRate: string, lowRate: string): Promise<Orbit> => {
    if (!dataset.variables.has("txmitLR")) {
      const positionM = await cdaacVector(dataset, highRate, "time");
      return { positionM, velocityMS: await cdaacVector(dataset, `d${highRate}`, "time") };
    }
    if (Number.isNaN(gpsStartS)) throw new ContentError("it has no valid startTime, which its orbits need");
    // The transmitter's positions are those at sending, so against the time of reception they are what the phase saw.
    const knownS = (await readSeconds(dataset, "orbtime")).map((t) => t - gpsStartS);
    return fittedOrbit(knownS, await cdaacVector(dataset, lowRate, "orbtime"), timeS);
  };
  return {
    id: stamp ?? (fileStamp || fileName),
    receiver,
    transmitter,
    processing: /_(\d{4}\.\d{4})[_.]nc/.exec(fileName)?.[1] ?? "",
    simulated: isSimulated(dataset) || /^simulated/i.test(textAttribute(dataset, "center")),
    rejected: Number(textAttribute(dataset, "bad")) !== 0,
    startMs,
    timeS,
    signals: [await signal("exL1", carriers[0]), await signal("exL2", carriers[1])],
    receiverOrbit: await orbit("Leo", "LeoLR"),
    transmitterOrbit: await orbit("Gps", "GnssLR"),
  };
}

/** The series of a variable that lies along time and one other dimension, in either order. */
async function awsSeries(dataset: Dataset, name: string, width: number): Promise<Float64Array[]> {
  const time = requireVariable(dataset, "time");
  const variable = requireVariable(dataset, name);
  const axis = variable.dimensions.indexOf(time.dimensions[0]);
  const [count] = time.shape;
  if (variable.shape.length !== 2 || variable.shape[axis] !== count || variable.shape[1 - axis] !== width) {
    throw new ContentError(`${name} does not hold ${width} values for each time`);
  }
  const values = await readValues(variable, conversionOf(variable, "m", "m"));
  return Array.from({ length: width }, (_, j) =>
    new Float64Array(count).map((_, i) => values[axis === 0 ? i * width + j : j * count + i]),
  );
}

/** The fullest signal of the highest band, and the fullest one well below it. */
async function awsSignals(dataset: Dataset): Promise<[Signal, Signal]> {
  const carriers = await readValues(requireVariable(dataset, "carrierFrequency"));
  const phases = await awsSeries(dataset, "excessPhase", carriers.length);
  const signals = phases
    .map((excessPhaseM, j) => ({
      frequencyHz: carriers[j],
      excessPhaseM,
      held: excessPhaseM.filter(Number.isFinite).length,
    }))
    .filter(({ frequencyHz }) => isCarrier(frequencyHz))
    .sort((a, b) => b.held - a.held);
  const highestHz = Math.max(...signals.map(({ frequencyHz }) => frequencyHz));
  const first = signals.find(({ frequencyHz }) => highestHz / frequencyHz <= LEAST_CARRIER_RATIO);
  const second = signals.find(({ frequencyHz }) => highestHz / frequencyHz > LEAST_CARRIER_RATIO);
  if (first && second) return [first, second];
  throw new ContentError(
    "its carrierFrequency does not give two bands in hertz, which the ionospheric correction needs",
  );
}

async function readAws(dataset: Dataset, fileName: string): Promise<PhaseEvent> {
  const { timeS, startMs } = await clockOf(dataset);
  const receiverM = interleaved(await awsSeries(dataset, "positionLEO", 3));
  const transmitterM = interleaved(await awsSeries(dataset, "positionGNSS", 3));
  toInertial(receiverM, transmitterM, startMs, timeS);
  return {
    id: textAttribute(dataset, "GranuleID") || fileName.replace(/\.nc4?$/, ""),
    receiver: textAttribute(dataset, "leo"),
    transmitter: transmitterKey(textAttribute(dataset, "occGnss")),
    processing: textAttribute(dataset, "processing_center_version"),
    simulated: isSimulated(dataset),
    startMs,
    timeS,
    signals: await awsSignals(dataset),
    receiverOrbit: fittedOrbit(timeS, receiverM, timeS),
    transmitterOrbit: fittedOrbit(timeS, transmitterM, timeS),
  };
}

/** The format of a dataset, if it holds excess phase. */
export function phaseFormatOf({ variables }: Dataset): PhaseFormat | undefined {
  if (variables.has("excessPhase")) return { name: "AWS calibratedPhase", read: readAws };
  if (!variables.has("exL1")) return undefined;
  return { name: variables.has("txmitLR") ? "CDAAC conPhs" : "CDAAC atmPhs", read: readCdaac };
}
