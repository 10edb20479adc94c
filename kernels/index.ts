export { dropImpossible, reverse32, swap16, swap32, unpack, unshuffle32 } from "./arrays";
export { addGroups, addWeighted, configure, takeChecksum, takeReached } from "./columns";
