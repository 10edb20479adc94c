// The files that a retrieval reads, and the checks that its table will replace none of them.
import { resolve, sep } from "node:path";
import { type LocalInputs, localInputs } from "../fetch/local-inputs.js";
import { findFiles, type SizedFile } from "../shared/inputs.js";
import { checkReplaceable } from "../shared/replaceable.js";
import { checkTableTarget } from "../shared/write-table.js";
import { isInParts, type RetrieveOptions } from "./options.js";

export interface RetrieveInputs {
  files: SizedFile[];
  local: LocalInputs<"files" | "reference">;
  partsFolder: string;
}

/** Downloads what sources name. */
export async function findInputs(options: RetrieveOptions): Promise<RetrieveInputs> {
  const { out } = options;
  const partsFolder = `${out}.parts`;
  checkTableTarget(out);
  const local = await localInputs(
    { ...options, settled: options.part !== undefined },
    {
      roles: { files: "profiles", reference: "fields" },
      dates: options.period,
      periodIsForSources: true,
      contents: ["phase", "dry"],
      bending: true,
      fieldNames: options.fieldNames,
    },
  );
  const { files: inputs, reference } = local.paths;
  // Our own tables hold bending angles, so those of an earlier run would be taken for input.
  const files = (await findFiles(inputs)).filter(({ path }) => !resolve(path).startsWith(resolve(partsFolder) + sep));
  const others = [options.background ?? [], reference].flat();
  checkTableTarget(out, [...files, ...others.map((path) => ({ path }))]);
  // Parts are made long before their table is written.
  if (isInParts(options)) await checkReplaceable(out, "table");
  return { files, local, partsFolder };
}
