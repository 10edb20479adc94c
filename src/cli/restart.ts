import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";

const RESTARTED = "CHAMPCLIM_RESTARTED";

/** Runs this command again with an option that Node takes only as it starts, and gives the exit status. */
export async function restartWith(nodeOption: string): Promise<number> {
  const child = spawn(process.execPath, [nodeOption, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: ["inherit", "inherit", "inherit", "ipc"],
    env: { ...process.env, [RESTARTED]: "1" },
  });
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  const [status, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
  return status ?? 128 + constants.signals[signal];
}

/** In a command that was restarted: SIGKILL cannot be passed on, but the channel to the first process closes with it. */
export function endWithParent(): void {
  if (!process.env[RESTARTED] || !process.send) return;
  delete process.env[RESTARTED];
  const end = (): never => process.exit(128 + constants.signals.SIGKILL);
  if (!process.connected) end();
  process.on("disconnect", end);
  process.channel?.unref();
}
