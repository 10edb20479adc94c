// The figure of one quantity in a comparison: its difference before and after the correction, the uncertainty, and the spread of several runs.
import type { Product, ProductField } from "../../science/climatology/product.js";
import { inCore } from "../../science/trends/difference.js";
import { cellOf } from "./axes.js";
import type { ColourScale } from "./colours.js";
import { type Field, fieldOf, optionalField } from "./field.js";
import { mapOf, meridianOf, sectionOf } from "./field-figures.js";
import { COLUMN_WIDTHS } from "./look.js";
import type { Coastlines } from "./map.js";
import { drawPanels } from "./panels.js";
import { scaleFor } from "./scales.js";
import type { Figure } from "./svg.js";

/** Sections of zonal means, or else maps in the middle of the core region. */
export function comparisonOf(product: Product, quantity: string, coastlines: () => Coastlines): Figure {
  const form = product.fields.has(`${quantity}_difference_relative`) ? "_relative" : "";
  const [difference, uncertainty] = ["", "_uncertainty"].map((ending) =>
    fieldOf(product, `${quantity}_difference${ending}${form}`),
  );
  const uncorrected = optionalField(product, `${quantity}_uncorrected_difference${form}`);
  const spread = optionalField(product, `${quantity}_difference_stddev${form}`);
  const core = inCore(product, product.fields.get(difference.name) as ProductField);
  // The lower troposphere would take up a scale that was fitted to everything.
  const fitted = ({ name, units, values }: Field): ColourScale =>
    scaleFor(
      name,
      units,
      values.filter((_, cell) => core(cell)),
    );
  const draw = (field: Field, scale: ColourScale): Figure => {
    const { vertical, lons } = field;
    const level = vertical ? Math.max(0, cellOf(vertical.edges, vertical.dimension === "plev" ? 5000 : 20_000)) : 0;
    const view = { width: COLUMN_WIDTHS.double / 2, scale, level };
    return lons ? mapOf(field, coastlines(), view) : vertical ? sectionOf(field, view) : meridianOf(field, view);
  };
  const shared = fitted(uncorrected ?? difference);
  const panels = [
    ...(uncorrected ? [draw(uncorrected, shared)] : []),
    draw(difference, shared),
    draw(uncertainty, fitted(uncertainty)),
    ...(spread ? [draw(spread, fitted(spread))] : []),
  ];
  return drawPanels(panels, {
    columns: 2,
    title: String(product.attributes.compared),
    subtitle: uncorrected
      ? "Before and after the correction for sampling"
      : "Measured means, not corrected for sampling",
  });
}
