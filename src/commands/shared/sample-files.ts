// The scratch files of pseudo-samples, one for each tile. Each goes as soon as all its samples have been used.
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { blame } from "../../base/errors.js";
import type { Scratch, ScratchPlace } from "../../io/scratch.js";
import type { Sampled } from "../../science/colocation/pseudo-samples.js";
import type { CornerSums } from "../../science/colocation/reference.js";
import { lowerBound } from "../../science/physics/interpolation.js";

export class SampleFiles {
  private made = 0;
  /** By path. */
  private readonly unused = new Map<string, number>();

  constructor(private readonly folder: Scratch) {}

  next(): Scratch {
    return { ...this.folder, path: join(this.folder.path, `samples-${this.made++}`) };
  }

  add(corners: readonly CornerSums[]): void {
    for (const piece of corners) this.count(piece, piece.targets.length);
  }

  async discard({ corners, first, count }: Sampled): Promise<void> {
    for (const piece of corners)
      this.count(piece, lowerBound(piece.targets, first) - lowerBound(piece.targets, first + count));
    for (const [path, unused] of this.unused) {
      if (unused > 0) continue;
      this.unused.delete(path);
      await rm(path).catch((error) => Promise.reject(blame(this.folder.out, error, "output")));
    }
  }

  private count({ ticket }: CornerSums, change: number): void {
    const { path } = ticket as ScratchPlace;
    this.unused.set(path, (this.unused.get(path) ?? 0) + change);
  }
}
