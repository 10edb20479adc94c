// External quality control (Gobiet 2005, section 5.2.2).
import { DRY_TEMPERATURE, REFRACTIVITY } from "../physics/quantities.js";
import type { Reason } from "./reasons.js";

/** The levels of the shipped grids from 5 to 35 km. Using them for every grid gives each profile one verdict. */
export const CONTROL_LEVELS_M: readonly number[] = Array.from({ length: 61 }, (_, i) => 5000 + 500 * i);

function larger(most: number, size: number): number {
  return Number.isNaN(size) ? most : Math.max(most, size);
}

/** Makes the test for profiles on `levelsM`, which must include the control levels. It gives 0, 10, 20, 30, 40 or 50. */
export function externalControl(levelsM: readonly number[]): (measured: Float64Array, sample: Float64Array) => number {
  const cells = (quantity: number, lowM: number, highM: number): number[] =>
    CONTROL_LEVELS_M.filter((level) => level >= lowM && level <= highM).map(
      (level) => quantity * levelsM.length + levelsM.indexOf(level),
    );
  const temperatureCells = cells(DRY_TEMPERATURE, 8000, 25_000);
  const refractivityCells = cells(REFRACTIVITY, 5000, 35_000);
  return (measured, sample) => {
    if (sample.every(Number.isNaN)) return 40;
    // Each stays −1 if there is nothing to compare.
    let [kelvin, fraction] = [-1, -1];
    for (const cell of temperatureCells) kelvin = larger(kelvin, Math.abs(measured[cell] - sample[cell]));
    for (const cell of refractivityCells) fraction = larger(fraction, Math.abs(measured[cell] / sample[cell] - 1));
    if (kelvin < 0 || fraction < 0) return 50;
    return (kelvin > 20 ? 10 : 0) + (fraction > 0.1 ? 20 : 0);
  };
}

/** Why an external flag leaves a profile out, if it does. With the control off, only a missing reference does. */
export function externalReason(flag: number, enforced: boolean): Reason | undefined {
  return flag === 0 || (!enforced && flag !== 40) ? undefined : (`external_qc_${flag}` as Reason);
}
