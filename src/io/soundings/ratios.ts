import { ContentError } from "../../base/errors.js";
import { textAttribute, type Variable } from "../containers/dataset.js";
import type { Conversion } from "../containers/packing.js";

const SCALES: [RegExp, number][] = [
  [/^(1|pp[vw]|mol\/mol|molmol-1|kg\/kg|kgkg-1|g\/g)$/, 1],
  [/^(%|percent)$/, 0.01],
  [/^(g\/kg|gkg-1)$/, 1e-3],
  [/^(ppm[vw]?|1e-0?6|[uµ]g\/g|mg\/kg)$/, 1e-6],
  [/^(ppb[vw]?|1e-0?9)$/, 1e-9],
];

/** From the units of a relative humidity or a mixing ratio to a plain fraction. Empty units mean one already. */
export function toFraction(variable: Variable): Conversion {
  const units = textAttribute(variable, "units");
  const spelling = units.toLowerCase().replace(/[\s*^]/g, "") || "1";
  const scale = SCALES.find(([pattern]) => pattern.test(spelling))?.[1];
  if (scale) return { scale, offset: 0 };
  throw new ContentError(`${variable.name} is in "${units}", which is not a ratio. Correct its units attribute`);
}
