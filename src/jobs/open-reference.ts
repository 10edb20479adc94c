import { fileError } from "../errors.js";
import type { Period } from "../physics/period.js";
import { DAY_MS } from "../physics/time.js";
import { assembleCatalogue, type Catalogue } from "../reference/catalogue.js";
import type { ReferenceChoice } from "../reference/choice.js";
import { counted, someOf } from "../words.js";
import type { BuildSettings } from "./build-settings.js";
import { findFiles } from "./inputs.js";
import { collect, type Inputs } from "./options.js";
import type { Pool } from "./pool.js";

const MIN_COVERAGE = 0.9;

/** Reads the coordinates of all reference files, and none of their values. */
export async function openReference(inputs: Inputs, pool: Pool, _choice: ReferenceChoice = {}): Promise<Catalogue> {
  const files = await findFiles(inputs);
  const fields = await collect(pool.inOrder(files, (file) => pool.run("findFields", file)));
  if (fields.flat().length === 0) {
    throw fileError(
      inputs,
      "there are no model fields here. Give NetCDF files with temperature and geopotential on pressure levels",
    );
  }
  const catalogue = assembleCatalogue(fields.flat());
  const strays = files.filter((_, i) => fields[i].length === 0).map(({ path }) => path);
  if (strays.length > 0)
    catalogue.warnings.push(`Passed over ${counted(strays.length, "file")} without model fields: ${someOf(strays)}.`);
  if (catalogue.timeline.stepMs > DAY_MS && !catalogue.steps[0].bounds) {
    catalogue.warnings.push(
      "The reference's steps are days apart and have no time bounds, so each profile is paired with the nearest time stamp. " +
        "For monthly means stamped on the 1st, that is the next month from the 16th on: add bounds, as cdo settbounds,month does.",
    );
  }
  return catalogue;
}

/** Rounded down, so that 89.99 % does not read as the 90 % that it missed. */
export function percentOf(coverage: number): string {
  return `${Math.floor(1000 * coverage + 1e-9) / 10} %`;
}

/** Refuses a reference that covers too little of a period. `coverage` may discount steps that proved to be empty. */
export function checkCoverage(
  catalogue: Catalogue,
  period: Period,
  settings: Pick<BuildSettings, "period" | "allowPartialReference">,
  coverage = catalogue.timeline.coverage(period),
): void {
  // Among several periods, one that is not covered at all can be left out. A single one cannot.
  const allowable = coverage > 0 || typeof settings.period === "string";
  if (coverage >= MIN_COVERAGE || (allowable && settings.allowPartialReference)) return;
  const { timeline, files } = catalogue;
  const empty = coverage < timeline.coverage(period) ? ", but some of its steps hold no values" : "";
  const extent = coverage > 0 ? `only ${percentOf(coverage)}` : "none";
  throw fileError(
    files,
    `the reference covers ${extent} of ${period.name}; its dates are ${timeline.describe()}${empty}. ` +
      `Give fields for the whole period${allowable ? ", or pass --allow-partial-reference" : ""}`,
  );
}
