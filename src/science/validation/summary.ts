// A validation in a few lines, for the report and the terminal alike.

import { counted, grouped } from "../../base/words.js";
import { reasonsGiven } from "../climatology/reasons.js";
import { centresInWords, namesCentre } from "../profiles/centres.js";
import { COMPARED, type DifferenceProfile } from "./statistics.js";
import type { Tally, Validation } from "./validation.js";

export const CORE_COLUMNS = ["10 to 30 km", "band", "pairs", "bias", "standard deviation"];

export const labelOf = ({ quantity }: DifferenceProfile): string =>
  COMPARED.find(({ name }) => name === quantity)?.label ?? quantity;

/** The levels' biases and standard deviations, averaged with their counts as weights. */
export function coreRows({ differences, altitudesM, pairs }: Validation): string[][] {
  const core = [...altitudesM.keys()].filter((m) => altitudesM[m] >= 10_000 && altitudesM[m] <= 30_000);
  return differences.flatMap((profile) => {
    const mean = (values: number[]): string => {
      const known = core.filter((m) => !Number.isNaN(values[m]));
      const weight = known.reduce((sum, m) => sum + profile.count[m], 0);
      const total = known.reduce((sum, m) => sum + profile.count[m] * values[m], 0);
      return weight > 0 ? `${(total / weight).toFixed(2).replace(/^-(0\.00)$/, "$1")} ${profile.units}` : "none";
    };
    if (!core.some((m) => profile.count[m] > 0)) return [];
    return [[labelOf(profile), profile.band, grouped(pairs[profile.band]), mean(profile.bias), mean(profile.stddev)]];
  });
}

function tallyLine(who: string, tally: Tally, outside: string): string {
  const reasons = reasonsGiven(tally.leftOut).map(
    ([n, words]) => `${grouped(n)} ${words.replace("outside the period", outside)}`,
  );
  const files = [
    `${counted(tally.filesRead, "file")} read`,
    ...(tally.filesUnreadable > 0 ? [`${grouped(tally.filesUnreadable)} unreadable and skipped`] : []),
    ...(tally.filesPassedOver > 0 ? [`${grouped(tally.filesPassedOver)} without profiles passed over`] : []),
  ];
  const leftOut = reasons.length > 0 ? ` Left out: ${reasons.join("; ")}.` : "";
  const centres = namesCentre(tally.centres) ? ` Centres: ${centresInWords(tally.centres)}.` : "";
  return `${who}: ${grouped(tally.usable)} of ${grouped(tally.read)} usable (${files.join(", ")}).${centres}${leftOut}`;
}

export function accountOf({ profiles, others, pairs, pairing, start, end }: Validation): string[] {
  return [
    `${counted(pairs.global, "pair")} from ${start.slice(0, 10)} to ${end.slice(0, 10)}: ${pairing}.`,
    tallyLine("Profiles", profiles, "outside the period"),
    ...(others ? [tallyLine("Other profiles", others, "at other dates")] : []),
  ];
}
