// The limits on what an archive may unpack to.
import { ContentError } from "../../../base/errors.js";

/** Real profiles expand up to 12 times, and deflate can reach 1,000 at each level of nesting. */
const MAX_RATIO = 200;
const ALWAYS_ALLOWED_BYTES = 64 * 2 ** 20;
/** A zip of daily tar.gz files of gzipped profiles is 3 deep. */
const MAX_DEPTH = 4;
/** What a member costs even if it is empty, which bounds their number. */
const MEMBER_COST_BYTES = 4096;

export function checkRatio(expandedBytes: number, storedBytes: number): void {
  if (expandedBytes <= ALWAYS_ALLOWED_BYTES + MAX_RATIO * storedBytes) return;
  throw new ContentError(`it expands to over ${MAX_RATIO} times its size. If you trust it, unpack it first`);
}

/** What one file on disk has been unpacked to so far, shared by all the archives nested in it. */
export class Expansion {
  constructor(
    private readonly storedBytes: number,
    private readonly depth = 0,
    private readonly spent = { bytes: 0 },
  ) {}

  /** For the members of an archive at this depth. */
  deeper(): Expansion {
    if (this.depth === MAX_DEPTH) throw new ContentError(`it lies within ${MAX_DEPTH} other archives. Unpack it first`);
    return new Expansion(this.storedBytes, this.depth + 1, this.spent);
  }

  check(further = 0): void {
    checkRatio(this.spent.bytes + further, this.storedBytes);
  }

  spend(bytes: number): void {
    this.spent.bytes += bytes;
    this.check();
  }

  /** Refuses a member by the size that it declares, before any of it is read. */
  admit(declaredBytes: number): void {
    this.spend(MEMBER_COST_BYTES);
    this.check(declaredBytes);
  }
}
