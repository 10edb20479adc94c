// A thread's messages lose an error's class and fields, so it travels as plain data and is made again.
import { ChampclimError, ContentError, type ErrorKind } from "../../base/errors.js";

export interface Failure {
  name: string;
  message: string;
  stack?: string;
  isContent?: boolean;
  /** Those of a `ChampclimError` and of a system error. */
  fields: { kind?: ErrorKind; file?: string; code?: string; errno?: number; syscall?: string; path?: string };
  cause?: Failure;
}

const FIELDS = ["kind", "file", "code", "errno", "syscall", "path"];
const STANDARD: Record<string, ErrorConstructor | undefined> = { RangeError, SyntaxError, TypeError };
/** A chain of causes may be a circle. */
const MOST_CAUSES = 8;

export function packFailure(error: unknown, depth = 0): Failure {
  if (!(error instanceof Error)) return { name: "Error", message: String(error), fields: {} };
  const { name, message, stack, cause } = error;
  return {
    name,
    message,
    stack,
    isContent: error instanceof ContentError,
    fields: Object.fromEntries(
      Object.entries(error).filter(([key, value]) => FIELDS.includes(key) && typeof value !== "object"),
    ),
    cause: cause === undefined || depth === MOST_CAUSES ? undefined : packFailure(cause, depth + 1),
  };
}

export function unpackFailure({ name, message, stack, isContent, fields, cause }: Failure): Error {
  const options = cause && { cause: unpackFailure(cause) };
  const error =
    name === "ChampclimError" && fields.kind
      ? new ChampclimError(fields.kind, message, fields.file, options)
      : new (isContent ? ContentError : (STANDARD[name] ?? Error))(message, options);
  return Object.assign(error, fields, { stack }, error.name === name ? {} : { name });
}
