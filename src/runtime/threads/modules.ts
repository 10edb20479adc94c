/** A module whose functions are called in threads. Only its address is sent to them. */
export interface ThreadModule<Module> {
  /** Of the file that declares it, and its place among that file's declarations. */
  readonly address: { url: string; index: number };
  readonly load: () => Promise<Module>;
}

const declared = new Map<string, ThreadModule<object>[]>();

/**
 * Declares a module for `Pool.module`: `export const WORK = inThreads(import.meta.url, () => import("./work.js"))`.
 * The compiler checks the path and every call, and only the threads load the module. They first load the file that
 * holds the declaration, so it stands at the top level of a small file, the command's `threads.ts`.
 */
export function inThreads<Module extends object>(url: string, load: () => Promise<Module>): ThreadModule<Module> {
  const earlier = declared.get(url) ?? [];
  const module = { address: { url, index: earlier.length }, load };
  declared.set(url, [...earlier, module]);
  return module;
}

/** The thread's side of `inThreads`. */
export async function loadModule({ url, index }: ThreadModule<object>["address"]): Promise<object> {
  await import(url);
  const module = declared.get(url)?.[index];
  if (!module) throw new Error(`${url} must call inThreads at its top level`);
  return module.load();
}
