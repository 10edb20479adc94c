// The kernel takes a row in groups of four columns. Neighbouring groups that count alike in every bin share their sums.
import type { Share } from "../../science/colocation/field-sums.js";
import type { RowStart } from "../../science/colocation/row-sums.js";

export const LANES = 4;
/** At most so many values are summed in float32 before they join a float64 total, unless a tile has more steps. */
const MOST_VALUES = 32;

/** A share, by groups. */
interface Lanes {
  /** Those that have any weight, in order. */
  groups: number[];
  /** The weights, from the first of those groups to the last. */
  byColumn: Float32Array;
  /** The groups whose weights are not those of the group before. */
  changes: number[];
}

const known = new WeakMap<Share, Lanes>();

export function lanesOf(share: Share): Lanes {
  let lanes = known.get(share);
  if (lanes) return lanes;
  const { columns, widths } = share;
  const [first, last] = [columns[0], columns[columns.length - 1]].map((column) => Math.floor(column / LANES));
  const byColumn = new Float32Array(LANES * (last - first + 1));
  const groups: number[] = [];
  const changes = [first, last + 1];
  for (let i = 0; i < columns.length; i++) {
    const group = Math.floor(columns[i] / LANES);
    if (i === 0 || group !== groups[groups.length - 1]) groups.push(group);
    byColumn[columns[i] - LANES * first] = widths[i];
  }
  for (let i = LANES; i < byColumn.length; i++)
    if (byColumn[i] !== byColumn[i - LANES]) changes.push(first + Math.floor(i / LANES));
  lanes = { groups, byColumn, changes };
  known.set(share, lanes);
  return lanes;
}

/** For each group of a row, the number of its set. */
export function sharingGroups({ shares, steps }: RowStart, groups: number): number[] {
  const starts = new Array<boolean>(groups + 1).fill(false);
  for (const share of shares) for (const group of lanesOf(share).changes) starts[group] = true;
  const sets = [0];
  for (let group = 1, size = 1; group < groups; group++) {
    size = starts[group] || (size + 1) * steps > MOST_VALUES ? 1 : size + 1;
    sets.push(sets[group - 1] + (size === 1 ? 1 : 0));
  }
  return sets;
}
