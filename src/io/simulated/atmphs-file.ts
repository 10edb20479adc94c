import { utcFromGpsSeconds } from "../../base/leap-seconds.js";
import type { SimulatedEvent } from "../../science/simulation/occultations.js";
import { SIMULATED_ATTRIBUTES } from "../../science/simulation/planted.js";
import type { ReceiverModel, Record50Hz } from "../../science/simulation/receivers.js";
import type { OutputAttributes, OutputDataset, OutputVariable } from "../containers/dataset.js";
import { calendarAttributes } from "./cdaac-names.js";

function gpsSeconds(timeMs: number): number {
  let seconds = 0;
  for (let i = 0; i < 3; i++) seconds += (timeMs - utcFromGpsSeconds(seconds)) / 1000;
  return seconds;
}

/** A record in CDAAC's atmPhs format. `settings` say how it was simulated. */
export function atmPhs(
  event: SimulatedEvent,
  record: Record50Hz,
  { signalToNoise }: ReceiverModel,
  settings: OutputAttributes,
): OutputDataset {
  const { timeS, signals, amplitudes } = record;
  const variable = (
    name: string,
    units: string,
    longName: string,
    data: Float64Array | Float32Array,
  ): OutputVariable => ({
    name,
    dimensions: ["time"],
    attributes: { units, _FillValue: data instanceof Float32Array ? Float32Array.of(-999) : -999, long_name: longName },
    data,
  });
  const strength = (name: string, carrier: number): OutputVariable =>
    variable(
      name,
      "0.1 V/V",
      `signal-to-noise ratio on L${carrier + 1}`,
      Float32Array.from(amplitudes[carrier], (amplitude) => 10 * signalToNoise[carrier] * amplitude),
    );
  const axes = (suffix: string, units: string, what: string, values: Float64Array): OutputVariable[] =>
    ["x", "y", "z"].map((axis, k) =>
      variable(
        axis + suffix,
        units,
        `${axis} of the ${what}, inertial frame of date`,
        timeS.map((_, i) => values[3 * i + k] / 1000),
      ),
    );
  const startS = gpsSeconds(record.startMs);
  return {
    dimensions: { time: timeS.length },
    attributes: {
      fileStamp: record.id,
      occsatId: Int32Array.of(Number(event.transmitter.slice(1))),
      conId: event.transmitter[0],
      startTime: startS,
      stopTime: startS + timeS[timeS.length - 1],
      setting: Int32Array.of(event.direction === "setting" ? 1 : 0),
      center: "simulated",
      ...calendarAttributes(record.startMs),
      ...SIMULATED_ATTRIBUTES,
      ...settings,
    },
    variables: [
      variable("time", "s", "time since the first sample", timeS),
      strength("caL1Snr", 0),
      strength("pL2Snr", 1),
      variable("exL1", "m", "excess phase on L1", signals[0].excessPhaseM),
      variable("exL2", "m", "excess phase on L2", signals[1].excessPhaseM),
      ...axes("Leo", "km", "receiver's position", record.receiverOrbit.positionM),
      ...axes("dLeo", "km/s", "receiver's velocity", record.receiverOrbit.velocityMS),
      ...axes("Gps", "km", "transmitter's position", record.transmitterOrbit.positionM),
      ...axes("dGps", "km/s", "transmitter's velocity", record.transmitterOrbit.velocityMS),
    ],
  };
}
