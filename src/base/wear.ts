// What the pool and the code in one of its threads tell each other. Each thread has its own copy of this state.
let wornOut = false;
let kernelsAllowed = true;

/** Says that this thread has been harmed, as by a library that leaks. The pool replaces it after the task in hand. */
export function wearOut(): void {
  wornOut = true;
}

export function isWornOut(): boolean {
  return wornOut;
}

/** Keeps scarce addresses for the WebAssembly that has no plain version. */
export function doWithoutKernels(): void {
  kernelsAllowed = false;
}

export function mayUseKernels(): boolean {
  return kernelsAllowed;
}
