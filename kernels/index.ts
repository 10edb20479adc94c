export { adler32 } from "./adler";
export { copyShort, dropImpossible, isMonotonic, reverse32, swap16, swap32, unshuffle32 } from "./arrays";
export { addGroups, addWeighted, configure, takeChecksum, takeReached } from "./columns";
export { addCorners, configureCorners, convertCorner } from "./corners";
export { crc32 } from "./crc";
export { inflate, inflatedFrom, inflatedTo, startInflating } from "./inflate";
export { levelDry } from "./levels";
export { addMoments, addWeightedMoments } from "./moments";
export { skipValid, unpack, unpackColumn, unpackGrib16, unpackLevels } from "./unpack";

/** The first address beyond the kernels' own constants, on a cache line. */
export function firstFree(): usize {
  return (__heap_base + 63) & ~63;
}
