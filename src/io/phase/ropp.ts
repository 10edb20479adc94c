// Level 1a in the files of the ROM SAF and its processing package, ROPP. Each record is an occultation.

import { ContentError } from "../../base/errors.js";
import { utcMs } from "../../base/time.js";
import { backToSending, frameOfMotion, fromJ2000, toInertial } from "../../science/retrieval/bending/frames.js";
import { fittedOrbit } from "../../science/retrieval/bending/orbit-fit.js";
import type { InertialFrame, PhaseEvent } from "../../science/retrieval/event.js";
import { type Dataset, requireVariable, textAttribute, type Variable } from "../containers/dataset.js";
import { readValues } from "../containers/packing.js";
import { conversionOf } from "../containers/units.js";
import { occultationsOf, Records } from "../profiles/rom-saf.js";
import { carriersOf } from "./carriers.js";
import { MOST_SAMPLES } from "./clock.js";
import { DATE_ASSUMED, statedInertialFrame } from "./inertial-frame.js";
import type { PhaseChoices } from "./reader.js";
import { interleaved, seriesOf } from "./series.js";

/** ROPP's mark of a missing value is -99,999,000, which single precision rounds. It takes all below this for one. */
const FILL_BELOW = -9.99e7;
const CALENDAR = ["year", "month", "day", "hour", "minute", "second", "msec"];

interface Positions {
  positionM: Float64Array;
  earthFixed: boolean;
  /** If they are inertial, and it is known. */
  inertialFrame?: InertialFrame;
}

/** The samples of one record. */
class Level1a {
  readonly time: Variable;

  constructor(
    private readonly dataset: Dataset,
    private readonly record: number,
  ) {
    this.time = requireVariable(dataset, "dtime");
    if (this.time.shape.length !== 2 || this.time.shape[1] > MOST_SAMPLES) {
      throw new ContentError(`dtime has the shape (${this.time.shape.join(", ")}), not (record, sample)`);
    }
  }

  private async values(variable: Variable, unit?: "m"): Promise<Float64Array> {
    const { shape } = variable;
    const slab = { start: shape.map((_, axis) => (axis === 0 ? this.record : 0)), count: [1, ...shape.slice(1)] };
    const { scale } = unit ? conversionOf(variable, unit, unit) : { scale: 1 };
    return (await readValues(variable, undefined, slab)).map((value) =>
      value > FILL_BELOW ? scale * value : Number.NaN,
    );
  }

  series(name: string, unit?: "m"): Promise<Float64Array> {
    return this.values(requireVariable(this.dataset, name, this.time.dimensions), unit);
  }

  /** The first of these variables that has a positive value. */
  async positive(...names: string[]): Promise<Float64Array | undefined> {
    for (const name of names.filter((other) => this.dataset.variables.has(other))) {
      const values = await this.series(name);
      if (values.some((value) => value > 0)) return values;
    }
    return undefined;
  }

  /** Labels can be wrong, so the motion itself decides the frame wherever it can. */
  async positions(name: string, timeS: Float64Array, chosen?: InertialFrame): Promise<Positions> {
    const variable = requireVariable(this.dataset, name);
    if (variable.dimensions[0] !== this.time.dimensions[0]) throw new ContentError(`${name} is not stored by record`);
    const positionM = interleaved(seriesOf(variable, await this.values(variable, "m"), this.time, 3));
    const label = textAttribute(variable, "reference_frame").toUpperCase();
    const stated = statedInertialFrame(variable);
    const frame =
      frameOfMotion(timeS, positionM) ??
      { ECF: "Earth-fixed", ECEF: "Earth-fixed", ECI: "inertial" }[label] ??
      (stated && "inertial");
    if (!frame && positionM.some(Number.isFinite)) {
      throw new ContentError(`the frame of ${name} is unknown. Set its reference_frame to ECF or ECI`);
    }
    return frame === "Earth-fixed"
      ? { positionM, earthFixed: true }
      : { positionM, earthFixed: false, inertialFrame: chosen ?? stated };
  }
}

