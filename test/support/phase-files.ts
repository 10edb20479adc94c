// Simulated events in the three layouts of excess phase, as their descriptions have them.
import { writeClassic } from "../../src/io/containers/netcdf/classic-writer.js";
import { writeNetcdf4 } from "../../src/io/containers/netcdf/netcdf4-writer.js";
import { variable } from "./profiles.js";
import { scratch } from "./scratch.js";

/** Right for 2006 to 2008, when GPS time was 14 s ahead. */
const gpsSeconds = (timeMs) => (timeMs - Date.UTC(1980, 0, 6)) / 1000 + 14;
const filled = (values) => values.map((value) => (Number.isNaN(value) ? -999 : value));
const axes = (name, dimension, values, units) =>
  [..."xyz"].map((letter, axis) =>
    variable(
      letter + name,
      [dimension],
      filled(values.filter((_, i) => i % 3 === axis).map((metres) => metres / 1000)),
      { units },
    ),
  );

function cdaac(event, dimensions, attributes, variables, path) {
  const phases = event.signals.map((signal, j) =>
    variable(`exL${j + 1}`, ["time"], filled(signal.excessPhaseM), { units: "m" }),
  );
  writeClassic(path, {
    dimensions: { time: event.timeS.length, ...dimensions },
    attributes: {
      fileStamp: `${event.receiver}.2007.182.12.00.${event.transmitter}`,
      simulated: "true",
      ...attributes,
    },
    variables: [variable("time", ["time"], event.timeS, { units: "s" }), ...phases, ...variables],
  });
  return path;
}

export function atmPhs({ event }, path = scratch("atmPhs"), attributes = {}) {
  const orbits = Object.entries({ Leo: event.receiverOrbit, Gps: event.transmitterOrbit }).flatMap(([name, orbit]) => [
    ...axes(name, "time", orbit.positionM, "km"),
    ...axes(`d${name}`, "time", orbit.velocityMS, "km/s"),
  ]);
  return cdaac(event, {}, { startTime: gpsSeconds(event.startMs), ...attributes }, orbits, path);
}

export function conPhs({ event }, path = scratch("conPhs"), attributes = {}) {
  const rate = Math.round(1 / event.timeS[1]);
  const eachSecond = (values, width) => values.filter((_, i) => Math.floor(i / width) % rate === 0);
  const received = eachSecond(event.timeS, 1).map((t) => t + gpsSeconds(event.startMs));
  const variables = [
    variable("startTime", [], Float64Array.of(gpsSeconds(event.startMs)), { units: "GPS seconds" }),
    variable("orbtime", ["lowRate"], received),
    variable(
      "txmitLR",
      ["lowRate"],
      received.map((t) => t - 0.0967),
    ),
    ...axes("LeoLR", "lowRate", eachSecond(event.receiverOrbit.positionM, 3), "km"),
    ...axes("GnssLR", "lowRate", eachSecond(event.transmitterOrbit.positionM, 3), "km"),
  ];
  return cdaac(event, { lowRate: received.length }, attributes, variables, path);
}

/** With an empty signal first, and the lower frequency before the higher. */
export async function calibratedPhase({ event }, signalFirst = false, path = scratch("calibratedPhase.nc")) {
  const { timeS, startMs, signals, receiverOrbit, transmitterOrbit } = event;
  const earthFixed = ({ positionM }, delayed) =>
    positionM.map((_, cell) => {
      const i = cell - (cell % 3);
      const range = Math.hypot(
        ...[0, 1, 2].map((axis) => receiverOrbit.positionM[i + axis] - transmitterOrbit.positionM[i + axis]),
      );
      const days = (startMs - Date.UTC(2000, 0, 1, 12)) / 864e5;
      const start = ((280.46061837 + 360.98564736629 * days) % 360) * (Math.PI / 180);
      const angle = start + 7.2921158553e-5 * (timeS[i / 3] - (delayed ? range / 299792458 : 0));
      const [x, y, z] = positionM.subarray(i, i + 3);
      return [x * Math.cos(angle) + y * Math.sin(angle), y * Math.cos(angle) - x * Math.sin(angle), z][cell % 3];
    });
  const series = [timeS.map(() => 9.969209968386869e36), signals[1].excessPhaseM, signals[0].excessPhaseM];
  const phases = signalFirst
    ? series.flatMap((values) => [...values])
    : [...timeS].flatMap((_, i) => series.map((values) => values[i]));
  await writeNetcdf4(path, {
    dimensions: { time: timeS.length, signal: 3, xyz: 3, one: 1 },
    attributes: { leo: "cosmic1c1", occGnss: "G07", simulated: "true" },
    variables: [
      variable("time", ["time"], timeS, { units: "seconds" }),
      variable("startTime", ["one"], Float64Array.of(gpsSeconds(startMs)), { units: "GPS seconds" }),
      variable(
        "carrierFrequency",
        ["signal"],
        Float64Array.of(signals[0].frequencyHz, signals[1].frequencyHz, signals[0].frequencyHz),
      ),
      variable("excessPhase", signalFirst ? ["signal", "time"] : ["time", "signal"], Float64Array.from(phases), {
        units: "m",
      }),
      variable("positionLEO", ["time", "xyz"], earthFixed(receiverOrbit, false), { units: "m" }),
      variable("positionGNSS", ["time", "xyz"], earthFixed(transmitterOrbit, true), { units: "m" }),
    ],
  });
  return path;
}
