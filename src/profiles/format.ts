import type { Dataset } from "../containers/dataset.js";
import type { Profile } from "./profile.js";

/** A kind of NetCDF file that holds profiles. */
export interface ProfileFormat {
  name: string;
  recognises(dataset: Dataset): boolean;
  /** The file's name serves only for what its content does not say. For `everything`, see `InputFile`. */
  read(dataset: Dataset, fileName: string, everything: boolean): AsyncIterable<Profile>;
}

export const GIVE_KNOWN_FORMATS = "Give CDAAC atmPrf files, WEGC daily files or champclim tables";
