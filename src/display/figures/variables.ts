// Several variables of a product at one place, as one figure.
import { figureAt } from "./choose.js";
import type { Field } from "./field.js";
import type { View } from "./field-figures.js";
import { COLUMN_WIDTHS, type ScaleChoice } from "./look.js";
import type { Coastlines } from "./map.js";
import { drawPanels } from "./panels.js";
import type { Place } from "./place.js";
import { kindOf, scaleFor } from "./scales.js";
import type { Figure } from "./svg.js";

/** Variables of one kind and unit are there to be compared, so they share a scale. */
export function drawVariables(
  fields: Field[],
  place: Place,
  coastlines: () => Coastlines,
  look: View,
  choice: ScaleChoice,
): Figure {
  const width = look.width ?? (fields.length > 1 ? COLUMN_WIDTHS.double / 2 : undefined);
  const groupOf = ({ name, unit }: Field): string => `${kindOf(name)} ${unit}`;
  const shown = new Map<Field, ArrayLike<number>>();
  const draw = (field: Field): Figure => {
    const scale: View["scale"] = (values) => {
      shown.set(field, values);
      const group = fields.filter((other) => groupOf(other) === groupOf(field));
      return scaleFor(
        group[0].name,
        field.units,
        group.flatMap((other) => Array.from(shown.get(other) ?? [])),
        choice,
      );
    };
    return figureAt(field, place, coastlines, { ...look, width, scale });
  };
  if (fields.length === 1) return draw(fields[0]);
  // The first round finds out which values each panel shows.
  fields.forEach(draw);
  return drawPanels(fields.map(draw), { columns: 2 });
}
