// These start from a clone, so they test what is committed.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { condaProgram, python, run } from "../support/external.js";
import { codeOf } from "../support/manual.js";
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

test("on the newest long-term Node, the tutorial runs as written on a fresh clone, and leaves it clean", () => {
  const cwd = clone();
  const env = { ...process.env, PATH: dirname(condaProgram("node")) + delimiter + process.env.PATH };
  expect(run("node", ["--version"], { env }).stdout).toMatch(/^v26\./);
  const { stdout, stderr } = run("sh", ["-ec", codeOf("docs/tutorial.md", "sh")], { cwd, env });
  // Node warns in this form of what it has deprecated, and so does the guard of the fast way into zlib.
  expect(stderr).not.toMatch(/\(node:\d+\)/);
  expect(stdout).toContain(codeOf("docs/tutorial.md", "text"));
  expect(readFileSync(join(cwd, "champclim-demo", "july.png"), "latin1")).toMatch(/^\x89PNG/);

  // The README's lines open that demo. Its corrected mean differs from the reference by the planted 0.5 K.
  const planted = "print(float((mean - product.dry_temperature_reference).mean()))";
  const opened = python(["-c", codeOf("README.md", "python") + planted], {
    cwd,
    env: { ...process.env, MPLBACKEND: "Agg" },
  });
  expect(Number(opened.stdout)).toBeCloseTo(0.5, 1);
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
