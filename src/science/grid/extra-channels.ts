// Takes a column of air to the channels beyond `QUANTITIES`. Profiles and model columns both come through here.
import { geopotentialHeightFromAltitude, gravityAt } from "../physics/gravity.js";
import { type ColumnName, griddedQuantity, type TropopauseName } from "../physics/gridded-quantities.js";
import { QUANTITIES } from "../physics/quantities.js";
import { exponential, logRatio } from "../physics/series.js";
import { findTropopause } from "../physics/tropopause.js";
import type { Layout, PlacedChannel } from "./layout.js";

type Values = Float32Array | Float64Array;

/** From the lowest level up, with NaN for what is missing. */
export interface AirColumn {
  latitudeDeg: number;
  altitudeM: Values;
  columns: Partial<Record<ColumnName, Values>>;
  /** The widest gap in altitude that is bridged. Without a limit, as on a model's levels, a missing sample never is. */
  maxGapM: number;
}

/**
 * Writes `values` at a channel's levels of `coordinate`, which is an altitude or a pressure, and never extrapolates.
 * Samples that do not lie above the one before are passed over.
 */
export function interpolateInto(
  row: Float64Array,
  { quantity, axis, levels, offset }: PlacedChannel,
  coordinate: Values,
  values: Values,
  { altitudeM, maxGapM }: Pick<AirColumn, "altitudeM" | "maxGapM">,
): void {
  const { logarithmic } = griddedQuantity(quantity);
  const up = axis === "plev" ? -1 : 1;
  let below = -1;
  for (let k = 0, m = 0; k < altitudeM.length && m < levels.length; k++) {
    const x = coordinate[k];
    const y = values[k];
    if (Number.isNaN(x + y) && maxGapM === Number.POSITIVE_INFINITY) below = -1;
    if (Number.isNaN(x + y) || (below >= 0 && up * x <= up * coordinate[below])) continue;
    for (; m < levels.length && up * levels[m] <= up * x; m++) {
      if (levels[m] === x) row[offset + m] = y;
      else if (below >= 0 && altitudeM[k] - altitudeM[below] <= maxGapM) {
        const x0 = coordinate[below];
        const y0 = values[below];
        const weight = up < 0 ? logRatio(levels[m], x0) / logRatio(x, x0) : (levels[m] - x0) / (x - x0);
        row[offset + m] =
          logarithmic && y > 0 && y0 > 0 ? y0 * exponential(weight * logRatio(y, y0)) : y0 + weight * (y - y0);
      }
    }
    below = k;
  }
}

/** Memory of their own would cost more than the arithmetic. */
let spare = new Float64Array(0);

/** Two arrays, which serve until the next call. */
function spareArrays(length: number): [Float64Array, Float64Array] {
  if (spare.length < 2 * length) spare = new Float64Array(4 * length);
  return [spare.subarray(0, length), spare.subarray(length, 2 * length)];
}

function tropopauseOf({ altitudeM, columns, latitudeDeg, maxGapM }: AirColumn): Record<TropopauseName, number> {
  const isKnown = (value: number): boolean => !Number.isNaN(value);
  const source = columns.temperature?.some(isKnown) ? columns.temperature : columns.dry_temperature;
  const [knownM, knownK] = spareArrays(altitudeM.length);
  let count = 0;
  for (let k = 0; source && k < altitudeM.length; k++) {
    if (Number.isNaN(source[k]) || (count > 0 && altitudeM[k] === knownM[count - 1])) continue;
    knownM[count] = altitudeM[k];
    knownK[count++] = source[k];
  }
  const known = { altitudeM: knownM.subarray(0, count), temperatureK: knownK.subarray(0, count) };
  return findTropopause(known, latitudeDeg, maxGapM);
}

function geopotentialHeightsOf({ altitudeM, latitudeDeg }: AirColumn): Float64Array {
  const gravity = gravityAt(latitudeDeg);
  const [heightsM] = spareArrays(altitudeM.length);
  for (let k = 0; k < heightsM.length; k++) heightsM[k] = geopotentialHeightFromAltitude(gravity, altitudeM[k]);
  return heightsM;
}

/** Fills in all but `QUANTITIES` on altitudes and the bending angle. What the column lacks is left as it is. */
export function fillExtraChannels(row: Float64Array, layout: Layout, air: AirColumn): void {
  const { altitudeM, columns } = air;
  let tropopause: Record<TropopauseName, number> | undefined;
  for (let index = QUANTITIES.length; index < layout.channels.length; index++) {
    const channel = layout.channels[index];
    const { name, column = name as ColumnName, dry } = griddedQuantity(channel.quantity);
    if (channel.axis === "none") {
      tropopause ??= tropopauseOf(air);
      row[channel.offset] = tropopause[name as TropopauseName];
    } else if (channel.axis !== "impact_altitude") {
      const coordinate = channel.axis === "plev" ? columns[dry ? "dry_pressure" : "pressure"] : altitudeM;
      const values = coordinate && column === "geopotential_height" ? geopotentialHeightsOf(air) : columns[column];
      if (coordinate && values) interpolateInto(row, channel, coordinate, values, air);
    }
  }
}
