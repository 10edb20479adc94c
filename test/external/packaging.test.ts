// These start from a clone, so they test what is committed.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { condaProgram, run } from "../support/external.js";
import { inRepository } from "../support/products.js";
import { scratch } from "../support/scratch.js";

function clone() {
  const folder = scratch("champclim");
  run("git", ["clone", "--quiet", inRepository(""), folder]);
  return folder;
}

function projectWith(source) {
  const cwd = scratch();
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ name: "user", private: true, type: "module" }));
  run("npm", ["install", source], { cwd });
  expect(run("npx", ["--no", "champclim", "demo"], { cwd }).stdout).toMatch(/Recovered on zonal-18/);
  return cwd;
}

const PROGRAM = `import { type BuildResult, build } from "champclim";
const input = "champclim-demo/simulated-input/profiles/2003.200";
const result: BuildResult = await build({ profiles: input, period: "months", product: "core", out: "own" });
const name: string = result.reports[0].period.name;
console.log(name);
// @ts-expect-error: profiles are required.
export const incomplete = () => build({ period: "months" });
`;

test("on the newest long-term Node, npm run demo works alone on a fresh clone, and leaves it clean", () => {
  const cwd = clone();
  const env = { ...process.env, PATH: dirname(condaProgram("node")) + delimiter + process.env.PATH };
  expect(run("node", ["--version"], { env }).stdout).toMatch(/^v26\./);
  // Node warns in this form of what it has deprecated, and so does the guard of the fast way into zlib.
  expect(run("npm", ["run", "demo"], { cwd, env }).stderr).not.toMatch(/\(node:\d+\)/);
  expect(existsSync(join(cwd, "champclim-demo", "champclim_zonal-18_JJA2003.nc"))).toBe(true);
  expect(run("git", ["status", "--porcelain"], { cwd }).stdout).toBe("");
});

test("installed from a tarball, the demo runs and a strictly typed program builds with a recipe", () => {
  const source = clone();
  run("npm", ["pack"], { cwd: source });
  const cwd = projectWith(
    join(
      source,
      readdirSync(source).find((name) => name.endsWith(".tgz")),
    ),
  );
  writeFileSync(join(cwd, "program.ts"), PROGRAM);
  run(
    process.execPath,
    [inRepository("node_modules/typescript/bin/tsc"), "--strict", "--module", "nodenext", "program.ts"],
    { cwd },
  );
  expect(run(process.execPath, ["program.js"], { cwd }).stdout).toBe("2003-07\n");
});

test("installed from git, the demo runs", () => {
  const cwd = projectWith(`git+${pathToFileURL(clone())}`);
  expect(existsSync(join(cwd, "node_modules", "champclim", "products", "general-user.json"))).toBe(true);
});

test("the README names the oldest Node that package.json allows, and CITATION.cff its version", () => {
  const text = (name) => readFileSync(inRepository(name), "utf8");
  const { engines, version } = JSON.parse(text("package.json"));
  expect(text("README.md")).toContain(`${engines.node.replace(">=", "")} or later`);
  expect(text("CITATION.cff")).toContain(`\nversion: ${version}\n`);
});
