// The row of numbers that stands for one profile or one model column: every wanted quantity on every wanted level.
import { type GriddedName, griddedQuantity, type VerticalAxis } from "../physics/gridded-quantities.js";
import { QUANTITIES } from "../physics/quantities.js";
import type { Grid } from "./grid.js";

/** One quantity on one axis. */
export interface Channel {
  quantity: GriddedName;
  axis: VerticalAxis;
  /** From the lowest up: metres, or hPa. A quantity without an axis has the single level 0. */
  levels: number[];
}

export interface PlacedChannel extends Channel {
  offset: number;
}

/** It starts with `QUANTITIES` on `levelsM`, and ends with the bending angle if it has one. */
export interface Layout {
  levelsM: number[];
  channels: PlacedChannel[];
  width: number;
}

export function hasExtras(layout: Layout): boolean {
  return layout.channels.length > QUANTITIES.length;
}

/** The channels in which a grid holds some quantities. Those that cannot lie on its vertical axis are left out. */
export function channelsOn(grid: Grid, quantities: readonly GriddedName[]): Channel[] {
  return quantities.flatMap((quantity): Channel[] => {
    const { axes } = griddedQuantity(quantity);
    if (axes.includes("none")) return [{ quantity, axis: "none", levels: [0] }];
    if (grid.pressuresHPa) return axes.includes("plev") ? [{ quantity, axis: "plev", levels: grid.pressuresHPa }] : [];
    return axes.filter((axis) => axis !== "plev").map((axis) => ({ quantity, axis, levels: grid.levelsM }));
  });
}

function upwards(axis: VerticalAxis, channels: readonly Pick<Channel, "levels">[]): number[] {
  return [...new Set(channels.flatMap(({ levels }) => levels))].sort((a, b) => (axis === "plev" ? b - a : a - b));
}

/** The layout that holds `QUANTITIES` on some altitudes, and all that is wanted besides. */
export function layoutOf(altitudesM: readonly number[], wanted: readonly Channel[] = []): Layout {
  const isCore = ({ quantity, axis }: Channel): boolean =>
    axis === "altitude" && QUANTITIES.some(({ name }) => name === quantity);
  const levelsM = upwards("altitude", [{ levels: [...altitudesM] }, ...wanted.filter(isCore)]);
  const channels = QUANTITIES.map(({ name }): Channel => ({ quantity: name, axis: "altitude", levels: levelsM }));
  const bendingLast = wanted.toSorted(
    (a, b) => Number(a.axis === "impact_altitude") - Number(b.axis === "impact_altitude"),
  );
  for (const { quantity, axis } of bendingLast) {
    const isSame = (other: Channel): boolean => other.quantity === quantity && other.axis === axis;
    if (!channels.some(isSame)) channels.push({ quantity, axis, levels: upwards(axis, wanted.filter(isSame)) });
  }
  let width = 0;
  const placed = channels.map((channel) => {
    width += channel.levels.length;
    return { ...channel, offset: width - channel.levels.length };
  });
  return { levelsM, channels: placed, width };
}

/** Where in the layout's row each level of some channels lies. */
export function cellsOf(layout: Layout, wanted: readonly Channel[]): Int32Array {
  return Int32Array.from(
    wanted.flatMap(({ quantity, axis, levels }) => {
      const placed = layout.channels.find(
        (channel) => channel.quantity === quantity && channel.axis === axis,
      ) as PlacedChannel;
      const indices = new Map(placed.levels.map((level, m) => [level, placed.offset + m]));
      return levels.map((level) => indices.get(level) as number);
    }),
  );
}

/** Where limits in altitude meet a pressure, it is placed by a scale height of 7 km. */
export function roughAltitudeM(axis: VerticalAxis, level: number): number {
  return axis === "plev" ? Math.max(0, 7000 * Math.log(1013.25 / level)) : level;
}
