// Tables mark a missing value with a number, and seldom say which. The same number is a real value in another column.

/** 9.99, 99.9, −99, −999.90, 9999 and the like. */
const isNines = (value: number): boolean => /^-?(9{2,}(\.9+)?|9\.9+)$/.test(String(value));

/** A step or a pulse has so few values that none of them can be called far from the rest. */
const FEWEST_VALUES = 6;
const FAR_RANGES = 5;

/**
 * The numbers that stand for a missing value in one column. A row of nines does if it lies beyond the other values by
 * half their range and a quarter of its own size, or at all if it is −99 or less or 999 or more. Any other extreme does
 * if it lies beyond the rest by five times their range.
 */
export function fillValuesIn(column: readonly number[]): Set<number> {
  const distinct = [...new Set(column)].filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);
  const beyond = (value: number, rest: number[]): number => Math.max(rest[0] - value, value - rest[rest.length - 1]);
  const rangeOf = (rest: number[]): number => rest[rest.length - 1] - rest[0];

  const possible = distinct.filter((value) => Math.abs(value) < 1e19);
  const plain = possible.filter((value) => !isNines(value));
  const inner = plain.slice(1, -1);
  const rest = plain.filter(
    (value) => inner.length < FEWEST_VALUES || beyond(value, inner) <= FAR_RANGES * rangeOf(inner),
  );
  const isFill = (nines: number): boolean => {
    const isUsual = nines <= -99 || nines >= 999;
    if (rest.length === 0) return isUsual;
    return beyond(nines, rest) > (isUsual ? 0 : Math.max(rangeOf(rest) / 2, Math.abs(nines) / 4));
  };
  const real = new Set([...rest, ...possible.filter((value) => isNines(value) && !isFill(value))]);
  return new Set(distinct.filter((value) => !real.has(value)));
}
