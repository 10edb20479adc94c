// What both users of kernels/inflate.ts share. Its faults have zlib's words, so a message does not depend on the way taken.
import { isMachineFault } from "../../../base/errors.js";
import type { Kernels } from "../workspace.js";

/** The kernel may read and write so far past its limits. */
export const OVERRUN_BYTES = 1024;

export const UNEXPECTED_END = "unexpected end of file";

const [ENDED, PAUSED] = [0, 1];
/** In the order of the kernel's outcomes after those two. */
const FAULTS = [
  "invalid block type",
  "invalid stored block lengths",
  "too many length or distance symbols",
  "invalid code lengths set",
  "invalid bit length repeat",
  "invalid code -- missing end-of-block",
  "invalid literal/lengths set",
  "invalid distances set",
  "invalid literal/length code",
  "invalid distance code",
  "invalid distance too far back",
];

/** Whether the stream has ended. Whatever the kernel made of bytes beyond `inEnd` means that it is cut short. */
export function hasEnded(kernels: Kernels, outcome: number, inEnd: number): boolean {
  if (kernels.inflatedFrom() > inEnd) throw new Error(UNEXPECTED_END);
  if (outcome > PAUSED) throw new Error(FAULTS[outcome - PAUSED - 1]);
  return outcome === ENDED;
}

/** The kernel, zlib and yauzl throw plain errors for what they find in the bytes. A `TypeError` or a trap is our own fault. */
export function isStreamFault(error: unknown): error is Error {
  return error instanceof Error && error.name === "Error" && !isMachineFault(error);
}
