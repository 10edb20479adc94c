// The labels of ECMWF's archive, which both editions carry in a local section. The codes are those of ecCodes' tables
// mars/type.table and mars/stream.table.
import { DAY_MS } from "../../../base/time.js";
import { type GribField, gribTime } from "./field.js";

export const ECMWF = 98;

/** The types that are statistics of an ensemble. */
const ENSEMBLE_STATISTICS: Record<number, string> = { 17: "mean", 18: "spread" };
/** Errors, increments, probabilities and standard deviations, which go by the name of the quantity that they are of. */
const NO_STATE_TYPES = [12, 13, 15, 16, 30, 33, 35, 39, 44, 46, 48, 83];
/** Monthly variances and anomalies, likewise. */
const NO_STATE_STREAMS = [1070, 1073, 1074, 1097, 1208, 1224];
/** Monthly means: of daily means, and by hour of the day; each alone and for an ensemble. */
const MONTHLY_STREAMS = [1071, 1043, 1243, 1242];

type Labelled = Pick<GribField, "time" | "member" | "labels">;

/** What the labels change in a field's time and member. A monthly mean is dated by the first of its month. */
export function labelled(field: Labelled, referenceMs: number): Labelled {
  if (!field.labels) return field;
  const { type, stream } = field.labels;
  const isState = !NO_STATE_TYPES.includes(type) && !NO_STATE_STREAMS.includes(stream);
  const time = MONTHLY_STREAMS.includes(stream)
    ? gribTime(referenceMs, referenceMs, referenceMs + 30 * DAY_MS)
    : field.time;
  return { ...field, time: isState ? time : undefined, member: ENSEMBLE_STATISTICS[type] ?? field.member };
}
