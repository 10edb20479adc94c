import { ContentError } from "../../base/errors.js";
import type { Profile } from "../../science/profiles/profile.js";
import type { Dataset } from "../containers/dataset.js";

/** A kind of NetCDF file that holds profiles. */
export interface ProfileFormat {
  name: string;
  recognises(dataset: Dataset): boolean;
  /** The file's name serves only for what its content does not say. For `everything`, see `InputFile`. */
  read(dataset: Dataset, fileName: string, everything: boolean): AsyncIterable<Profile>;
}

export const GIVE_KNOWN_FORMATS =
  "Give CDAAC, WEGC, AWS, ROM SAF, BUFR, GFZ or JPL profiles, or champclim tables (see docs/inputs.md)";

/** Occultations that could not be read, in a file whose others could. */
export interface UnreadPart {
  part: string;
  cause: string;
}

/** A whole file that holds something other than profiles. In a folder it is a stray, not a fault. */
export class NotProfiles extends ContentError {}

/** A stray that a user might well take for profiles, so that `inspect` says why it is not. */
export class LookAlike extends NotProfiles {}

/** Occultations that are not yet profiles. */
export class NeedsRetrieval extends ContentError {
  constructor(readonly holds: "excess phases" | "only bending angles") {
    super(`it holds ${holds}. Run champclim retrieve on it first`);
  }
}

export const onlyBending = (): Error => new NeedsRetrieval("only bending angles");
