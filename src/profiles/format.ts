import { type Dataset, textAttribute, type Variable } from "../containers/dataset.js";
import { ContentError } from "../errors.js";
import type { Profile } from "./profile.js";

/** A kind of NetCDF file that holds profiles. */
export interface ProfileFormat {
  name: string;
  recognises(dataset: Dataset): boolean;
  /** The file's name serves only for what its content does not say. */
  read(dataset: Dataset, fileName: string): AsyncIterable<Profile>;
}

/** The variable `name`, which must lie along exactly these dimensions if any are given. */
export function requireVariable(dataset: Dataset, name: string, dimensions?: string[]): Variable {
  const variable = dataset.variables.get(name);
  if (!variable) throw new ContentError(`it has no variable ${name}`);
  if (dimensions && variable.dimensions.join() !== dimensions.join()) {
    throw new ContentError(`${name} lies along (${variable.dimensions.join(", ")}), not (${dimensions.join(", ")})`);
  }
  return variable;
}

export function isSimulated(dataset: Dataset): boolean {
  return /^(true|yes|1)\b/i.test(textAttribute(dataset, "simulated"));
}
