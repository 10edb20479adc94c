import { crc32OfAll } from "../../base/crc32.js";
import { fillExtraChannels, interpolateInto } from "../grid/extra-channels.js";
import { hasExtras, type Layout } from "../grid/layout.js";
import { griddedQuantity } from "../physics/gridded-quantities.js";
import { MAX_GAP_M, valueAtLevel } from "../physics/interpolation.js";
import { DRY_PRESSURE, DRY_TEMPERATURE, QUANTITIES, REFRACTIVITY } from "../physics/quantities.js";
import { type Copy, GIVES } from "./copies.js";
import { FLAG_SUSPECT_HIGH_UP, isEmpty, type Profile, SUSPECT_ABOVE_M } from "./profile.js";

export interface LevelledProfile extends Copy {
  /** Each of `QUANTITIES` in turn on every level, then the rest of the layout. */
  values: Float64Array;
  impossibleValues: number;
}

/** A faster way to a profile's `QUANTITIES` on all the levels, with the same bits. It may decline, by returning false. */
export type DryFiller = (row: Float64Array, profile: Profile, ceilingM: number) => boolean;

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
  const heightsM = new Float64Array(bending.impactParameterM);
  for (let k = 0; k < heightsM.length; k++) heightsM[k] = heightsM[k] - bending.curvatureRadiusM - bending.undulationM;
  const impactM = upToCeiling(heightsM);
  interpolateInto(row, channel, impactM, bending.angleRad, { altitudeM: impactM, maxGapM: MAX_GAP_M });
}

/** Both lists ascend, so one walk up the profile serves every level and quantity. */
function fillDry(
  row: Float64Array,
  levelsM: readonly number[],
  { altitudeM, values }: Profile,
  ceilingM: number,
): void {
  const temperatureK = values[DRY_TEMPERATURE];
  const refractivity = values[REFRACTIVITY];
  const pressureHPa = values[DRY_PRESSURE];
  const levels = levelsM.length;
  for (let m = 0, above = 0; m < levels && levelsM[m] <= ceilingM; m++) {
    const levelM = levelsM[m];
    while (above + 8 < altitudeM.length && altitudeM[above + 8] < levelM) above += 8;
    while (above < altitudeM.length && altitudeM[above] < levelM) above++;
    row[DRY_TEMPERATURE * levels + m] = valueAtLevel(altitudeM, temperatureK, levelM, false, above);
    row[REFRACTIVITY * levels + m] = valueAtLevel(altitudeM, refractivity, levelM, true, above);
    row[DRY_PRESSURE * levels + m] = valueAtLevel(altitudeM, pressureHPa, levelM, true, above);
  }
}

/** Takes a profile to a layout, or to `QUANTITIES` on some altitudes. The values go into `row` if there is one. */
export function toLevels(
  profile: Profile,
  target: Layout | readonly number[],
  row?: Float64Array,
  faster?: DryFiller,
): LevelledProfile {
  const { altitudeM, values: columns, extras, bending } = profile;
  const layout = "levelsM" in target ? target : undefined;
  const levelsM = "levelsM" in target ? target.levelsM : target;
  const ceilingM = profile.qualityFlag % 10 === FLAG_SUSPECT_HIGH_UP ? SUSPECT_ABOVE_M : Number.POSITIVE_INFINITY;
  const values = row ?? new Float64Array(layout?.width ?? QUANTITIES.length * levelsM.length);
  if (!faster?.(values, profile, ceilingM)) fillDry(values.fill(Number.NaN), levelsM, profile, ceilingM);
  let checksum = crc32OfAll([altitudeM, columns[DRY_TEMPERATURE], columns[REFRACTIVITY], columns[DRY_PRESSURE]], 0);
  if (layout && hasExtras(layout)) {
    values.fill(Number.NaN, QUANTITIES.length * levelsM.length);
    fillExtras(values, layout, profile, ceilingM);
    const read = [extras?.temperature_K, extras?.specific_humidity, extras?.pressure_hPa, bending?.angleRad];
    checksum = crc32OfAll(
      read.filter((column) => column !== undefined),
      checksum,
    );
  }
  const gives =
    (columns.every(isEmpty) ? 0 : GIVES.dry) |
    (extras?.temperature_K || extras?.specific_humidity ? GIVES.physical : 0) |
    (bending ? GIVES.bending : 0);
  // Spreading the profile would take longer than levelling it.
  return {
    id: profile.id,
    timeMs: profile.timeMs,
    latitudeDeg: profile.latitudeDeg,
    longitudeDeg: profile.longitudeDeg,
    qualityFlag: profile.qualityFlag,
    receiver: profile.receiver,
    transmitter: profile.transmitter,
    processing: profile.processing,
    centre: profile.centre,
    half: profile.half,
    simulated: profile.simulated,
    direction: profile.direction,
    impossibleValues: profile.impossibleValues,
    values,
    checksum,
    gives,
  };
}

/** Copies into a row the channels that another record of the occultation `gives`. The tropopause is physical. */
export function supplementRow(row: Float64Array, other: Float64Array, gives: number, layout: Layout): void {
  for (const { quantity, axis, offset, levels } of layout.channels) {
    const kind = griddedQuantity(quantity).dry ? "dry" : axis === "impact_altitude" ? "bending" : "physical";
    if (gives & GIVES[kind]) row.set(other.subarray(offset, offset + levels.length), offset);
  }
}
