// Levelling by kernels/levels.ts, for profiles that were read into the workspace.
import { valueAtLevel } from "../../science/physics/interpolation.js";
import { QUANTITIES } from "../../science/physics/quantities.js";
import type { DryFiller } from "../../science/profiles/levelled.js";
import { addressOf, type Kernels, kernelsFor, spareAddress } from "../containers/workspace.js";

export function fillerByKernel(levelsM: readonly number[]): DryFiller {
  const levels = new Float64Array(levelsM);
  const width = QUANTITIES.length * levels.length;
  let room: Float64Array = new Float64Array(0);
  let roomAt = 0;
  let filled = room;
  let owner: Kernels | undefined;
  return (row, { altitudeM, values }, ceilingM) => {
    const kernels = values.every(kernelsFor) ? kernelsFor(altitudeM) : undefined;
    const rowAt = spareAddress(8 * (width + levels.length));
    if (!kernels || rowAt === undefined) return false;
    if (owner !== kernels || roomAt !== rowAt) {
      [owner, roomAt] = [kernels, rowAt];
      room = new Float64Array(kernels.memory.buffer, rowAt, width + levels.length);
      filled = room.subarray(0, width);
    }
    room.set(levels, width);
    const leavesSome = kernels.levelDry(
      addressOf(altitudeM),
      addressOf(values[0]),
      addressOf(values[1]),
      addressOf(values[2]),
      altitudeM.length,
      rowAt + 8 * width,
      levels.length,
      ceilingM,
      rowAt,
    );
    row.set(filled);
    for (let i = 0; leavesSome && i < width; i++) {
      if (row[i] !== Number.POSITIVE_INFINITY) continue;
      const q = Math.floor(i / levels.length);
      row[i] = valueAtLevel(altitudeM, values[q], levels[i % levels.length], QUANTITIES[q].logarithmic);
    }
    return true;
  };
}