/** `start_time` counts the leap seconds since 2000 although its units do not say so. The calendar has no such doubt. */
async function startsOf(records: Records): Promise<Float64Array> {
  const [year, month, day, hour, minute, second, msec] = await Promise.all(
    CALENDAR.map((name) => records.numbers(name)),
  );
  return (await records.numbers("start_time")).map((seconds, i) => {
    const calendarMs =
      utcMs(year[i], month[i], day[i], hour[i], minute[i], second[i]) + (msec[i] < 1000 && msec[i] > 0 ? msec[i] : 0);
    if (year[i] >= 1995 && year[i] < 2100 && !Number.isNaN(calendarMs)) return calendarMs;
    // The fill is a time in 1996, so it is told by its value.
    return Math.abs(seconds + 99_999_000) > 8 ? utcMs(2000, 1, 1) + 1000 * seconds : Number.NaN;
  });
}

/** There are none if the phases or the orbits are all missing, as in a file that was cut down to its later levels. */
export async function readRopp(dataset: Dataset, _: string, choices: PhaseChoices): Promise<PhaseEvent[]> {
  if (!["dtime", "phase_L2", "r_leo", "r_gns"].every((name) => dataset.variables.has(name))) return [];
  const records = new Records(dataset);
  const starts = await startsOf(records);
  const events: PhaseEvent[] = [];
  let anyData = false;
  for (const [record, occultation] of (await occultationsOf(records, await records.numbers("pcd", 0))).entries()) {
    const {
      half: _half,
      timeMs: _time,
      latitudeDeg: _lat,
      longitudeDeg: _lon,
      direction: _way,
      qualityFlag,
      ...names
    } = occultation;
    const samples = new Level1a(dataset, record);
    const [timeS, startMs] = [await samples.series("dtime"), starts[record]];
    const receiver = await samples.positions("r_leo", timeS, choices.inertialFrame);
    const transmitter = await samples.positions("r_gns", timeS, choices.inertialFrame);
    const phases = [await samples.series("phase_L1", "m"), await samples.series("phase_L2", "m")];
    const hasData = [phases[0], receiver.positionM, transmitter.positionM].every((values) =>
      values.some(Number.isFinite),
    );
    if (hasData && Number.isNaN(startMs)) {
      throw new ContentError("it has neither a valid date nor a start_time, so it cannot be placed");
    }
    anyData ||= hasData;
    const inertial = [receiver, transmitter].filter(({ earthFixed }) => !earthFixed);
    // One label serves both, as the two must share their frame.
    const inertialFrame = receiver.inertialFrame ?? transmitter.inertialFrame;
    for (const { positionM } of inertialFrame === "j2000" ? inertial : []) fromJ2000(positionM, startMs);
    if (receiver.earthFixed) toInertial(receiver.positionM, startMs, timeS);
    // ROPP turns both satellites by the angle at reception, as the inertial velocities beside them show.
    if (transmitter.earthFixed) toInertial(transmitter.positionM, startMs, timeS);
    if (transmitter.earthFixed && choices.transmitterFrame === "sending") {
      backToSending(transmitter.positionM, receiver.positionM);
    }
    const stated = [await samples.positive("L1_freq"), await samples.positive("L2_freq")];
    const [firstHz, secondHz] = carriersOf(
      stated.map((hertz) => hertz?.find((value) => value > 0) ?? Number.NaN),
      names.transmitter,
      "the variables L1_freq and L2_freq",
    );
    events.push({
      ...names,
      rejected: qualityFlag !== 0,
      cautions: hasData && inertial.length > 0 && !inertialFrame ? [DATE_ASSUMED] : [],
      startMs,
      timeS,
      signals: [
        { frequencyHz: firstHz, excessPhaseM: phases[0], amplitude: await samples.positive("snr_L1ca", "snr_L1p") },
        { frequencyHz: secondHz, excessPhaseM: phases[1] },
      ],
      receiverOrbit: fittedOrbit(timeS, receiver.positionM, timeS),
      transmitterOrbit: fittedOrbit(timeS, transmitter.positionM, timeS),
    });
  }
  return anyData ? events : [];
}
