let wornOut = false;

/** Says that this thread has been harmed, as by a library that leaks. The pool replaces it after the task in hand. */
export function wearOut(): void {
  wornOut = true;
}

export function isWornOut(): boolean {
  return wornOut;
}
