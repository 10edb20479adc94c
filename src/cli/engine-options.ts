import { type Command, Option } from "commander";
import { addGroup, wholeNumber } from "./arguments.js";

export type { EngineOptions } from "../runtime/slurm/options.js";

/** Adds the flags that make up `EngineOptions`. */
export function addEngineOptions(command: Command): Command {
  return addGroup(command, "For parts and clusters", [
    new Option("--engine <engine>", "where the parts run (default: local)").choices(["local", "slurm"]),
    new Option("--parts <n>", "cut the work into parts, of which a later run redoes only those that changed").argParser(
      wholeNumber,
    ),
    new Option("--sbatch <option>", "an option for sbatch, such as --sbatch=--time=2:00:00; may be repeated").argParser(
      (option: string, earlier: string[] = []) => [...earlier, option],
    ),
    new Option("--no-wait", "return once the Slurm jobs are submitted"),
  ]);
}
