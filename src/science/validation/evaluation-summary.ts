// An evaluation as rows of text, for the report and the terminal alike.
import type { Feature, Section } from "./evaluation.js";

export const percent = (share: number): string => (Number.isNaN(share) ? "none" : `${(100 * share).toFixed(1)} %`);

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
