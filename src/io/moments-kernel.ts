// Running statistics in the workspace, where kernels/moments.ts adds to them.
import type { Room } from "../science/climatology/moments.js";
import { kernelsFor, takeBytes } from "./containers/workspace.js";

/** It serves within `inWorkspace`. */
export const WORKSPACE_ROOM: Room = {
  zeros(length) {
    const { buffer, byteOffset } = takeBytes(8 * (length + 1));
    // The kernel takes two values at a time.
    new Float64Array(buffer, byteOffset + 8 * length, 1).fill(Number.NaN);
    return new Float64Array(buffer, byteOffset, length).fill(0);
  },
  adderFor(arrays) {
    const kernels = arrays.every(kernelsFor) ? kernelsFor(arrays[0]) : undefined;
    if (!kernels) return undefined;
    const [count, means, squares, weights, squaredWeights] = arrays.map(({ byteOffset }) => byteOffset);
    return (first, { byteOffset, length }, weight) => {
      const at = 8 * first;
      if (!weights) kernels.addMoments(byteOffset, length, count + at, means + at, squares + at);
      else
        kernels.addWeightedMoments(
          byteOffset,
          length,
          count + at,
          means + at,
          squares + at,
          weights + at,
          squaredWeights + at,
          weight,
        );
    };
  },
};
