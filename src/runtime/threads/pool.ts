import { Worker } from "node:worker_threads";
import { blameMachine, ChampclimError, codeOf } from "../../base/errors.js";
import { checkCount, type JobOptions } from "../../base/options.js";
import { counted } from "../../base/words.js";
import { unpackFailure } from "./failures.js";
import type { ThreadModule } from "./modules.js";
import { freeAddressBytes, SMALL_WASM_FLAG, shareOfCores, wasmIsCramped } from "./share.js";
import type { Reply, Request } from "./worker.js";

/** V8 would take twice and eight times these, which gains little speed here. */
const LIMITS = { maxYoungGenerationSizeMb: 24, codeRangeSizeMb: 64 };
/** The addresses that a thread needs to start, and to work: 0.3 GB of its own, 2 GB for the HDF5 library, and data. */
const [LEAST_THREAD_BYTES, THREAD_BYTES] = [0.7e9, 2.7e9];

export type Remote<Module> = {
  [Name in keyof Module]: Module[Name] extends (...inputs: infer Inputs) => infer Output
    ? (...inputs: Inputs) => Promise<Awaited<Output>>
    : never;
};

/** Worker threads, started as they are needed. All HDF5 reading happens in them, so a thread that it harms can go. */
export class Pool {
  /** For each thread, what to do if it fails or ends. */
  private readonly workers = new Map<Worker, ((error: Error) => void) | undefined>();
  private readonly idle: Worker[] = [];
  private readonly waiting: (() => void)[] = [];
  private readonly cleanUps: (() => void)[] = [];
  private running = 0;
  private closed = false;

  /** `size` falls if the system refuses a thread. */
  constructor(
    public size: number,
    private readonly withoutKernels = false,
  ) {}

  /** The functions that a module exports, as they run in the threads. Their inputs and results are copied. */
  module<Module extends object>({ address }: ThreadModule<Module>): Remote<Module> {
    const get =
      (_: object, name: string) =>
      (...inputs: unknown[]) =>
        this.perform({ address, call: { name, inputs } });
    return new Proxy({}, { get }) as Remote<Module>;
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

  /** Ends the threads, which fails every task. */
  async stop(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.workers.keys()].map((worker) => worker.terminate()));
  }

  async close(): Promise<void> {
    await this.stop();
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
  }

  private async perform(request: Request): Promise<unknown> {
    if (this.running < this.size) this.running++;
    else await new Promise<void>((proceed) => this.waiting.push(proceed));
    try {
      const { output, failure } = await this.ask(request);
      if (failure) throw unpackFailure(failure);
      return output;
    } catch (error) {
      const others = this.running - 1 + this.idle.length;
      if (codeOf(error) !== "ERR_WORKER_INIT_FAILED" || others === 0) throw blameMachine(error);
      this.size = Math.min(this.size, others);
    } finally {
      const next = this.running <= this.size && this.waiting.shift();
      if (next) next();
      else this.running--;
    }
    // Its thread never started, so the task waits for one of the others.
    return this.perform(request);
  }

  private start(): Worker {
    // The caller's Node options, such as --input-type or a loader, are not meant for our script.
    const worker = new Worker(new URL("./worker.js", import.meta.url), {
      execArgv: [],
      workerData: { withoutKernels: this.withoutKernels },
      resourceLimits: LIMITS,
    });
    const retire = (error: Error): void => {
      if (this.idle.includes(worker)) this.idle.splice(this.idle.indexOf(worker), 1);
      this.workers.get(worker)?.(error);
    };
    worker.on("error", retire).once("exit", () => {
      retire(new Error("a worker thread stopped"));
      this.workers.delete(worker);
    });
    return worker;
  }

  private async ask(request: Request): Promise<Reply> {
    if (this.closed) throw new Error("the job has ended");
    const worker = this.idle.pop() ?? this.start();
    let reusable = false;
    try {
      const reply = await new Promise<Reply>((resolve, reject) => {
        this.workers.set(worker, reject);
        worker.once("message", resolve).postMessage(request);
      });
      reusable = !reply.wornOut;
      return reply;
    } finally {
      if (reusable) this.idle.push(worker);
      else await worker.terminate();
    }
  }
}

/** V8 ends the whole process if a thread finds no addresses, so a limit on them is reckoned with beforehand. */
function poolWithinLimits({ jobs, onWarning }: JobOptions): Pool {
  const [wanted, freeBytes, cramped] = [jobs ?? shareOfCores(), freeAddressBytes(), wasmIsCramped()];
  const limit = "The limit on address space (ulimit -v)";
  if (freeBytes < LEAST_THREAD_BYTES)
    throw new ChampclimError("machine", `${limit} leaves no room for a thread. Raise it to 4 GB or more.`);
  const size = Math.min(wanted, Math.max(1, Math.floor(freeBytes / THREAD_BYTES)));
  if (size < wanted) onWarning?.(`${limit} leaves room for ${counted(size, "thread")}, not ${wanted}.`);
  if (cramped) onWarning?.(`${limit} keeps WebAssembly from speeding this up. Start Node with ${SMALL_WASM_FLAG}.`);
  return new Pool(size, cramped);
}

/** An abort ends the threads at once, which fails whatever waits for them. */
export async function withPool<T>(options: JobOptions, use: (pool: Pool) => Promise<T>): Promise<T> {
  const { jobs, signal } = options;
  checkCount("--jobs", jobs);
  const pool = poolWithinLimits(options);
  signal?.throwIfAborted();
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
