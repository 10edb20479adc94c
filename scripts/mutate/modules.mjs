// Loads tests and source into this thread, so that a mutant costs the compiling of one file and not a start of Vitest.
import { existsSync, readFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { format } from "node:util";
import { compileFunction } from "node:vm";
import { transformSync } from "esbuild";
import { expect } from "vitest";

/** What marked and mutated code reports to. */
export const probe = {
  reached: new Uint8Array(0),
  turnsLeft: 0,
  turn() {
    if (--this.turnsLeft < 0) throw new Error("endless loop");
  },
};

const [compiled, loaded, importers] = [new Map(), new Map(), new Map()];
let suite;

function compile(path, source) {
  const { code } = transformSync(source, {
    loader: "ts",
    format: "cjs",
    supported: { "dynamic-import": false },
    define: { "import.meta.url": JSON.stringify(pathToFileURL(path).href) },
  });
  return compileFunction(`"use strict";${code}`, ["module", "require", "probe"], { filename: path });
}

function forget(path) {
  if (loaded.delete(path)) for (const importer of importers.get(path) ?? []) forget(importer);
}

/** From now on the file has this text. Without one, it is read again. */
export function replaceSource(path, source) {
  forget(path);
  if (source === undefined) compiled.delete(path);
  else compiled.set(path, compile(path, source));
}

export const forgetAll = () => loaded.clear();

/** The part of Vitest that the tests of the science use. */
const test = (name, run) => suite.tests.push({ name, run });
test.each = (rows) => (name, run) => {
  for (const row of rows.map((given) => (rows.every(Array.isArray) ? given : [given])))
    test(format(name, ...row.slice(0, name.split(/%[a-z]/).length - 1)), () => run(...row));
};
const vitest = { expect, test, describe: (_, define) => define(), afterAll: (run) => suite.cleanups.push(run) };

function load(path) {
  if (loaded.has(path)) return loaded.get(path).exports;
  if (!compiled.has(path)) compiled.set(path, compile(path, readFileSync(path, "utf8")));
  const require = (name) => {
    if (name === "vitest") return vitest;
    if (!name.startsWith("."))
      return createRequire(path)(isBuiltin(name) ? name : fileURLToPath(import.meta.resolve(name)));
    const asWritten = resolve(dirname(path), name);
    // A test of the built code cannot see a mutant, so it is given the source.
    const typed = asWritten.replace(resolve("dist"), resolve("src")).replace(/\.js$/, ".ts");
    const imported = existsSync(typed) ? typed : asWritten;
    importers.set(imported, (importers.get(imported) ?? new Set()).add(path));
    return load(imported);
  };
  const module = { exports: {} };
  loaded.set(path, module);
  try {
    compiled.get(path)(module, require, probe);
  } catch (error) {
    forget(path);
    throw error;
  }
  return module.exports;
}

/** Runs the top level of a test file afresh. It adds its tests to `tests`, and what must follow them to `cleanups`. */
export function collect(path, cleanups) {
  for (const other of loaded.keys()) if (other.startsWith(resolve("test"))) loaded.delete(other);
  suite = { tests: [], cleanups };
  load(resolve(path));
  return suite.tests;
}
