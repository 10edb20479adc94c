// Simulated events in the layouts of excess phase, as their descriptions have them.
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
  const { amplitude } = event.signals[0];
  if (amplitude)
    phases.push(
      variable(
        "caL1Snr",
        ["time"],
        Float32Array.from(amplitude, (a) => 10 * a),
      ),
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

/** Both satellites' positions in the Earth-fixed frame, the transmitter's as that stood at `frame`. */
function earthFixed({ timeS, startMs, receiverOrbit, transmitterOrbit }, frame) {
  const days = (startMs - Date.UTC(2000, 0, 1, 12)) / 864e5;
  const start = ((280.46061837 + 360.98564736629 * days) % 360) * (Math.PI / 180);
  const [r, s] = [receiverOrbit.positionM, transmitterOrbit.positionM];
  return [r, s].map((positionM) => {
    const turned = positionM.slice();
    for (let i = 0; i < r.length; i += 3) {
      const range = Math.hypot(r[i] - s[i], r[i + 1] - s[i + 1], r[i + 2] - s[i + 2]);
      const delayS = positionM === s && frame === "sending" ? range / 299792458 : 0;
      const angle = start + 7.2921158553e-5 * (timeS[i / 3] - delayS);
      turned[i] = positionM[i] * Math.cos(angle) + positionM[i + 1] * Math.sin(angle);
      turned[i + 1] = positionM[i + 1] * Math.cos(angle) - positionM[i] * Math.sin(angle);
    }
    return turned;
  });
}

/** All the x, then all the y and all the z. */
const byAxis = (positionM) =>
  positionM.map((_, cell, { length }) => positionM[((3 * cell) % length) + Math.floor((3 * cell) / length)]);

/** AWS 1.1, with an empty signal first, and the lower frequency before the higher. */
export async function calibratedPhase({ event }, options = {}, path = scratch("calibratedPhase.nc")) {
  const { signalFirst = false, frame = "sending", attributes = {} } = options;
  const { timeS, startMs, signals } = event;
  const [receiverM, transmitterM] = earthFixed(event, frame);
  const series = [timeS.map(() => 9.969209968386869e36), signals[1].excessPhaseM, signals[0].excessPhaseM];
  const phases = signalFirst
    ? series.flatMap((values) => [...values])
    : [...timeS].flatMap((_, i) => series.map((values) => values[i]));
  await writeNetcdf4(path, {
    dimensions: { time: timeS.length, signal: 3, xyz: 3, one: 1 },
    attributes: { leo: "cosmic1c1", occGnss: "G07", simulated: "true", ...attributes },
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
      variable("positionLEO", ["time", "xyz"], receiverM, { units: "m" }),
      variable("positionGNSS", ["time", "xyz"], transmitterM, { units: "m" }),
    ],
  });
  return path;
}

/** AWS 2.0 level 1b. */
export async function level1b({ event }, { frame = "sending", attributes = {} } = {}, path = scratch("l1b.nc4")) {
  const { timeS, startMs, signals } = event;
  const [receiverM, transmitterM] = earthFixed(event, frame);
  const metres = { units: "meter", _FillValue: -9.99e20 };
  const bySignal = (key) =>
    Float64Array.from(
      signals.flatMap((signal) => [...timeS].map((_, i) => signal[key]?.[i] ?? Number.NaN)),
      (value) => (Number.isNaN(value) ? -9.99e20 : value),
    );
  await writeNetcdf4(path, {
    dimensions: { time: timeS.length, signal: 2, cartesian: 3, one: 1 },
    attributes: {
      VersionID: "2.0",
      receiver: "metopa",
      transmitter: "G07",
      institution_version: "1.4",
      simulated: "true",
      ...attributes,
    },
    variables: [
      variable("time", ["time"], timeS, { units: "seconds since start_time" }),
      variable("start_time", ["one"], Float64Array.of(gpsSeconds(startMs)), {
        units: "seconds since 1980-01-06 00:00:00 UTC",
      }),
      variable(
        "carrier_frequency",
        ["signal"],
        Float64Array.from(signals, ({ frequencyHz }) => frequencyHz),
      ),
      variable("excess_phase", ["signal", "time"], bySignal("excessPhaseM"), metres),
      variable("snr", ["signal", "time"], bySignal("amplitude"), { units: "1", _FillValue: -9.99e20 }),
      variable("receiver_orbit", ["cartesian", "time"], byAxis(receiverM), metres),
      variable("transmitter_orbit", ["cartesian", "time"], byAxis(transmitterM), metres),
    ],
  });
  return path;
}

/** ROPP level 1a, a record for each event, without the carriers' variables. `frame` is "inertial" or as for AWS. */
export function roppPhase(
  simulated,
  { frame = "reception", label = "ECF", without = [] } = {},
  path = scratch("ropp.nc"),
) {
  const events = simulated.map(({ event }) => event);
  const column = (name, dimensions, of, attributes) => {
    const values = Float64Array.from(
      events.flatMap((event) => [...of(event)]),
      (value) => (Number.isNaN(value) ? -99_999_000 : value),
    );
    return variable(name, ["record", ...dimensions], values, attributes);
  };
  const positions = (event) =>
    frame === "inertial" ? [event.receiverOrbit.positionM, event.transmitterOrbit.positionM] : earthFixed(event, frame);
  const calendar = ({ startMs }) => new Date(startMs).toISOString().split(/\D/).map(Number);
  const variables = [
    ...["year", "month", "day", "hour", "minute", "second", "msec"].map((name, k) =>
      column(name, [], (event) => [calendar(event)[k]]),
    ),
    // With the one leap second from 2000 to 2008.
    column("start_time", [], ({ startMs }) => [(startMs - Date.UTC(2000, 0, 1)) / 1000 + 1]),
    ...["time", "lat", "lon"].map((name) => column(name, [], () => [Number.NaN])),
    column("dtime", ["sample"], ({ timeS }) => timeS),
    ...[0, 1].map((j) =>
      column(`phase_L${j + 1}`, ["sample"], ({ signals }) => signals[j].excessPhaseM, { units: "metres" }),
    ),
    ...["r_leo", "r_gns"].map((name, j) =>
      column(name, ["xyz", "sample"], (event) => byAxis(positions(event)[j]), {
        units: "metres",
        reference_frame: label,
      }),
    ),
  ];
  writeClassic(path, {
    dimensions: { record: events.length, xyz: 3, sample: events[0].timeS.length },
    attributes: { simulated: "true" },
    variables: variables.filter(({ name }) => !without.includes(name)),
  });
  return path;
}

/** An event of these samples of another, in this order. */
export function samplesFrom(event, samples) {
  const pick = (values, width = 1) =>
    new Float64Array(width * samples.length).map(
      (_, cell) => values[width * samples[Math.floor(cell / width)] + (cell % width)],
    );
  const orbit = ({ positionM, velocityMS }) => ({ positionM: pick(positionM, 3), velocityMS: pick(velocityMS, 3) });
  return {
    ...event,
    timeS: pick(event.timeS),
    signals: event.signals.map((one) => ({
      ...one,
      excessPhaseM: pick(one.excessPhaseM),
      amplitude: one.amplitude && pick(one.amplitude),
    })),
    receiverOrbit: orbit(event.receiverOrbit),
    transmitterOrbit: orbit(event.transmitterOrbit),
  };
}
