import { expect } from "vitest";

/** For `toEqual`: a number, or nested lists of them, to so many decimals. NaN matches only NaN. */
export function near(expected, decimals = 9) {
  if (typeof expected !== "number") return Array.from(expected, (each) => near(each, decimals));
  return Number.isNaN(expected) ? expected : expect.closeTo(expected, decimals);
}

/** Compares a number, a list or a typed array. */
export function expectNear(actual, expected, decimals = 9) {
  expect(ArrayBuffer.isView(actual) ? Array.from(actual) : actual).toEqual(near(expected, decimals));
}

export const { NaN: NONE } = Number;
