import { closeSync, openSync } from "node:fs";
import { devNull } from "node:os";
import type * as H5 from "h5wasm";
import { isMachineFault } from "../../../base/errors.js";
import { wearOut } from "../../../base/wear.js";

export type Hdf5 = typeof H5;

/** How netCDF marks the dataset that stands for a dimension with no coordinate variable. */
export const BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable.";

/** Each failure leaks a file descriptor and some of the library's stack, which only the end of the thread frees. */
const MAX_FAILURES = 16;

/** The library quotes the system's errors by WASI's numbers. These say nothing about a file's content. */
const SYSTEM_ERRORS: Record<number, string> = {
  2: "EACCES",
  29: "EIO",
  33: "EMFILE",
  41: "ENFILE",
  48: "ENOMEM",
  72: "ESTALE",
};

declare const WebAssembly: { Memory: new (pages: { initial: number }) => object };

let loading: Promise<Hdf5> | undefined;
let failures = 0;

/** Loads h5wasm when it is first needed. Without the throwing handler, a corrupt chunk reads as other values. */
export function loadHdf5(): Promise<Hdf5> {
  loading ??= import("h5wasm/node")
    .then(async (library) => {
      (await library.ready).activate_throwing_error_handler();
      return library;
    })
    .catch((error: unknown) => {
      // The loader hides a lack of memory behind a fault of its own. Asking for some shows it.
      new WebAssembly.Memory({ initial: 1 });
      throw error;
    });
  return loading;
}

/** Without a free file handle the library cannot even report its error. Other threads may free a few meanwhile. */
const SPARE_HANDLES = 8;

function checkSpareHandles(count: number): void {
  const descriptor = openSync(devNull, "r");
  try {
    if (count > 1) checkSpareHandles(count - 1);
  } finally {
    closeSync(descriptor);
  }
}

/** Runs a call into the library, handing the innermost line of its error stack to `explain` if it fails. */
export function callHdf5<T>(call: () => T, explain: (detail: string) => Error): T {
  try {
    return call();
  } catch (error) {
    // After a trap in WebAssembly nothing in the module can be trusted.
    failures += error instanceof Error && /^(Runtime|Range)Error$/.test(error.name) ? MAX_FAILURES : 1;
    if (failures >= MAX_FAILURES) wearOut();
    const message = error instanceof Error ? error.message : String(error);
    const lines = [...message.matchAll(/#\d+: .* in \w+\(\): (.*)/g)];
    if (isMachineFault(error)) throw error;
    checkSpareHandles(SPARE_HANDLES);
    const errno = Number(/errno = (\d+), error message/.exec(message)?.[1]);
    if (errno in SYSTEM_ERRORS)
      throw Object.assign(new Error(message), { code: SYSTEM_ERRORS[errno], syscall: "read" });
    throw Object.assign(explain(lines.at(-1)?.[1] ?? message.split("\n")[0]), { cause: error });
  }
}
