// The scratch files of levelled profiles go while later dekads are binned, since freeing gigabytes takes a while.
import { unlink } from "node:fs/promises";
import { dayOf } from "../../science/climatology/dekads.js";
import type { Stored } from "../shared/level-store.js";

export class SpentFiles {
  /** Each path with the last day that it holds, the latest first. */
  private readonly left: [string, number][];
  /** When those that were given up are gone. One that cannot be removed goes with the scratch folder. */
  gone: Promise<void> = Promise.resolve();

  constructor({ runs }: Stored) {
    const lastDays = new Map<string, number>();
    for (const { path, day } of runs) lastDays.set(path, Math.max(day, lastDays.get(path) ?? day));
    this.left = [...lastDays].sort(([, a], [, b]) => b - a);
  }

  /** Nothing before this time will be checked or binned any more. The day before may hold a copy or a half of a later profile. */
  upTo(timeMs: number): void {
    const { left } = this;
    while (left.length > 0 && left[left.length - 1][1] < dayOf(timeMs) - 1) {
      const [path] = left.pop() as [string, number];
      // One at a time, since Node has few threads for such calls, and the digest needs one.
      this.gone = this.gone.then(() => unlink(path)).catch(() => {});
    }
  }
}
