// A field summed up over regions, for the summary's table and the profiles below a section.
import { bandShares, REGIONS as STANDARD, type Stretch } from "../../science/trends/regions.js";
import { drawChart } from "../figures/chart.js";
import type { Field } from "../figures/field.js";
import { COLUMN_WIDTHS } from "../figures/look.js";
import type { Figure } from "../figures/svg.js";

/** The globe, and then from north to south. */
export const REGIONS = [STANDARD[0], ...STANDARD.slice(1).sort((a, b) => b.from - a.from)];

/** Of the cells that have a value, each weighted by the area that its band shares with the region. */
export function regionalMean(
  field: Field,
  region: Stretch,
  levels: readonly number[],
  measure = (value: number): number => value,
): number {
  let [sum, weights] = [0, 0];
  for (const [row, weight] of bandShares(field.product.latitudeEdgesDeg, region).entries()) {
    for (const level of levels) {
      for (const column of (field.lons ?? [0]).keys()) {
        const value = measure(field.at({ level, row, column }));
        if (!Number.isNaN(value)) [sum, weights] = [sum + weight * value, weights + weight];
      }
    }
  }
  return sum / weights;
}

export function regionalProfiles(field: Field, captions: { title: string; subtitle: string }): Figure {
  const { vertical, unit } = field;
  if (!vertical) throw new RangeError(`${field.name} has no vertical axis`);
  return drawChart({
    ...captions,
    width: COLUMN_WIDTHS.double,
    plotHeight: 290,
    x: { label: unit },
    y: vertical.axis,
    rules: { x: [0] },
    series: REGIONS.slice(1).map((region) => ({
      label: region.name,
      x: vertical.levels.map((_, level) => regionalMean(field, region, [level])),
      y: vertical.levels,
      style: region.to < 0 ? "dashed" : "line",
      thickness: 1.3,
    })),
  });
}
