// The sizes of error that are stated, and not estimated from the data. The error budget takes them as they are.
import { DAY_MS, type TimeSpan } from "../../base/time.js";
import { bandCentresDeg, type Grid } from "../grid/grid.js";
import { type Channel, roughAltitudeM } from "../grid/layout.js";
import { type GriddedName, griddedQuantity } from "../physics/gridded-quantities.js";

/** At low latitudes from 10 to 25 km, in K, m or percent. They fit the totals of Scherllin-Pirscher et al. (2011). */
const USUAL_SAMPLING_ERROR: Record<GriddedName, number> = {
  dry_temperature: 0.3,
  temperature: 0.3,
  refractivity: 0.15,
  dry_pressure: 0.15,
  pressure: 0.15,
  bending_angle: 0.3,
  specific_humidity: 5,
  geopotential_height: 10,
  dry_geopotential_height: 10,
  lapse_rate_tropopause_altitude: 100,
  lapse_rate_tropopause_temperature: 0.3,
  cold_point_altitude: 100,
  cold_point_temperature: 0.3,
};

const CONSTANT_UP_TO_M = 20_000;
const GROWTH_HEIGHT_M = 15_000;

/** The stated value holds up to 20 km, and grows exponentially above. */
function growthAt({ axis }: Channel, level: number): number {
  return Math.exp(Math.max(0, roughAltitudeM(axis, level) - CONSTANT_UP_TO_M) / GROWTH_HEIGHT_M);
}

/** The mean over a period of a cosine that is 1 in mid-January and −1 in mid-July. */
function northernWinter({ startMs, endMs }: TimeSpan): number {
  const phase = (timeMs: number): number => (2 * Math.PI * (timeMs / DAY_MS - 15)) / 365.2425;
  return (Math.sin(phase(endMs)) - Math.sin(phase(startMs))) / (phase(endMs) - phase(startMs));
}

/**
 * The usual size of a sampling error, over its size at low latitudes from 10 to 25 km. The form is that of the paper:
 * level up to 40°, then linear in latitude and steeper in winter; an inverse power of height below, and exponential
 * above. The coefficients are ours: twice as large at the summer pole, and four times at the winter one.
 */
function samplingShape(latitudeDeg: number, altitudeM: number, period: TimeSpan): number {
  const winter = Math.sign(latitudeDeg) * northernWinter(period);
  const poleward = 1 + (Math.max(0, Math.abs(latitudeDeg) - 40) / 50) * (2 + winter);
  const below = Math.max(1, 10_000 / Math.max(altitudeM, 2000));
  return poleward * below * Math.exp(Math.max(0, altitudeM - 25_000) / 25_000);
}

/** The usual size of a sampling error in each band, by cell, in the quantity's units or in percent. */
export function usualSamplingErrors(channels: readonly Channel[], grid: Grid, period: TimeSpan): number[][] {
  return bandCentresDeg(grid).map((latitudeDeg) =>
    channels.flatMap(({ quantity, axis, levels }) =>
      levels.map(
        (level) =>
          USUAL_SAMPLING_ERROR[quantity] *
          samplingShape(latitudeDeg, axis === "none" ? 15_000 : roughAltitudeM(axis, level), period),
      ),
    ),
  );
}

/** By cell, in the quantity's units or in percent. `stated` replaces a quantity's own value. */
export function systematicErrors(channels: readonly Channel[], stated: Partial<Record<GriddedName, number>>): number[] {
  return channels.flatMap((channel) => {
    const { name, systematic } = griddedQuantity(channel.quantity);
    return channel.levels.map((level) => (stated[name] ?? systematic) * growthAt(channel, level));
  });
}
