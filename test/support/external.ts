import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { inRepository } from "./products.js";

const SHARED = process.env.CHAMPCLIM_SHARED ?? inRepository("../shared");
const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";

/** A real sample file, or the NumPy cross-check. Its absence fails the test that needs it. */
export function shared(path) {
  if (!existsSync(join(SHARED, path))) throw new Error(`${join(SHARED, path)} is missing: set CHAMPCLIM_SHARED`);
  return join(SHARED, path);
}

const TOOLS = process.env.CHAMPCLIM_TOOLS ?? join(homedir(), ".cache", "champclim-ci");

/** A program that `.ci/run` installs from conda-forge. */
export function condaProgram(name) {
  const path = join(TOOLS, "bin", name);
  if (!existsSync(path)) throw new Error(`${path} is missing: .ci/run installs it`);
  return path;
}

/** Runs a program that must succeed. */
export function run(command, args, options = {}) {
  const result = spawnSync(command, args, { encoding: "utf8", maxBuffer: 2 ** 28, ...options });
  if (result.status !== 0)
    throw new Error(`${command} ${args.join(" ")} failed: ${result.error ?? result.stderr + result.stdout}`);
  return result;
}

export const python = (args, options = {}) => run(PYTHON, args, options);

/** Runs a script of test/tools, and parses the JSON that it prints, if any. */
export const tool = (name, ...args) =>
  JSON.parse(python([inRepository(`test/tools/${name}.py`), ...args]).stdout || "null");
