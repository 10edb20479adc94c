export { adler32 } from "./adler";
export { dropImpossible, isMonotonic, reverse32, swap16, swap32, touch, unpack, unshuffle32 } from "./arrays";
export { addGroups, addWeighted, configure, takeChecksum, takeReached } from "./columns";
export { inflate, inflatedFrom, inflatedTo, startInflating } from "./inflate";

/** The first address beyond the kernels' own constants, on a cache line. */
export function firstFree(): usize {
  return (__heap_base + 63) & ~63;
}
