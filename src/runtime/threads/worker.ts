import { parentPort, workerData } from "node:worker_threads";
import { doWithoutKernels, isWornOut } from "../../base/wear.js";
import { type Failure, packFailure } from "./failures.js";
import { loadModule, type ThreadModule } from "./modules.js";

export interface Request {
  address: ThreadModule<object>["address"];
  /** Without it the module is only loaded. */
  call?: { name: string; inputs: unknown[] };
}

export interface Reply {
  output?: unknown;
  failure?: Failure;
  /** Asks for this thread to be replaced. */
  wornOut: boolean;
}

async function perform({ address, call }: Request): Promise<Omit<Reply, "wornOut">> {
  try {
    const module = (await loadModule(address)) as Record<string, (...inputs: unknown[]) => unknown>;
    return { output: call && (await module[call.name](...call.inputs)) };
  } catch (error) {
    return { failure: packFailure(error) };
  }
}

if (workerData?.withoutKernels) doWithoutKernels();

parentPort?.on("message", async (request: Request) => {
  const reply: Reply = { ...(await perform(request)), wornOut: isWornOut() };
  // It is copied. Transferring a buffer would make V8 discard all of this thread's code that uses typed arrays.
  parentPort?.postMessage(reply);
});
