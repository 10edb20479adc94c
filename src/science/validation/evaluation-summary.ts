// An evaluation as rows of text, for the report and the terminal alike.
import { someOf } from "../../base/words.js";
import type { Feature, Section } from "./evaluation.js";

const percent = (share: number): string => (Number.isNaN(share) ? "none" : `${(100 * share).toFixed(1)} %`);

const kelvin = (value: number): string => `${value > 0 ? "+" : ""}${value.toFixed(2)}`;
const latitude = (degrees: number): string => `${Math.abs(degrees)}°${degrees < 0 ? "S" : degrees > 0 ? "N" : ""}`;

export const SHARE_COLUMNS = ["period", "cells", "mean bias", "marked", "by chance"];

export function shareRow({ period, simulated, bias, tested, markedShare, chanceShare }: Section): string[] {
  const known = bias.filter(Number.isFinite);
  const mean = known.length > 0 ? `${kelvin(known.reduce((sum, value) => sum + value) / known.length)} K` : "none";
  return [
    `${period}${simulated ? " (simulated)" : ""}`,
    String(tested),
    mean,
    percent(markedShare),
    percent(chanceShare),
  ];
}

export const FEATURE_COLUMNS = [
  "period",
  "model is",
  "latitudes",
  "altitudes",
  "cells",
  "peak",
  "at",
  "periods marked",
];

export function featureRow({
  period,
  kind,
  southDeg,
  northDeg,
  bottomM,
  topM,
  cells,
  peak,
  periodsMarked,
}: Feature): string[] {
  return [
    period,
    kind,
    `${latitude(southDeg)} to ${latitude(northDeg)}`,
    `${bottomM / 1000} to ${topM / 1000} km`,
    String(cells),
    `${kelvin(peak.biasK)} ± ${peak.standardErrorK.toFixed(2)} K`,
    `${latitude(peak.latitudeDeg)}, ${peak.altitudeM / 1000} km`,
    String(periodsMarked),
  ];
}

/** Where the marks need care. */
export function evaluationNotes(sections: readonly Section[]): string[] {
  const sparse = sections.filter(({ chanceShare }) => chanceShare > 0.055);
  const most = Math.max(...sparse.map(({ chanceShare }) => chanceShare));
  return [
    sparse.length > 0 &&
      `With few profiles in a band the standard error is itself uncertain, so chance alone marks more than 5 % of cells: up to ${percent(most)} in ${someOf(sparse.map(({ period }) => period))}.`,
    ...sections.map(
      ({ period, qualityControlLosses: losses }) =>
        losses !== undefined &&
        `Quality control left out profiles of ${period} (${losses}), so the bias there may not be the model's fault.`,
    ),
  ].filter((note) => note !== false);
}
