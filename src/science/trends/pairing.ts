// Which products a comparison takes together, and which mean of each quantity.
import { fileError } from "../../base/errors.js";
import { counted, someOf } from "../../base/words.js";
import { recordUnitOf } from "../climatology/time-coverage.js";
import { lacksEffectiveCount } from "./estimate.js";
import { checkOneGrid, differingSettings, type Header, type Mean } from "./header.js";
import { meansAmong } from "./names.js";

/** Of one period: a product of the first record, and then one of each other record. */
export type Pairing = Header[];

/** The periods of one kind on one grid, in time order. */
export interface Sequence {
  pairings: Pairing[];
  /** By quantity. One kind serves all periods, since a change of kind would pass for a trend. */
  means: Map<string, Mean>;
}

type Warn = (warning: string) => void;

const keyOf = ({ gridName, periodName }: Header): string => `${gridName} ${periodName}`;

/** Refuses two products of one grid and period. */
export function byGridAndPeriod(headers: Header[], wayOut: string): Map<string, Header> {
  const found = new Map<string, Header>();
  for (const header of headers) {
    const twin = found.get(keyOf(header));
    if (twin) throw fileError([twin.path, header.path], `they are of the same grid and period. ${wayOut}`);
    found.set(keyOf(header), header);
  }
  return found;
}

function pairingsOf(records: Header[][], warn: Warn): Pairing[] {
  const several = records.flat().find(({ times }) => times.length !== 1);
  if (several)
    throw fileError(several.path, `it holds ${several.times.length} periods. Give the products as build wrote them`);
  if (records.length <= 2 && records.every(({ length }) => length === 1)) return [records.flat()];
  const byKey = records.map((headers) => byGridAndPeriod(headers, "Give one of them"));
  const pairings = records[0]
    .map((header) => byKey.flatMap((found) => found.get(keyOf(header)) ?? []))
    .filter(({ length }) => length === records.length);
  if (pairings.length === 0) {
    const cause =
      records.length === 2
        ? "the two sides have no grid and period in common. Name one product of each"
        : "the sides have no grid and period in common. Give each side as one argument: a folder, or a glob in quotes";
    throw fileError(
      records.map(([{ path }]) => path),
      cause,
    );
  }
  const paired = new Set(pairings.flat());
  const alone = records
    .flat()
    .filter((header) => !paired.has(header))
    .map(({ path }) => path);
  if (records.every(({ length }) => length > 1) && alone.length > 0)
    warn(`Found no partner for ${counted(alone.length, "product")}: ${someOf(alone)}.`);
  return pairings;
}

/** Those that all products of a period have. */
export function quantitiesOf([first, ...others]: Pairing): string[] {
  return meansAmong(first.names).filter((name) => others.every(({ names }) => names.includes(name)));
}

function meansOf(pairings: Pairing[], wanted: Mean | undefined, warn: Warn): Map<string, Mean> {
  const means = new Map<string, Mean>();
  const [halves, uncounted, unspread]: string[][] = [[], [], []];
  for (const quantity of new Set(pairings.flatMap(quantitiesOf))) {
    const holders = pairings.flat().filter(({ names }) => names.includes(quantity));
    const lacking = holders.filter(({ names }) => !names.includes(`${quantity}_corrected`));
    if (wanted === "corrected" && lacking.length > 0) {
      const cause = `${quantity} is not corrected for sampling here. Build with --reference, or give --mean measured`;
      throw fileError(lacking[0].path, cause);
    }
    means.set(quantity, wanted ?? (lacking.length > 0 ? "measured" : "corrected"));
    if (!wanted && lacking.length > 0 && lacking.length < holders.length) halves.push(quantity);
    const early = holders.filter(({ step, names }) => step !== undefined && !names.includes(`${quantity}_stddev`));
    unspread.push(...early.map(({ path }) => path));
    uncounted.push(...holders.filter((header) => lacksEffectiveCount(header, quantity)).map(({ path }) => path));
  }
  if (halves.length > 0) {
    const some = pairings.flat().length === 2 ? "one product is" : "some products are";
    warn(`Only ${some} corrected for sampling, so the measured means of ${someOf(halves)} are compared.`);
  }
  if (uncounted.length > 0) {
    warn(
      `The uncertainties are too small, since these weighted products do not hold their effective count: ${someOf([...new Set(uncounted)])}. Build them again.`,
    );
  }
  if (unspread.length > 0)
    warn(
      `Single periods may have no uncertainty, since there are no standard deviations in ${someOf([...new Set(unspread)])}. Run trends again, or give the products.`,
    );
  return means;
}

function checkPairing(pairing: Pairing, warn: Warn): void {
  checkOneGrid(pairing, "Build both with one grid and recipe");
  if (quantitiesOf(pairing).length === 0)
    throw fileError(
      pairing.map(({ path }) => path),
      "they have no quantity in common. Build both with one recipe",
    );
  const periods = [...new Set(pairing.map(({ periodName }) => periodName))];
  if (periods.length > 1)
    warn(`The periods differ (${periods.join(" and ")}), so the differences hold the atmosphere's own change.`);
  const settings = differingSettings(pairing);
  if (settings.length > 0) warn(`The products were built with different settings (${settings.join(", ")}).`);
}

/** Pairs the products of one or more records by grid and period. Two single products are paired whatever their periods. */
export function sequencesOf(records: Header[][], mean: Mean | undefined, warn: Warn): Sequence[] {
  const groups = new Map<string, Pairing[]>();
  for (const pairing of pairingsOf(records, warn)) {
    checkPairing(pairing, warn);
    const [{ gridName, times, axes }] = pairing;
    const unit = recordUnitOf(times[0]);
    // Products of other recipes, or of seasons that start in other months, make no series together.
    const phase = new Date(times[0].startMs).getUTCMonth() % (unit === "year" ? 12 : unit === "season" ? 3 : 1);
    const key = JSON.stringify([gridName, unit, phase, axes, pairing[0].latitudeEdgesDeg]);
    if (!groups.get(key)?.push(pairing)) groups.set(key, [pairing]);
  }
  return [...groups.values()].map((pairings) => ({
    pairings: pairings.sort(([a], [b]) => a.times[0].startMs - b.times[0].startMs),
    means: meansOf(pairings, mean, warn),
  }));
}
