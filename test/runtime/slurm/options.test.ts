import { expect, test } from "vitest";
import { checkEngine, readSbatchOptions } from "../../../src/runtime/slurm/options.js";
import { ranges } from "../../../src/runtime/slurm/scripts.js";

test("sbatch options are taken as people write them", () => {
  expect(readSbatchOptions(["--time 1:00:00", "-p short", "--comment=a b", "--exclusive", "--array=%8"])).toEqual({
    options: ["--time=1:00:00", "-pshort", "--comment=a b", "--exclusive"],
    throttle: "%8",
  });
});

test.each([
  [{ sbatch: ["--mem=1G"] }, /Add --engine slurm/],
  [{ wait: false }, /--no-wait is for a cluster/],
  [{ engine: "pbs" }, /Use local or slurm/],
  [{ parts: 0 }, /whole number/],
  [{ engine: "slurm", sbatch: ["time=1"] }, /one option of sbatch each time/],
  [{ engine: "slurm", sbatch: ["--time=1 --mem=1G"] }, /one option of sbatch each time/],
  [{ engine: "slurm", sbatch: ["--array=1-3"] }, /cannot be passed on/],
])("%j is refused", (options, message) => expect(() => checkEngine(options)).toThrow(message));

test("part numbers are written as Slurm's ranges", () => expect(ranges([10, 2, 1, 3, 7, 9])).toBe("1-3,7,9-10"));
