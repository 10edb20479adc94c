// A field summed up over regions, for the summary's table and the profiles below a section.
import { drawChart } from "../figures/chart.js";
import type { Field } from "../figures/field.js";
import { COLUMN_WIDTHS } from "../figures/look.js";
import type { Figure } from "../figures/svg.js";

export const REGIONS = [
  { name: "global", southDeg: -90, northDeg: 90 },
  { name: "north-polar", southDeg: 60, northDeg: 90 },
  { name: "north-mid", southDeg: 20, northDeg: 60 },
  { name: "tropics", southDeg: -20, northDeg: 20 },
  { name: "south-mid", southDeg: -60, northDeg: -20 },
  { name: "south-polar", southDeg: -90, northDeg: -60 },
];

/** Of the cells that have a value, each weighted by the area that its band shares with the region. */
export function regionalMean(
  field: Field,
  { southDeg, northDeg }: (typeof REGIONS)[number],
  levels: readonly number[],
  measure = (value: number): number => value,
): number {
  const { latitudeEdgesDeg: edges, axes } = field.product;
  const sine = (degrees: number): number => Math.sin((Math.min(Math.max(degrees, southDeg), northDeg) * Math.PI) / 180);
  let [sum, weights] = [0, 0];
  for (const row of axes.lat.keys()) {
    const weight = sine(edges[row + 1]) - sine(edges[row]);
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
      style: region.northDeg < 0 ? "dashed" : "line",
      thickness: 1.3,
    })),
  });
}
