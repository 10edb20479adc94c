// The options by which `plot` and `atlas` change how a figure looks.
import { ChampclimError } from "../../base/errors.js";
import type { ScaleChoice } from "../../display/figures/look.js";

const MOST_STEPS = 60;

export function checkChoice(flag: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new ChampclimError("usage", `${flag} is "${value}". Give ${choices.join(" or ")}.`);
}

function ascends(numbers: unknown): numbers is number[] {
  return Array.isArray(numbers) && numbers.every((one, i) => Number.isFinite(one) && (i === 0 || one > numbers[i - 1]));
}

export function checkScale({ range, levels }: ScaleChoice): void {
  if (range !== undefined && !(ascends(range) && range.length === 2)) {
    throw new ChampclimError("usage", `--range is ${range}. Give its lower and its upper end, as -2,2.`);
  }
  if (levels === undefined) return;
  const steps = typeof levels === "number" ? levels : ascends(levels) ? levels.length - 1 : 0;
  if (!(Number.isInteger(steps) && steps >= 1 && steps <= MOST_STEPS)) {
    const ways = `Give a number of steps up to ${MOST_STEPS}, or their edges in ascending order, as -1,0,1`;
    throw new ChampclimError("usage", `--levels is ${levels}. ${ways}.`);
  }
  if (range && typeof levels !== "number") {
    throw new ChampclimError("usage", "--levels lists the edges, and so sets the range too. Leave out --range.");
  }
}
