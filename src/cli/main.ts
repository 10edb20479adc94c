#!/usr/bin/env node
import { CommanderError } from "commander";
import { blameMachine, ChampclimError, causeOf } from "../base/errors.js";
import { SMALL_WASM_FLAG, wasmIsCramped } from "../runtime/threads/share.js";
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

async function run(): Promise<void> {
  if (wasmIsCramped()) {
    process.exitCode = await (await import("./restart.js")).restartWith(SMALL_WASM_FLAG);
    return;
  }
  if (process.send) (await import("./restart.js")).endWithParent();
  // Leaving through `exit` lets a job remove its unfinished files. A second signal must not cut that short.
  process.on("SIGINT", () => process.exit(130));
  process.on("SIGTERM", () => process.exit(143));
  // A reader such as `head` may close the pipe early.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") process.exitCode = exitStatusOf(error);
  });
  await (await createProgram(messages, process.argv[2])).parseAsync();
}

run().catch((error: unknown) => {
  process.exitCode = exitStatusOf(error);
});
