// What the commands share: parsers of option values, help texts, and the shape of a command's module.
import { type Command, InvalidArgumentError, type Option } from "commander";
import type { JobOptions } from "../base/options.js";

export interface Terminal {
  /** Progress and warnings, to be spread into a job's options. */
  hooks: JobOptions;
  /** Writes results to standard output. */
  print(lines: string[]): void;
}

/** Each file in `commands/` exports this as `define`, and is named after its command. It loads its job only to run it. */
export type Define = (command: Command, terminal: Terminal) => void;

export const PROFILES = "occultation profiles or champclim tables, as files, folders, globs or archives";
export const STRICT = "stop at an unreadable profile file instead of skipping it";
export const JOBS = "worker threads; no value depends on it (default: one for each core that is granted)";

/** Adds options that several commands share. The help and docs/options.md list them under their heading. */
export function addGroup(command: Command, heading: string, options: Option[]): Command {
  for (const option of options) command.addOption(option.helpGroup(`${heading}:`));
  return command;
}

export function wholeNumber(text: string): number {
  if (!/^0*[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number of 1 or more.");
  return Number(text);
}

export function anyNumber(text: string): number {
  if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) throw new InvalidArgumentError("Give a number.");
  return Number(text);
}

/** Takes a comma-separated list, and the option given more than once. */
export function list(text: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(",")
      .map((item) => item.trim())
      .filter(Boolean),
  ];
}
