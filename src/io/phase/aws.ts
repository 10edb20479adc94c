// Level 1b of the GNSS-RO collection in the AWS Registry of Open Data: one occultation a file, with Earth-fixed positions.

import { ContentError } from "../../base/errors.js";
import { transmitterKey } from "../../science/profiles/missions.js";
import { backToSending, toInertial } from "../../science/retrieval/bending/frames.js";
import { fittedOrbit } from "../../science/retrieval/bending/orbit-fit.js";
import type { PhaseEvent, Signal, TransmitterFrame } from "../../science/retrieval/event.js";
import { type Dataset, isSimulated, requireVariable, textAttribute } from "../containers/dataset.js";
import { readValues } from "../containers/packing.js";
import { conversionOf } from "../containers/units.js";
import { isCarrier, LEAST_CARRIER_RATIO } from "./carriers.js";
import { clockOf } from "./clock.js";
import type { PhaseReader } from "./reader.js";
import { interleaved, seriesOf } from "./series.js";

const VERSION_1 = {
  ...{ start: "startTime", carriers: "carrierFrequency", phase: "excessPhase" },
  ...{ receiver: "leo", receiverOrbit: "positionLEO", transmitter: "occGnss", transmitterOrbit: "positionGNSS" },
  centre: "processing_center",
};

const VERSION_2: typeof VERSION_1 = {
  ...{ start: "start_time", carriers: "carrier_frequency", phase: "excess_phase" },
  ...{ receiver: "receiver", receiverOrbit: "receiver_orbit" },
  ...{ transmitter: "transmitter", transmitterOrbit: "transmitter_orbit" },
  centre: "institution",
};

type Names = typeof VERSION_1;

/** Version 2.0's mark of a missing value. No length, time or strength comes near it. */
const isFill = (value: number): boolean => value < -1e20;

const FRAME_UNKNOWN =
  "the file does not tell whether its transmitter is Earth-fixed at sending or at reception, and sending was assumed. " +
  "If that is wrong, refractivity is up to 0.3 % off. Choose with --transmitter-frame";

async function awsSeries(dataset: Dataset, name: string, width: number, unit?: "m"): Promise<Float64Array[]> {
  const variable = requireVariable(dataset, name);
  const values = await readValues(variable, unit && conversionOf(variable, unit, unit));
  for (let i = 0; i < values.length; i++) if (isFill(values[i])) values[i] = Number.NaN;
  return seriesOf(variable, values, requireVariable(dataset, "time"), width);
}

/** Counted in time and not in samples, so that a short stretch at 1 kHz does not outweigh a whole event at 50 Hz. */
function secondsHeld(phaseM: Float64Array, timeS: Float64Array): number {
  const tenths = new Set<number>();
  for (let i = 0; i < timeS.length; i++) if (Number.isFinite(phaseM[i])) tenths.add(Math.floor(10 * timeS[i]));
  return tenths.size / 10;
}

/** The longest signal of the highest band, and the longest one well below it. */
async function signalsOf(dataset: Dataset, names: Names, timeS: Float64Array): Promise<[Signal, Signal]> {
  const carriers = await readValues(requireVariable(dataset, names.carriers));
  const phases = await awsSeries(dataset, names.phase, carriers.length, "m");
  const amplitudes = dataset.variables.has("snr") ? await awsSeries(dataset, "snr", carriers.length) : [];
  const heldS = phases.map((phaseM) => secondsHeld(phaseM, timeS));
  const signals = [...carriers.keys()]
    .filter((j) => isCarrier(carriers[j]))
    .sort((a, b) => heldS[b] - heldS[a])
    .map((j) => ({ frequencyHz: carriers[j], excessPhaseM: phases[j], amplitude: amplitudes[j] }));
  const highestHz = Math.max(...signals.map(({ frequencyHz }) => frequencyHz));
  const first = signals.find(({ frequencyHz }) => highestHz / frequencyHz <= LEAST_CARRIER_RATIO);
  const second = signals.find(({ frequencyHz }) => highestHz / frequencyHz > LEAST_CARRIER_RATIO);
  if (first && second) return [first, second];
  throw new ContentError(
    `its ${names.carriers} does not give two bands in hertz, which the ionospheric correction needs`,
  );
}

/** The archive's description says sending, but its converters do that only to CDAAC's conPhs. */
function statedFrame(dataset: Dataset, { centre }: Names, fileName: string): TransmitterFrame | undefined {
  const original = textAttribute(dataset, `${centre}_path`);
  if (/conPhs[^/]*$/.test(original)) return "sending";
  if (/atmPhs[^/]*$/.test(original) || /eumetsat/i.test(textAttribute(dataset, centre) || fileName)) return "reception";
  return undefined;
}

function readerOf(names: Names): PhaseReader {
  return async (dataset, fileName, { transmitterFrame }): Promise<PhaseEvent[]> => {
    const { timeS, startMs } = await clockOf(dataset, names.start);
    const receiverM = interleaved(await awsSeries(dataset, names.receiverOrbit, 3, "m"));
    const transmitterM = interleaved(await awsSeries(dataset, names.transmitterOrbit, 3, "m"));
    const frame = transmitterFrame ?? statedFrame(dataset, names, fileName);
    toInertial(receiverM, startMs, timeS);
    toInertial(transmitterM, startMs, timeS);
    if (frame !== "reception") backToSending(transmitterM, receiverM);
    const event: PhaseEvent = {
      id: textAttribute(dataset, "GranuleID") || fileName.replace(/\.nc4?$/, ""),
      receiver: textAttribute(dataset, names.receiver),
      transmitter: transmitterKey(textAttribute(dataset, names.transmitter)),
      processing: textAttribute(dataset, `${names.centre}_version`),
      simulated: isSimulated(dataset),
      cautions: frame ? [] : [FRAME_UNKNOWN],
      startMs,
      timeS,
      signals: await signalsOf(dataset, names, timeS),
      receiverOrbit: fittedOrbit(timeS, receiverM, timeS),
      transmitterOrbit: fittedOrbit(timeS, transmitterM, timeS),
    };
    return [event];
  };
}

export const readAws1 = readerOf(VERSION_1);
export const readAws2 = readerOf(VERSION_2);
