import { expect, test } from "vitest";
import { shareOfCores } from "../../../src/runtime/threads/share.js";

const V2 = { "/proc/self/cgroup": "0::/pods/a\n", "/sys/fs/cgroup/pods/a/cpu.max": "max 100000\n" };
const v1 = (quota) => ({
  "/proc/self/cgroup": "5:cpuset:/other\n4:cpu,cpuacct:/docker/a\n",
  "/sys/fs/cgroup/cpu/cpu.cfs_quota_us": `${quota}\n`,
  "/sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
});

test.each([
  ["no limit", {}, {}, 64],
  ["Slurm without binding", { SLURM_CPUS_PER_TASK: "1", SLURM_CPUS_ON_NODE: "2" }, {}, 1],
  ["Grid Engine", { NSLOTS: "8" }, {}, 8],
  ["a grant of more than there is, or of nonsense", { NCPUS: "128", NSLOTS: "", PBS_NUM_PPN: "many" }, {}, 64],
  ["control groups 2 without a quota", {}, V2, 64],
  ["a quota on a parent group", {}, { ...V2, "/sys/fs/cgroup/pods/cpu.max": "250000 100000\n" }, 3],
  ["control groups 1 without a quota", {}, v1(-1), 64],
  ["half a core in a container", {}, v1(50_000), 1],
])("the share of 64 cores under %s", (_, environment, files, cores) => {
  expect(shareOfCores(64, environment, (path) => files[path] ?? "")).toBe(cores);
});
