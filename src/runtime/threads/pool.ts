import { once } from "node:events";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { ChampclimError } from "../../base/errors.js";
import { checkCount } from "../../base/options.js";
import type { TaskInput, TaskName, TaskOutput } from "../../commands/shared/tasks.js";
import type { Reply, Request } from "./worker.js";

/** V8 would let it grow to four times this in a long run, which gains no speed here. */
const LIMITS = { maxYoungGenerationSizeMb: 12 };

type Remote<Module> = {
  [Name in keyof Module]: Module[Name] extends (input: infer Input) => infer Output
    ? (input: Input) => Promise<Awaited<Output>>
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

  run<Name extends TaskName>(name: Name, input: TaskInput<Name>): Promise<TaskOutput<Name>> {
    return this.perform({ name, input }) as Promise<TaskOutput<Name>>;
  }

  /**
   * The functions that a module exports, as they run in the threads. The path counts from `src`:
   * `pool.module<typeof import("./work.js")>("./work.js").doIt(input)`.
   */
  module<Module>(path: string): Remote<Module> {
    const get = (_: object, name: string) => (input: unknown) => this.perform({ module: path, name, input });
    return new Proxy({}, { get }) as Remote<Module>;
  }

  private async perform(request: Request): Promise<unknown> {
    if (this.running < this.size) this.running++;
    else await new Promise<void>((proceed) => this.waiting.push(proceed));
    try {
      const { output, failure } = await this.ask(request);
      if (!failure) return output;
      throw failure.kind ? new ChampclimError(failure.kind, failure.message, failure.file) : new Error(failure.message);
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

  /** Starts every thread now, to load some modules while the caller does something else. */
  warm(...preload: string[]): void {
    while (this.workers.size < this.size) this.idle.push(this.start(preload));
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.workers].map((worker) => worker.terminate()));
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
  }

  private start(preload: string[] = []): Worker {
    // The caller's Node options, such as --input-type or a loader, are not meant for our script.
    const worker = new Worker(new URL("./worker.js", import.meta.url), {
      execArgv: [],
      workerData: { preload },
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

export async function withPool<T>(jobs: number | undefined, use: (pool: Pool) => Promise<T>): Promise<T> {
  checkCount("--jobs", jobs);
  const pool = new Pool(jobs ?? availableParallelism());
  try {
    return await use(pool);
  } finally {
    await pool.close();
  }
}
