import { type Command, Option } from "commander";
import { wholeNumber } from "./arguments.js";

export type { EngineOptions } from "../runtime/slurm/options.js";

/** Adds the flags that make up `EngineOptions`. */
export function addEngineOptions(command: Command): Command {
  return command
    .addOption(new Option("--engine <engine>", "where the parts run (default: local)").choices(["local", "slurm"]))
    .option("--parts <n>", "cut the work into parts, of which a later run redoes only those that changed", wholeNumber)
    .option(
      "--sbatch <option>",
      "an option for sbatch, such as --sbatch=--time=2:00:00 (repeatable)",
      (option: string, earlier: string[] = []) => [...earlier, option],
    )
    .option("--no-wait", "return once the Slurm jobs are submitted");
}
