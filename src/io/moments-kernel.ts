// Running statistics in the workspace, where kernels/moments.ts adds to them.
import type { Room } from "../science/climatology/moments.js";
import { kernelsFor, takeDoubles } from "./containers/workspace.js";

/** It serves within `inWorkspace`. */
export const WORKSPACE_ROOM: Room = {
  zeros(length) {
    // The kernel takes two values at a time, so NaN follows the last.
    return takeDoubles(length + 1)
      .fill(Number.NaN, length)
      .subarray(0, length)
      .fill(0);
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
