// Whether model levels count from the top or from the ground. Files seldom say, so their values decide.
import type { Role } from "../fields.js";
import type { Step } from "../steps.js";

/** The variables whose values show it, and for each whether one value is clearly nearer the ground than another. */
const IS_LOWER: Partial<Record<Role, (one: number, other: number) => boolean>> = {
  pressure: (one, other) => one > other,
  geopotential: (one, other) => one < other,
  thickness: (one, other) => one > 100 * other,
  // Air above the troposphere holds about 3e-6 kg/kg.
  humidity: (one, other) => one > 3e-4 && other < 2e-5,
};

export function showsOrder(role: Role): boolean {
  return role in IS_LOWER;
}

/** Undefined if no variable shows it. */
export function countsFromGround({ sources }: Step): boolean | undefined {
  for (const [role, isLower] of Object.entries(IS_LOWER)) {
    const probes = sources[role as Role].flatMap(({ field }) => field.probes ?? []);
    const values = probes.sort((a, b) => a.level - b.level).map(({ value }) => value);
    const [first, last] = [values[0], values[values.length - 1]];
    if (isLower(first, last) || isLower(last, first)) return isLower(first, last);
  }
  return undefined;
}
