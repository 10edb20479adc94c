export const STYLES = ["contours", "cells"] as const;

export type Style = (typeof STYLES)[number];

/** What the user may choose of a colour scale. The rest is fitted to the data. */
export interface ScaleChoice {
  /** The two ends, in the variable's unit. */
  range?: readonly [number, number];
  /** The number of steps, or their edges in ascending order. */
  levels?: number | readonly number[];
}

/** A journal's columns of 89 and 183 mm, in CSS pixels. Figures are drawn at their true size. */
export const COLUMN_WIDTHS = { single: 336, double: 692 };

export const POLES = ["north", "south"] as const;

export type Pole = (typeof POLES)[number];

/** The variable that sections draw as a line, where the product has it. */
export const TROPOPAUSE = "lapse_rate_tropopause_altitude";
