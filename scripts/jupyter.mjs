// Runs Jupyter in notebooks/ with the TypeScript kernel, and with this checkout as the package "champclim".
// Example: node scripts/jupyter.mjs lab. CHAMPCLIM_NOTEBOOKS names another folder of notebooks.
import { spawnSync } from "node:child_process";
import { lstatSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const folder = resolve(process.env.CHAMPCLIM_NOTEBOOKS ?? join(root, "notebooks"));
const settings = join(folder, "node_modules", ".jupyter");
const kernel = join(settings, "kernels", "tslab");
const link = join(folder, "node_modules", "champclim");

mkdirSync(kernel, { recursive: true });
if (!lstatSync(link, { throwIfNoEntry: false })) symlinkSync(root, link, "junction");
const tslab = createRequire(import.meta.url).resolve("tslab/bin/tslab");
const argv = [process.execPath, tslab, "kernel", "--config-path", "{connection_file}"];
writeFileSync(
  join(kernel, "kernel.json"),
  JSON.stringify({ argv, display_name: "TypeScript", language: "typescript" }),
);

const JUPYTER_PATH = [settings, process.env.JUPYTER_PATH].filter(Boolean).join(delimiter);
const { status, error } = spawnSync(process.env.PYTHON ?? "python3", ["-m", "jupyter", ...process.argv.slice(2)], {
  cwd: folder,
  env: { ...process.env, JUPYTER_PATH },
  stdio: "inherit",
});
if (error) console.error(`Python did not start (${error.message}). Set PYTHON to one that has Jupyter.`);
process.exitCode = status ?? 1;
