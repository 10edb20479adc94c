// Levelling by kernels/levels.ts, for profiles that were read into the workspace.
import { valueAtLevel } from "../../science/physics/interpolation.js";
import { QUANTITIES } from "../../science/physics/quantities.js";
import type { DryFiller } from "../../science/profiles/levelled.js";
import { kernelsFor, spareBytes } from "../containers/workspace.js";

export function fillerByKernel(levelsM: readonly number[]): DryFiller {
  const levels = new Float64Array(levelsM);
  const width = QUANTITIES.length * levels.length;
  return (row, { altitudeM, values }, ceilingM) => {
    const kernels = values.every(kernelsFor) ? kernelsFor(altitudeM) : undefined;
    const room = kernels && spareBytes(8 * (width + levels.length));
    if (!room) return false;
    const [rowAt, levelsAt] = [room.byteOffset, room.byteOffset + 8 * width];
    new Float64Array(room.buffer, levelsAt, levels.length).set(levels);
    const leavesSome = kernels.levelDry(
      altitudeM.byteOffset,
      values[0].byteOffset,
      values[1].byteOffset,
      values[2].byteOffset,
      altitudeM.length,
      levelsAt,
      levels.length,
      ceilingM,
      rowAt,
    );
    row.set(new Float64Array(room.buffer, rowAt, width));
    for (let i = 0; leavesSome && i < width; i++) {
      if (row[i] !== Number.POSITIVE_INFINITY) continue;
      const q = Math.floor(i / levels.length);
      row[i] = valueAtLevel(altitudeM, values[q], levels[i % levels.length], QUANTITIES[q].logarithmic);
    }
    return true;
  };
}
