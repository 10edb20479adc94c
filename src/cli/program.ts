import { readdirSync } from "node:fs";
import { Command, type Option } from "commander";
import { VERSION } from "../io/package.js";
import type { Define, Terminal } from "./arguments.js";
import { type Messages, printable } from "./messages.js";

const COMMANDS = new URL("./commands/", import.meta.url);

/** An option that takes a list takes every word after it, even those that were meant as the command's own argument. */
function swallowedHint(command: Command, error: string): string {
  const [, argument] = /missing required argument '(\w+)'/.exec(error) ?? [];
  const taken = (option: Option): string[] => command.getOptionValue(option.attributeName()) ?? [];
  const option = command.options.find((one) => one.variadic && taken(one).length > 1);
  if (!argument || !option) return "";
  const [others, last] = [taken(option).length > 2 ? `${taken(option)[0]} …` : taken(option)[0], taken(option).at(-1)];
  return (
    `${option.long} takes every name after it, so it took ${last} too. ` +
    `Put the ${argument} first, as in: champclim ${command.name()} ${last} ${option.long} ${others}\n`
  );
}

/** If the first argument names a command, only that command's module is loaded. */
export async function createProgram(messages: Messages, firstArgument = ""): Promise<Command> {
  const terminal: Terminal = {
    hooks: { onProgress: messages.onProgress, onWarning: messages.onWarning, onNotice: messages.onNotice },
    print(lines: string[]): void {
      messages.clear();
      process.stdout.write(`${printable(lines.join("\n"))}\n`);
    },
  };
  const program = new Command("champclim")
    .description("Gridded climatologies and their errors from GNSS radio-occultation profiles")
    .version(VERSION)
    .showHelpAfterError("Add --help to see the options.")
    .exitOverride();
  const names = readdirSync(COMMANDS).flatMap((file) => /^([a-z]+)\.js$/.exec(file)?.[1] ?? []);
  for (const name of names.includes(firstArgument) ? [firstArgument] : names.sort()) {
    const { define }: { define: Define } = await import(new URL(`${name}.js`, COMMANDS).href);
    const command = program.command(name);
    define(command, terminal);
    command.configureOutput({ outputError: (text, write) => write(text + swallowedHint(command, text)) });
  }
  return program;
}
