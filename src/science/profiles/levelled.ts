import { crc32 } from "../../base/crc32.js";
import { fillExtraChannels, interpolateInto } from "../grid/extra-channels.js";
import { hasExtras, type Layout } from "../grid/layout.js";
import { griddedQuantity } from "../physics/gridded-quantities.js";
import { MAX_GAP_M, valueAtLevel } from "../physics/interpolation.js";
import { QUANTITIES } from "../physics/quantities.js";
import { type Copy, GIVES } from "./copies.js";
import { FLAG_SUSPECT_HIGH_UP, isEmpty, type Profile, SUSPECT_ABOVE_M } from "./profile.js";

export interface LevelledProfile extends Copy {
  /** Each of `QUANTITIES` in turn on every level, then the rest of the layout. */
  values: Float64Array;
  impossibleValues: number;
}

function fillExtras(row: Float64Array, layout: Layout, profile: Profile, ceilingM: number): void {
  const { values, extras, bending, latitudeDeg } = profile;
  const upToCeiling = <Values extends Float32Array | Float64Array>(heightsM: Values): Values =>
    heightsM.subarray(0, heightsM.findLastIndex((heightM) => heightM <= ceilingM) + 1) as Values;
  const columns = {
    ...Object.fromEntries(QUANTITIES.map(({ name }, q) => [name, values[q]])),
    temperature: extras?.temperature_K,
    specific_humidity: extras?.specific_humidity,
    pressure: extras?.pressure_hPa,
  };
  fillExtraChannels(row, layout, {
    latitudeDeg,
    altitudeM: upToCeiling(profile.altitudeM),
    columns,
    maxGapM: MAX_GAP_M,
  });
  const channel = layout.channels.find(({ axis }) => axis === "impact_altitude");
  if (!channel || !bending) return;
  const impactM = upToCeiling(
    bending.impactParameterM.map((radiusM) => radiusM - bending.curvatureRadiusM - bending.undulationM),
  );
  interpolateInto(row, channel, impactM, bending.angleRad, { altitudeM: impactM, maxGapM: MAX_GAP_M });
}

/** Takes a profile to a layout, or to `QUANTITIES` on some altitudes. */
export function toLevels(profile: Profile, target: Layout | readonly number[]): LevelledProfile {
  const { altitudeM, values: columns, extras, bending, diagnostics: _, ...occultation } = profile;
  const [layout, levelsM] = "levelsM" in target ? [target, target.levelsM] : [undefined, target];
  const ceilingM = profile.qualityFlag % 10 === FLAG_SUSPECT_HIGH_UP ? SUSPECT_ABOVE_M : Number.POSITIVE_INFINITY;
  const values = new Float64Array(layout?.width ?? QUANTITIES.length * levelsM.length).fill(Number.NaN);
  // Both lists ascend, so one walk up the profile serves every level and quantity.
  for (let m = 0, above = 0; m < levelsM.length && levelsM[m] <= ceilingM; m++) {
    const levelM = levelsM[m];
    while (above + 8 < altitudeM.length && altitudeM[above + 8] < levelM) above += 8;
    while (above < altitudeM.length && altitudeM[above] < levelM) above++;
    for (let q = 0; q < QUANTITIES.length; q++) {
      values[q * levelsM.length + m] = valueAtLevel(altitudeM, columns[q], levelM, QUANTITIES[q].logarithmic, above);
    }
  }
  const read: (Float32Array | Float64Array | undefined)[] = [altitudeM, ...columns];
  if (layout && hasExtras(layout)) {
    fillExtras(values, layout, profile, ceilingM);
    read.push(extras?.temperature_K, extras?.specific_humidity, extras?.pressure_hPa, bending?.angleRad);
  }
  const gives =
    (columns.every(isEmpty) ? 0 : GIVES.dry) |
    (extras?.temperature_K || extras?.specific_humidity ? GIVES.physical : 0) |
    (bending ? GIVES.bending : 0);
  const checksum = read.reduce((sum, column) => (column?.length ? crc32(column, sum) : sum), 0);
  return { ...occultation, values, checksum, gives };
}

/** Copies into a row the channels that another record of the occultation `gives`. The tropopause is physical. */
export function supplementRow(row: Float64Array, other: Float64Array, gives: number, layout: Layout): void {
  for (const { quantity, axis, offset, levels } of layout.channels) {
    const kind = griddedQuantity(quantity).dry ? "dry" : axis === "impact_altitude" ? "bending" : "physical";
    if (gives & GIVES[kind]) row.set(other.subarray(offset, offset + levels.length), offset);
  }
}
