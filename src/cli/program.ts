import { readdirSync } from "node:fs";
import { Command } from "commander";
import { VERSION } from "../io/package.js";
import type { Define, Terminal } from "./arguments.js";
import { type Messages, printable } from "./messages.js";

const COMMANDS = new URL("./commands/", import.meta.url);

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
    define(program.command(name), terminal);
  }
  return program;
}
