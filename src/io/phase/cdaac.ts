// CDAAC's atmPhs and conPhs: one occultation a file, with inertial orbits.

import { ContentError } from "../../base/errors.js";
import { transmitterKey } from "../../science/profiles/missions.js";
import { fromJ2000 } from "../../science/retrieval/bending/frames.js";
import { fittedOrbit } from "../../science/retrieval/bending/orbit-fit.js";
import type { Orbit, PhaseEvent, Signal } from "../../science/retrieval/event.js";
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
import { carriersOf } from "./carriers.js";
import { CDAAC_FILL, clockOf, readSeconds } from "./clock.js";
import { statedInertialFrame } from "./inertial-frame.js";
import type { PhaseChoices } from "./reader.js";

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

export async function readCdaac(dataset: Dataset, fileName: string, choices: PhaseChoices): Promise<PhaseEvent[]> {
  // CDAAC's ranges are nominal, and a deep event may leave them. The retrieval has its own tests of each sample.
  for (const { attributes } of dataset.variables.values()) attributes.valid_range = undefined;
  const { timeS, gpsStartS, startMs } = await clockOf(dataset, "startTime");
  const fileStamp = textAttribute(dataset, "fileStamp");
  const [stamp, receiver = "", named] = STAMP.exec(fileStamp) ?? STAMP.exec(fileName) ?? [];
  const conId = textAttribute(dataset, "conId");
  const constellation = "GREC"[Number(conId) - 1] ?? (conId || "G");
  const number = numberAttribute(dataset, "occsatId");
  const transmitter = transmitterKey(named ?? (number > 0 ? `${constellation}${number}` : ""));
  const carriers = carriersOf(
    ["occfreq1", "occfreq2"].map((name) => numberAttribute(dataset, name)),
    transmitter || constellation,
    "the attributes occfreq1 and occfreq2",
  );
  const samples = requireVariable(dataset, "time").dimensions;
  const columns = new Columns(dataset, "time", CDAAC_FILL);
  const signal = async (name: string, frequencyHz: number): Promise<Signal> => ({
    frequencyHz,
    excessPhaseM: await columns.required(name, "m", "m"),
  });
  const strength = ["caL1Snr", "pL1Snr"].find((name) => dataset.variables.has(name));
  const amplitude = strength ? await readValues(requireVariable(dataset, strength, samples)) : undefined;
  // Unless they say otherwise, CDAAC's orbits are of date, as the AWS archive's converter takes them.
  const vector = async (name: string, axis: string, positions = name): Promise<Float64Array> => {
    const values = await cdaacVector(dataset, name, axis);
    const frame = choices.inertialFrame ?? statedInertialFrame(requireVariable(dataset, `x${positions}`));
    if (frame === "j2000") fromJ2000(values, startMs);
    return values;
  };
  const orbit = async (highRate: string, lowRate: string): Promise<Orbit> => {
    if (!dataset.variables.has("txmitLR")) {
      const positionM = await vector(highRate, "time");
      return { positionM, velocityMS: await vector(`d${highRate}`, "time", highRate) };
    }
    if (Number.isNaN(gpsStartS)) throw new ContentError("it has no valid startTime, which its orbits need");
    // The transmitter's positions are those at sending, so against the time of reception they are what the phase saw.
    const knownS = (await readSeconds(dataset, "orbtime")).map((t) => t - gpsStartS);
    return fittedOrbit(knownS, await vector(lowRate, "orbtime"), timeS);
  };
  const event: PhaseEvent = {
    id: stamp ?? (fileStamp || fileName),
    receiver,
    transmitter,
    processing: /_(\d{4}\.\d{4})[_.]nc/.exec(fileName)?.[1] ?? "",
    simulated: isSimulated(dataset) || /^simulated/i.test(textAttribute(dataset, "center")),
    rejected: Number(textAttribute(dataset, "bad")) !== 0,
    startMs,
    timeS,
    signals: [{ ...(await signal("exL1", carriers[0])), amplitude }, await signal("exL2", carriers[1])],
    receiverOrbit: await orbit("Leo", "LeoLR"),
    transmitterOrbit: await orbit("Gps", "GnssLR"),
  };
  return [event];
}
