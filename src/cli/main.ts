#!/usr/bin/env node
import { CommanderError } from "commander";
import { blameMachine, ChampclimError, causeOf } from "../base/errors.js";
import { Messages, printable } from "./messages.js";
import { createProgram } from "./program.js";

const messages = new Messages();

function exitStatusOf(failure: unknown): number {
  const error = blameMachine(failure);
  messages.clear();
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const message = error instanceof ChampclimError ? error.message : `The job failed unexpectedly: ${causeOf(error)}.`;
  process.stderr.write(`champclim: ${printable(message)}\n`);
  return error instanceof ChampclimError && error.kind === "usage" ? 2 : 1;
}

// Leaving through `exit` lets a job remove its unfinished files.
process.once("SIGINT", () => process.exit(130));
process.once("SIGTERM", () => process.exit(143));
// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") process.exitCode = exitStatusOf(error);
});

createProgram(messages, process.argv[2])
  .then((program) => program.parseAsync())
  .catch((error: unknown) => {
    process.exitCode = exitStatusOf(error);
  });
