// This process's share of the machine, as a container, a scheduler or `ulimit` sets it. Only Linux tells.
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { posix } from "node:path";

/** Of Slurm, Grid Engine, PBS Pro, Torque and LSF. They grant these cores without always binding a job to them. */
const GRANTED_CORES = [
  "SLURM_CPUS_PER_TASK",
  "SLURM_CPUS_ON_NODE",
  "NSLOTS",
  "NCPUS",
  "PBS_NUM_PPN",
  "LSB_DJOB_NUMPROC",
];

/** Without this option of Node's, V8 reserves 10 GB of addresses around each memory of WebAssembly. */
export const SMALL_WASM_FLAG = "--disable-wasm-trap-handler";

/** One of the kernel's own files, or empty on a system that has no such. */
export function systemText(path: string): string {
  try {
    return readFileSync(path, "latin1");
  } catch {
    return "";
  }
}

/** The quotas of processor time, in cores, on this process's control groups (version 1 or 2) and those above them. */
function quotas(read: (path: string) => string): number[] {
  return [...read("/proc/self/cgroup").matchAll(/^\d+:(|(?:.*,)?cpu(?:,.*)?):(\/.*)$/gm)].flatMap(([, v1, group]) => {
    const names = group.split("/");
    return names.map((_, depth) => {
      const folder = posix.join("/sys/fs/cgroup", v1 && "cpu", ...names.slice(0, depth + 1));
      const [quota, period] = v1
        ? [read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)]
        : read(`${folder}/cpu.max`).split(" ");
      return Number(quota) / Number(period);
    });
  });
}

export function shareOfCores(cores = availableParallelism(), environment = process.env, read = systemText): number {
  const limits = [...GRANTED_CORES.map((name) => Number(environment[name])), ...quotas(read)];
  return Math.ceil(Math.min(cores, ...limits.filter((limit) => limit > 0)));
}

/** What `ulimit -v` leaves of the address space. It is infinite where there is no limit. */
export function freeAddressBytes(): number {
  const limit = /^Max address space +(\d+)/m.exec(systemText("/proc/self/limits"))?.[1];
  if (!limit) return Number.POSITIVE_INFINITY;
  return Number(limit) - 1024 * Number(/^VmSize:\s*(\d+)/m.exec(systemText("/proc/self/status"))?.[1] ?? 0);
}

/** Whether a limit on addresses may leave no room for WebAssembly as this Node was started. */
export function wasmIsCramped(): boolean {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(" ");
  return !flags.includes(SMALL_WASM_FLAG) && Number.isFinite(freeAddressBytes());
}
