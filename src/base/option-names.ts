import { ChampclimError } from "./errors.js";
import type { JobOptions, ReadOptions } from "./options.js";

/** Every key of a type of options, for `checkOptions`. The compiler refuses a list that lacks one or has one too many. */
export type OptionNames<Options> = Record<keyof Options, true>;

export const JOB_OPTIONS: OptionNames<JobOptions> = {
  jobs: true,
  signal: true,
  onProgress: true,
  onWarning: true,
  onNotice: true,
};
export const READ_OPTIONS: OptionNames<ReadOptions> = { ...JOB_OPTIONS, profiles: true, strict: true };

/** How many letters must be added, dropped, changed or swapped with a neighbour to turn one word into the other. */
function editDistance(a: string, b: string): number {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2][j - 2] + 1 : i + j;
      const changed = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      rows[i][j] = Math.min(rows[i - 1][j] + 1, rows[i][j - 1] + 1, changed, swapped);
    }
  }
  return rows[a.length][b.length];
}

/** Without what a flag's spelling changes: case, hyphens, a leading `no`, and a unit at the end. */
function stemOf(name: string): string {
  return name
    .replace(/^-*(no(?=[A-Z_-]))?|(Km|Hours?)$/g, "")
    .replace(/[_-]/g, "")
    .toLowerCase();
}

function nearestOf(given: string, names: string[]): string | undefined {
  const stem = stemOf(given);
  const distanceTo = (name: string): number => editDistance(stem, stemOf(name));
  const [nearest] = names.toSorted((a, b) => distanceTo(a) - distanceTo(b));
  return distanceTo(nearest) <= (stem.length > 8 ? 2 : 1) ? nearest : undefined;
}

/**
 * The first step of every library call. A near miss of an option that is not given is refused, since its default would
 * give another result in silence. Any other unknown option is warned of. A call that is aborted already stops here.
 */
export function checkOptions<Options extends object>(
  call: string,
  options: Options & Pick<JobOptions, "onWarning" | "signal">,
  names: OptionNames<NoInfer<Options>>,
): void {
  if (typeof options !== "object" || options === null || Array.isArray(options))
    throw new ChampclimError("usage", `${call} takes its options as one object.`);
  const given = Object.entries(options).flatMap(([key, value]) => (value === undefined ? [] : key));
  // One object of hooks may serve every call, even one that has no use for some.
  for (const key of given.filter((key) => !Object.hasOwn(names, key) && !Object.hasOwn(JOB_OPTIONS, key))) {
    const meant = nearestOf(key, Object.keys(names));
    if (meant && !given.includes(meant))
      throw new ChampclimError("usage", `${call} has no option "${key}". Did you mean "${meant}"?`);
    (options.onWarning ?? console.warn)(`${call} has no option "${key}", and ignores it.`);
  }
  options.signal?.throwIfAborted();
}
