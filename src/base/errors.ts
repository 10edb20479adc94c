import { someOf } from "./words.js";

/**
 * `usage`: the request is wrong. `input`: the data cannot serve it. `output`: the result cannot be written.
 * `machine`: memory, threads or file handles ran out, or a device failed.
 */
export type ErrorKind = "usage" | "input" | "output" | "machine";

/** A failure that the user can put right. Its message names the file, the cause and the way out. */
export class ChampclimError extends Error {
  override readonly name = "ChampclimError";

  constructor(
    readonly kind: ErrorKind,
    message: string,
    /** The file at fault, where there is one. */
    readonly file?: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** What is wrong with some content, raised by code that does not know which file it came from. Only this skips a file. */
export class ContentError extends Error {}

const SYSTEM_CAUSES: Record<string, string> = {
  EACCES: "permission is denied. Check its owner and mode",
  EPERM: "permission is denied. Check its owner and mode",
  ENOENT: "there is no such file or folder. Check the path",
  ENOTDIR: "a part of its path is a file, not a folder. Check the path",
  EEXIST: "a file is in the way. Choose another path",
  EISDIR: "it is a folder. Name a file",
  EBUSY: "another program holds it open. Close that, and run the command again",
  ENOSPC: "the disk is full. Free some space or choose another place",
  EDQUOT: "the disk quota is used up. Free some space or choose another place",
  EFBIG: "it would exceed the limit on file size. Raise the limit or choose another place",
  EROFS: "the file system is read-only. Choose another place",
};

const NO_MEMORY = "there is not enough memory. Use fewer --jobs, or raise the limit (see ulimit -v)";
const NO_HANDLES = "too many files are open. Use fewer --jobs, or raise the limit (see ulimit -n)";
const NO_THREADS = "no thread can be started. Raise the limits on processes and memory (see ulimit -u and -v)";
const DEVICE_FAILED = "the disk or the network failed. Run the command again when it is back";

const MACHINE_CAUSES: Record<string, string> = {
  ENOMEM: NO_MEMORY,
  Z_MEM_ERROR: NO_MEMORY,
  ERR_MEMORY_ALLOCATION_FAILED: NO_MEMORY,
  ERR_WORKER_OUT_OF_MEMORY: NO_MEMORY,
  ERR_WORKER_INIT_FAILED: NO_THREADS,
  EMFILE: NO_HANDLES,
  ENFILE: NO_HANDLES,
  EIO: DEVICE_FAILED,
  ESTALE: DEVICE_FAILED,
};

/** V8 and Emscripten give these no code. */
const ALLOCATION_FAILED =
  /array buffer allocation failed|out of memory|(cannot|could not|failed to) allocate|cannot enlarge memory|\(OOM\)/i;

/** Such as `ENOENT`, or empty. */
export function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code ?? "");
}

/** What the machine lacks, if that is what this error itself says. */
function machineCauseOf(error: unknown): string | undefined {
  if (!(error instanceof Error) || error instanceof ChampclimError || error instanceof ContentError) return undefined;
  return MACHINE_CAUSES[codeOf(error)] ?? (ALLOCATION_FAILED.test(error.message) ? NO_MEMORY : undefined);
}

/** Whether the fault was found in a file's bytes, so that another run would find it too. */
export function isDamage(error: unknown): boolean {
  return error instanceof ContentError || (error instanceof ChampclimError && isDamage(error.cause));
}

/** Whether the system refused a call or ran short, which says nothing about a file's content. */
export function isMachineFault(error: unknown): boolean {
  if (!(error instanceof Error) || error instanceof ContentError) return false;
  const isOwn = error instanceof ChampclimError && error.kind === "machine";
  return isOwn || "syscall" in error || machineCauseOf(error) !== undefined || isMachineFault(error.cause);
}

/**
 * For a `catch` around a decoder that has no error class of its own: `throw asDamage(error, "it is not JSON")`.
 * The machine's faults, and damage that is explained already, pass unchanged.
 */
export function asDamage(error: unknown, message: string): unknown {
  return isMachineFault(error) || isDamage(error) ? error : new ContentError(message, { cause: error });
}

/** For a `catch` that goes on without a file: `.catch(onlyDamage)`. It throws whatever is not damage. */
export function onlyDamage(error: unknown): undefined {
  if (!isDamage(error)) throw error;
}

/** The cause of any failure, as words that can follow a file's name and a colon. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return machineCauseOf(error) ?? SYSTEM_CAUSES[codeOf(error)] ?? error.message;
}

/** An error in the form "file: cause. Way out." Of several files the first few are named, and the first is its `file`. */
export function fileError(
  files: string | readonly string[],
  sentences: string,
  kind: ErrorKind = "input",
  cause?: unknown,
): ChampclimError {
  const all = [files].flat();
  return new ChampclimError(kind, `${someOf(all)}: ${sentences}.`, all[0], cause === undefined ? {} : { cause });
}

/** Turns any failure into one that names `file` and keeps its cause, unless it is explained already or is an abort. */
export function blame(file: string, error: unknown, kind: ErrorKind = "input"): Error {
  if (error instanceof ChampclimError || error instanceof DOMException) return error;
  if (machineCauseOf(error) === undefined) return fileError(file, causeOf(error), kind, error);
  return new ChampclimError("machine", `The job stopped at ${file}: ${causeOf(error)}.`, file, { cause: error });
}

/** Explains a shortage that no file was blamed for. Any other failure passes unchanged. */
export function blameMachine(error: unknown): unknown {
  const cause = machineCauseOf(error);
  return cause ? new ChampclimError("machine", `The job stopped: ${cause}.`, undefined, { cause: error }) : error;
}
