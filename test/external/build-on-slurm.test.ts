import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { build } from "../../dist/index.js";
import { contentsOf, inRepository } from "../support/products.js";
import { scratch } from "../support/scratch.js";
import { startSlurm, until } from "../support/slurm.js";
import { splitSeason } from "../support/split-season.js";

process.env.SOURCE_DATE_EPOCH = "1000000000";
const slurm = await startSlurm({ cpus: 1 });
afterAll(() => slurm.stop());

test("a build on Slurm with one task killed, and then resumed, equals the local build", async () => {
  const { profiles, reference } = await splitSeason();
  const out = scratch("it's 100% $out");
  const parts = join(out, "champclim_2003-07_3-parts");
  const submit = async () => {
    const args = [
      "build",
      profiles,
      "--reference",
      reference,
      "--period",
      "2003-07",
      "--format",
      "zarr",
      "--out",
      out,
      "--engine",
      "slurm",
      "--sbatch=--time=10",
    ];
    const child = spawn(process.execPath, [inRepository("dist/cli/main.js"), ...args], { env: slurm.env });
    let text = "";
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (data) => {
        text += data;
      });
    const [status] = await once(child, "close");
    return { status, text };
  };

  const first = submit();
  const jobs = join(parts, "slurm", "jobs.json");
  const [{ id }] = JSON.parse(await until(() => existsSync(jobs) && readFileSync(jobs, "utf8"), "the jobs"));
  await until(() => slurm.run("squeue", "-h", "-t", "RUNNING", "-o", "%i") === `${id}_2`, "task 2 to run");
  slurm.run("scancel", "--signal=KILL", "--full", `${id}_2`);
  expect(await first).toEqual({ status: 1, text: expect.stringMatching(/part 2\b/i) });
  expect(readdirSync(out)).toEqual([basename(parts)]);

  const { status, text } = await submit();
  expect([status, text]).toEqual([
    0,
    expect.stringMatching(/Parts made: 2\/3\nParts kept, as they are up to date: 1\/3.*3\/3\n2003-07: 217 of/),
  ]);
  const local = await build({ profiles, reference, period: "2003-07", formats: ["zarr"], out: scratch() });
  expect(contentsOf(local.files.map((file) => join(out, basename(file))))).toEqual(contentsOf(local.files));
});
