import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkOptions } from "../../src/base/option-names.js";
import { BUILD_OPTIONS } from "../../src/commands/build/options.js";
import { inRepository } from "../support/products.js";
import { csvTable } from "../support/profiles.js";
import { scratch } from "../support/scratch.js";

const library = await import("../../dist/index.js");
const CALLS = [
  ...["atlas", "build", "compare", "demo", "evaluate", "ingest", "merge", "plot", "retrieve", "serve", "simulate"],
  ...["site", "studyCase", "studyEnsemble", "studySampling", "trends", "validate"],
];

test.each([
  ["grid", "grids"],
  ["references", "reference"],
  ["refrence", "reference"],
  ["peroid", "period"],
  ["min_count", "minCount"],
  ["noExternalQc", "externalQc"],
  ["externalQC", "externalQc"],
])("%s is refused, naming %s", (given, meant) => {
  expect(() => checkOptions("build", { [given]: 1 }, BUILD_OPTIONS)).toThrow(`"${given}". Did you mean "${meant}"?`);
});

test("any other option is warned of, as is a near miss beside the right one", () => {
  const warnings = [];
  const options = { colour: 1, grid: 1, grids: [], formt: undefined, onWarning: (text) => warnings.push(text) };
  checkOptions("build", options, BUILD_OPTIONS);
  expect(warnings).toEqual(["colour", "grid"].map((key) => `build has no option "${key}", and ignores it.`));
});

test.each(CALLS)("%s checks its options, and does not start once aborted", async (name) => {
  await expect(library[name]({ singal: 1 })).rejects.toMatchObject({
    kind: "usage",
    message: `${name} has no option "singal". Did you mean "signal"?`,
  });
  await expect(library[name]({ signal: AbortSignal.abort("no") })).rejects.toBe("no");
});

const profiles = csvTable([{}]);
const products = inRepository("test/stored/v1/champclim_grid_2003-07.nc");

test.each([
  ["build", /^Writing/, (out) => ({ profiles, period: "2003-07", out })],
  ["ingest", /^Reading/, (out) => ({ profiles, out: join(out, "table.csv") })],
  ["site", /^Writing/, (out) => ({ products, out })],
  ["atlas", /^Writing/, (out) => ({ products, out })],
  ["simulate", /./, (out) => ({ events: 1, out })],
])("%s, aborted at work, rejects with the reason and leaves nothing", async (name, stage, optionsFor) => {
  const [out, controller, reason] = [scratch(), new AbortController(), new Error("enough")];
  const onProgress = (progress) => stage.test(progress.stage) && controller.abort(reason);
  await expect(library[name]({ ...optionsFor(out), jobs: 1, signal: controller.signal, onProgress })).rejects.toBe(
    reason,
  );
  expect(readdirSync(out)).toEqual([]);
});
