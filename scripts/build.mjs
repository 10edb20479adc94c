// Compiles src/ and kernels/ and bundles the site's scripts, first installing the dependencies if a clone lacks them.
import { execSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
// Everything goes to standard error, because `npm pack` prints the tarball's name on standard output.
const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] });

const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const installed = (name) => existsSync(`node_modules/${name}/package.json`);
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const sources = ["src", "kernels"].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`),
);
// `npx champclim` in a clone may run this script first, and must not empty dist under a job that is running.
if (process.env.npm_command === "exec") {
  const builtAt = changedAt("dist/site/assets/LICENSES.txt");
  if (sources.every((path) => changedAt(path) < builtAt)) process.exit(0);
}

try {
  if (!Object.keys({ ...dependencies, ...devDependencies }).every(installed)) {
    // The flags undo what an enclosing `npm install -g` or `npm pack --dry-run` passes down.
    run("npm ci --include=dev --ignore-scripts --global=false --dry-run=false --prefix .");
  }
  rmSync("dist", { recursive: true, force: true });
  run("node node_modules/typescript/bin/tsc");
  run("node node_modules/typescript/bin/tsc -p tsconfig.browser.json");
  run("node scripts/kernels.mjs");
  run("node scripts/bundle.mjs");
  chmodSync("dist/cli/main.js", 0o755);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
