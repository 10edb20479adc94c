import { ChampclimError } from "../../base/errors.js";
import type { OptionNames } from "../../base/option-names.js";
import { checkCount } from "../../base/options.js";

/** Where a job that can be cut into parts runs. */
export interface EngineOptions {
  /** The default is `local`. */
  engine?: "local" | "slurm";
  /** How many parts to cut the work into. */
  parts?: number;
  /** Options for `sbatch`, one to an item, such as `--time=2:00:00`. `--array=%8` runs at most eight tasks at once. */
  sbatch?: readonly string[];
  /** False returns once the jobs are submitted. */
  wait?: boolean;
}

export const ENGINE_OPTIONS: OptionNames<EngineOptions> = { engine: true, parts: true, sbatch: true, wait: true };

export interface SbatchOptions {
  options: string[];
  /** `%8`, or empty. */
  throttle: string;
}

/** These would change which tasks run, or hide the jobs and their logs from us. */
const RESERVED = /^(--(array|output|error|open-mode|wrap|wait|test-only|quiet)(=|$)|-[aoeWQ])/;

export function readSbatchOptions(given: readonly string[] = []): SbatchOptions {
  const result: SbatchOptions = { options: [], throttle: "" };
  for (const text of given) {
    const option = text
      .trim()
      .replace(/^(--[\w-]+)\s+(?!-)/, "$1=")
      .replace(/^(-\w)\s+(?!-)/, "$1");
    const throttle = /^(?:--array=|-a)(%[1-9]\d*)$/.exec(option)?.[1];
    if (throttle) result.throttle = throttle;
    else if (!/^--?[A-Za-z]/.test(option) || /^\S+\s+--\w/.test(option)) {
      const example = "--sbatch=--time=2:00:00 --sbatch=--mem=4G";
      throw new ChampclimError("usage", `--sbatch is "${text}". Give one option of sbatch each time: ${example}.`);
    } else if (RESERVED.test(option)) {
      const cause = "champclim sets the array and its logs, and follows the jobs, itself";
      throw new ChampclimError("usage", `--sbatch ${text} cannot be passed on, as ${cause}. Leave it out.`);
    } else result.options.push(option);
  }
  return result;
}

/** Refuses options that contradict each other, before any work is done. */
export function checkEngine({ engine = "local", parts, sbatch = [], wait = true }: EngineOptions): void {
  if (engine !== "local" && engine !== "slurm") {
    throw new ChampclimError("usage", `--engine is "${engine}". Use local or slurm.`);
  }
  checkCount("--parts", parts);
  if (engine === "local" && (sbatch.length > 0 || !wait)) {
    throw new ChampclimError("usage", `${wait ? "--sbatch" : "--no-wait"} is for a cluster. Add --engine slurm.`);
  }
  readSbatchOptions(sbatch);
}
