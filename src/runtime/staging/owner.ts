// A staging folder's name says which process made it, so it has an owner from its first moment, even on a full disk.
import { createHash, randomBytes } from "node:crypto";
import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";

const NAME = /^\.champclim-staging-([0-9a-f]{16})-([1-9]\d*)-(\d+)-[0-9a-f]{8}$/;

/** `elsewhere`: on another host, in another container or before a restart, where its process cannot be seen. */
export type OwnerState = "running" | "dead" | "elsewhere";

function ifPossible(read: () => string): string {
  try {
    return read();
  } catch {
    return "";
  }
}

/** The same for processes that see each other's ids. */
function machine(): string {
  const boot = ifPossible(() => readFileSync("/proc/sys/kernel/random/boot_id", "latin1"));
  const namespace = ifPossible(() => readlinkSync("/proc/self/ns/pid"));
  return createHash("sha256").update([hostname(), boot, namespace].join()).digest("hex").slice(0, 16);
}

/** What Linux tells of a process. The start time sets it apart from a later one with the same id. */
function statusOf(pid: number): { ended: boolean; start?: string } {
  const line = ifPossible(() => readFileSync(`/proc/${pid}/stat`, "latin1"));
  const fields = line.slice(line.lastIndexOf(")") + 2).split(" ");
  return { ended: fields[0] === "Z", start: fields[19] };
}

export function newStagingName(): string {
  const owner = [machine(), process.pid, statusOf(process.pid).start ?? 0];
  return `.champclim-staging-${owner.join("-")}-${randomBytes(4).toString("hex")}`;
}

/** Undefined if this is not the name of a staging folder. */
export function ownerOf(name: string): OwnerState | undefined {
  const [, where, pid, start] = NAME.exec(name) ?? [];
  if (!where) return undefined;
  if (where !== machine()) return "elsewhere";
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ESRCH") return "dead";
  }
  const now = statusOf(Number(pid));
  return now.ended || (now.start ?? start) !== start ? "dead" : "running";
}
