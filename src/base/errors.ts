import { someOf } from "./words.js";

/** `usage`: the request is wrong. `input`: the data cannot serve it. `output`: the result cannot be written. */
export type ErrorKind = "usage" | "input" | "output";

/** A failure that the user can put right. Its message names the file, the cause and the way out. */
export class ChampclimError extends Error {
  override readonly name = "ChampclimError";

  constructor(
    readonly kind: ErrorKind,
    message: string,
    /** The file at fault, where there is one. */
    readonly file?: string,
  ) {
    super(message);
  }
}

/** What is wrong with some content, raised by code that does not know which file it came from. */
export class ContentError extends Error {}

const SYSTEM_CAUSES: Record<string, string> = {
  EACCES: "permission is denied. Check its owner and mode",
  EPERM: "permission is denied. Check its owner and mode",
  ENOENT: "there is no such file or folder. Check the path",
  ENOTDIR: "a part of its path is a file, not a folder. Check the path",
  EEXIST: "a file is in the way. Choose another path",
  EISDIR: "it is a folder. Name a file",
  ENOSPC: "the disk is full. Free some space or choose another place",
  EDQUOT: "the disk quota is used up. Free some space or choose another place",
  EFBIG: "it would exceed the limit on file size. Raise the limit or choose another place",
  EROFS: "the file system is read-only. Choose another place",
};

/** The cause of any failure, as words that can follow a file's name and a colon. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return SYSTEM_CAUSES[(error as { code?: string }).code ?? ""] ?? error.message;
}

/** An error in the form "file: cause. Way out." Of several files the first few are named, and the first is its `file`. */
export function fileError(
  files: string | readonly string[],
  sentences: string,
  kind: ErrorKind = "input",
): ChampclimError {
  const all = [files].flat();
  return new ChampclimError(kind, `${someOf(all)}: ${sentences}.`, all[0]);
}

/** Turns any failure into one that names `file`, unless it has been explained already. */
export function blame(file: string, error: unknown, kind: ErrorKind = "input"): ChampclimError {
  return error instanceof ChampclimError ? error : fileError(file, causeOf(error), kind);
}
