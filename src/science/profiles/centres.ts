// The processing centres. Each retrieves the same occultations in its own way, so their profiles differ.
import { compareText, grouped, plainName } from "../../base/words.js";

export const OWN_CENTRE = "champclim";

/** In order of preference, with their spellings in `plainName` form. The user's own retrieval comes first. */
const CENTRES: readonly [name: string, spellings: RegExp][] = [
  [OWN_CENTRE, /^champclim$/],
  ["UCAR", /ucar|cdaac|^ncar$/],
  ["ROM SAF", /romsaf|grassaf|^dmi/],
  ["EUMETSAT", /^eum(etsat.*)?$/],
  ["WEGC", /wegc|wegener/],
  ["GFZ", /gfz/],
  ["JPL", /jpl|jetpropulsion/],
];

const known = new Map<string, string>();

/** One name for every spelling of a centre: `ucar` and `UCAR/CDAAC` give `UCAR`. An unknown one keeps its own. */
export function centreName(spelling: string): string {
  let name = known.get(spelling);
  if (name === undefined) {
    const plain = plainName(spelling);
    name = plain === "unknown" ? "" : (CENTRES.find(([, spellings]) => spellings.test(plain))?.[0] ?? spelling.trim());
    if (known.size < 1000) known.set(spelling, name);
  }
  return name;
}

export const centreKey = (spelling: string): string => plainName(centreName(spelling));

/** Orders centres: the `chosen` ones as given, then `CENTRES`, then any other by name, and an unstated one last. */
export function centreOrder(chosen: readonly string[]): (a: string, b: string) => number {
  const keys = [...chosen, ...CENTRES.map(([name]) => name)].map(centreKey);
  const rank = (centre: string): number => {
    const index = keys.indexOf(centreKey(centre));
    return index >= 0 ? index : keys.length + Number(centre === "");
  };
  return (a, b) => (a === b ? 0 : rank(a) - rank(b) || compareText(a, b));
}

/** Numbers of profiles by centre. */
export type CentreCounts = Record<string, number>;

export const UNSTATED_CENTRE = "not stated";

export function countNames(names: readonly (string | undefined)[]): Record<string, number> {
  const counts = new Map<string, number>();
  // Nearly all are the same as the one before.
  for (let first = 0, end = 0; first < names.length; first = end) {
    while (end < names.length && names[end] === names[first]) end++;
    const name = names[first] || UNSTATED_CENTRE;
    counts.set(name, (counts.get(name) ?? 0) + end - first);
  }
  return addCentres(Object.fromEntries(counts));
}

export const countCentres = (profiles: readonly { centre?: string }[]): CentreCounts =>
  countNames(profiles.map(({ centre }) => centre));

/** The sum, in order of name. */
export function addCentres(...all: (CentreCounts | undefined)[]): CentreCounts {
  const sums = new Map<string, number>();
  for (const [name, count] of all.flatMap((counts) => Object.entries(counts ?? {})))
    sums.set(name, (sums.get(name) ?? 0) + count);
  return Object.fromEntries([...sums].sort(([a], [b]) => compareText(a, b)));
}

export const namesCentre = (counts: CentreCounts): boolean =>
  Object.keys(counts).some((name) => name !== UNSTATED_CENTRE);

/** Such as "JPL (12), UCAR (1,400)". */
export function centresInWords(counts: CentreCounts): string {
  return Object.entries(counts)
    .map(([name, count]) => `${name} (${grouped(count)})`)
    .join(", ");
}

/** What a user must know of the centres of `whose` profiles: those `used`, and those `outranked` by another's copy. */
export function centreWarnings(
  used: CentreCounts,
  outranked: CentreCounts,
  whose: string,
  flag = "--centre",
): string[] {
  const warnings: string[] = [];
  if (Object.keys(used).length > 1) {
    warnings.push(
      `Processing centres are mixed in ${whose}: ${centresInWords(used)}. Their retrievals differ, most of all above 25 km. Choose one with ${flag}.`,
    );
  }
  if (Object.keys(outranked).length > 0) {
    warnings.push(
      `Some occultations of ${whose} came from several centres, so the copies of ${centresInWords(outranked)} were left out. ` +
        `The order of preference is that of ${flag}, or else ${CENTRES.map(([name]) => name).join(", ")}.`,
    );
  }
  return warnings;
}
