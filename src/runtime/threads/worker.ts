import { parentPort, workerData } from "node:worker_threads";
import { ChampclimError, causeOf, type ErrorKind } from "../../base/errors.js";
import { TASKS } from "../../commands/shared/tasks.js";
import { hdf5IsWornOut } from "../../io/containers/netcdf/hdf5-library.js";

export interface Request {
  module?: string;
  name: string;
  input: unknown;
}

export interface Reply {
  output?: unknown;
  /** It has a kind if it was a `ChampclimError`. */
  failure?: { message: string; kind?: ErrorKind; file?: string };
  /** Asks for this thread to be replaced. */
  wornOut: boolean;
}

const load = (path: string) => import(new URL(`../../${path}`, import.meta.url).href);

async function perform({ module, name, input }: Request): Promise<Omit<Reply, "wornOut">> {
  try {
    return { output: await (module ? await load(module) : TASKS)[name](input) };
  } catch (error) {
    const explained = error instanceof ChampclimError ? { kind: error.kind, file: error.file } : {};
    return { failure: { message: causeOf(error), ...explained } };
  }
}

// If it fails, so will the task that needs it.
for (const path of workerData?.preload ?? []) load(path).catch(() => {});

parentPort?.on("message", async (request: Request) => {
  const reply: Reply = { ...(await perform(request)), wornOut: hdf5IsWornOut() };
  // It is copied. Transferring a buffer would make V8 discard all of this thread's code that uses typed arrays.
  parentPort?.postMessage(reply);
});
