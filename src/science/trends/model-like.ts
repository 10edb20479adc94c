// What of a product a model can be compared with.
import type { Grid } from "../grid/grid.js";
import { type Channel, roughAltitudeM } from "../grid/layout.js";
import { type GriddedQuantity, griddedQuantity } from "../physics/gridded-quantities.js";
import type { Header } from "./header.js";

/** What a model has beside temperature. */
export interface ModelContent {
  hasHeights: boolean;
  hasHumidity: boolean;
  /** From the top down. */
  pressuresHPa: number[];
}

/** The grid on which a product was built. */
export function gridOf({ gridName, axes, latitudeEdgesDeg, binWidthsDeg, binsInBands }: Header): Grid {
  return {
    name: gridName,
    description: "",
    levelsM: axes.altitude ?? axes.impact_altitude ?? [],
    pressuresHPa: axes.plev?.map((pascals) => pascals / 100),
    latitudeEdgesDeg,
    longitudeCentresDeg: axes.lon,
    binWidthsDeg,
    binsInBands,
  };
}

/** The field that a model would need for a channel, and lacks. */
export function lackFor({ quantity, axis }: Channel, model: ModelContent): string | undefined {
  if (!model.hasHeights && (axis !== "plev" || quantity.endsWith("geopotential_height"))) return "geopotential";
  return !model.hasHumidity && quantity === "specific_humidity" ? "humidity" : undefined;
}

/** Whether vapour changes a quantity, so that a model without humidity gives it only high up. */
export const feelsMoisture = ({ dry, name }: GriddedQuantity): boolean => Boolean(dry) || name === "bending_angle";

export const DRY_ABOVE = "150 hPa within 30° of the equator, 200 hPa up to 60° and 250 hPa beyond";

/** From this pressure up, vapour lowers the zonal mean dry temperature by under 0.15 K (in ERA5 of 2 January 1959). */
function dryAboveHPa(southDeg: number, northDeg: number): number {
  const nearest = Math.max(0, southDeg, -northDeg);
  return nearest < 30 ? 150 : nearest < 60 ? 200 : 250;
}

/** Whether a model without humidity can stand for a channel's level in a band. */
export function isAboveMoisture({ quantity, axis }: Channel, level: number, grid: Grid, band: number): boolean {
  if (!feelsMoisture(griddedQuantity(quantity))) return true;
  const limit = dryAboveHPa(grid.latitudeEdgesDeg[band], grid.latitudeEdgesDeg[band + 1]);
  return roughAltitudeM(axis, level) >= roughAltitudeM("plev", limit) - 1;
}

/** Whether a channel has levels near the tropical tropopause that the model's, over 1.5 km apart, must be interpolated to. */
export function isCoarseFor({ axis, levels }: Channel, { pressuresHPa }: ModelContent): boolean {
  const modelM = pressuresHPa.map((hPa) => roughAltitudeM("plev", hPa));
  return (axis === "none" ? [17_000] : levels.map((level) => roughAltitudeM(axis, level))).some((heightM) => {
    const k = modelM.findIndex((each) => each <= heightM + 1);
    return heightM >= 15_000 && heightM <= 20_000 && heightM > modelM[k] + 1 && modelM[k - 1] - modelM[k] > 1500;
  });
}
