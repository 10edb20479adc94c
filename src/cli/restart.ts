import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";

/** Runs this command again with an option that Node takes only as it starts, and gives the exit status. */
export async function restartWith(nodeOption: string): Promise<number> {
  const child = spawn(process.execPath, [nodeOption, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: "inherit",
  });
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  const [status, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
  return status ?? 128 + constants.signals[signal];
}
