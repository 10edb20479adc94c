// The flags of Gobiet (2005), tables 5.1 and 5.3. A profile's flag is its internal one plus its external one.

export const FLAG_TOO_FEW_DATA = 6;
export const FLAG_BIASED = 7;
export const FLAG_NOISY = 8;
export const FLAG_INCONSISTENT = 9;

export const FLAG_MEANINGS: Readonly<Record<number, string>> = {
  1: "rejected by the provider",
  2: "not to be used above 25 km",
  6: "too few bending angles",
  7: "biased against the background",
  8: "observation error too large",
  9: "inconsistent orbits, impact parameters or bending angles",
  10: "dry temperature more than 20 K from the reference",
  20: "refractivity more than 10 % from the reference",
  30: "dry temperature and refractivity both too far from the reference",
  40: "no reference at that time or place",
  50: "no level to compare with the reference",
};

/** The graver of two internal flags. The provider's 1 rejects a whole profile, so it outranks 2. */
export function graver(a: number, b: number): number {
  const rank = (flag: number): number => (flag === 1 ? 3 : flag);
  return rank(a) >= rank(b) ? a : b;
}
