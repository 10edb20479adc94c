import { once } from "node:events";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { blameMachine } from "../../base/errors.js";
import { checkCount, type JobOptions } from "../../base/options.js";
import { unpackFailure } from "./failures.js";
import type { ThreadModule } from "./modules.js";
import type { Reply, Request } from "./worker.js";

/** V8 would let it grow to four times this in a long run, which gains no speed here. */
const LIMITS = { maxYoungGenerationSizeMb: 12 };

export type Remote<Module> = {
  [Name in keyof Module]: Module[Name] extends (...inputs: infer Inputs) => infer Output
    ? (...inputs: Inputs) => Promise<Awaited<Output>>
    : never;
};

/** Worker threads, started as they are needed. All HDF5 reading happens in them, so a thread that it harms can go. */
export class Pool {
  private readonly workers = new Set<Worker>();
  private readonly idle: Worker[] = [];
  private readonly waiting: (() => void)[] = [];
  private readonly cleanUps: (() => void)[] = [];
  private running = 0;
  private closed = false;

  constructor(readonly size: number) {}

  /** The functions that a module exports, as they run in the threads. Their inputs and results are copied. */
  module<Module extends object>({ address }: ThreadModule<Module>): Remote<Module> {
    const get =
      (_: object, name: string) =>
      (...inputs: unknown[]) =>
        this.perform({ address, call: { name, inputs } });
    return new Proxy({}, { get }) as Remote<Module>;
  }

  private async perform(request: Request): Promise<unknown> {
    if (this.running < this.size) this.running++;
    else await new Promise<void>((proceed) => this.waiting.push(proceed));
    try {
      const { output, failure } = await this.ask(request);
      if (!failure) return output;
      throw unpackFailure(failure);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.running--;
    }
  }

  /** Gives results in the order of the inputs, and runs only a little ahead of whoever takes them. */
  async *inOrder<Input, Output>(
    inputs: Iterable<Input>,
    start: (input: Input) => Promise<Output>,
  ): AsyncGenerator<Output> {
    const pending: Promise<Output>[] = [];
    for (const input of inputs) {
      const result = start(input);
      result.catch(() => {}); // It is thrown below, in its turn.
      pending.push(result);
      if (pending.length > 2 * this.size) yield pending.shift() as Promise<Output>;
    }
    while (pending.length > 0) yield pending.shift() as Promise<Output>;
  }

  /** Runs once the threads have ended. */
  onClose(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp);
  }

  /** Starts the first two threads, to load a module while the caller does something else. */
  warm({ address }: ThreadModule<object>): void {
    // If it fails, so will the task that needs it.
    for (let i = 0; i < Math.min(2, this.size); i++) this.perform({ address }).catch(() => {});
  }

  async stop(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.workers].map((worker) => worker.terminate()));
  }

  async close(): Promise<void> {
    await this.stop();
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
  }

  private start(): Worker {
    // The caller's Node options, such as --input-type or a loader, are not meant for our script.
    const worker = new Worker(new URL("./worker.js", import.meta.url), {
      execArgv: [],
      resourceLimits: LIMITS,
    });
    this.workers.add(worker);
    worker.once("exit", () => {
      this.workers.delete(worker);
      // Whoever waits for a reply waits for an error too.
      if (worker.listenerCount("error") > 0) worker.emit("error", new Error("a worker thread stopped"));
    });
    return worker;
  }

  private async ask(request: Request): Promise<Reply> {
    if (this.closed) throw new Error("the job has ended");
    const worker = this.idle.pop() ?? this.start();
    let reusable = false;
    try {
      worker.postMessage(request);
      const [reply] = (await once(worker, "message")) as [Reply];
      reusable = !reply.wornOut;
      return reply;
    } finally {
      if (reusable) this.idle.push(worker);
      else await worker.terminate();
    }
  }
}

/** An abort ends the threads at once, which fails whatever waits for them. */
export async function withPool<T>({ jobs, signal }: JobOptions, use: (pool: Pool) => Promise<T>): Promise<T> {
  checkCount("--jobs", jobs);
  signal?.throwIfAborted();
  const pool = new Pool(jobs ?? availableParallelism());
  const stop = (): void => void pool.stop();
  signal?.addEventListener("abort", stop);
  try {
    const result = await use(pool);
    signal?.throwIfAborted();
    return result;
  } catch (error) {
    throw signal?.aborted ? signal.reason : blameMachine(error);
  } finally {
    signal?.removeEventListener("abort", stop);
    await pool.close();
  }
}
