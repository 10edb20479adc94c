// A measured profile as the reference would hold it: known on the model's own levels, and interpolated between them.
import { type AirColumn, fillExtraChannels, interpolateInto } from "../grid/extra-channels.js";
import type { Layout } from "../grid/layout.js";
import { type ColumnName, griddedQuantity } from "../physics/gridded-quantities.js";
import { lowerBound, valueAtLevel } from "../physics/interpolation.js";
import { QUANTITIES } from "../physics/quantities.js";
import { FLAG_SUSPECT_HIGH_UP, type Profile, SUSPECT_ABOVE_M } from "../profiles/profile.js";
import { fillLayers, modelWidth, rowFinisher } from "./model-bending.js";
import type { ModelLevels } from "./model-levels.js";

/** A profile on the altitudes at which it was measured, from the lowest up. */
export interface MeasuredColumn {
  altitudeM: Float32Array;
  columns: Partial<Record<ColumnName, Float32Array>>;
}

/** As far up as the profile counts. It shares the profile's arrays. */
export function measuredColumnOf({ altitudeM, values, extras, qualityFlag }: Profile): MeasuredColumn {
  const ceilingM = qualityFlag % 10 === FLAG_SUSPECT_HIGH_UP ? SUSPECT_ABOVE_M : Number.POSITIVE_INFINITY;
  const count = altitudeM.findLastIndex((heightM) => heightM <= ceilingM) + 1;
  const all: [ColumnName, Float32Array | undefined][] = [
    ...QUANTITIES.map(({ name }, q): [ColumnName, Float32Array] => [name, values[q]]),
    ["temperature", extras?.temperature_K],
    ["specific_humidity", extras?.specific_humidity],
    ["pressure", extras?.pressure_hPa],
  ];
  return {
    altitudeM: altitudeM.subarray(0, count),
    columns: Object.fromEntries(all.flatMap(([name, column]) => (column ? [[name, column.subarray(0, count)]] : []))),
  };
}

const MEASURED: ColumnName[] = [
  "dry_temperature",
  "refractivity",
  "dry_pressure",
  "temperature",
  "specific_humidity",
  "pressure",
];

/** A copy: a bit for each of `MEASURED` that it has, the altitudes, and those columns. */
export function packMeasured({ altitudeM, columns }: MeasuredColumn): Float32Array {
  const arrays = [altitudeM, ...MEASURED.flatMap((name) => columns[name] ?? [])];
  const packed = new Float32Array(1 + arrays.length * altitudeM.length);
  packed[0] = MEASURED.reduce((bits, name, i) => (columns[name] ? bits | (1 << i) : bits), 0);
  for (const [i, array] of arrays.entries()) packed.set(array, 1 + i * altitudeM.length);
  return packed;
}

export function unpackMeasured(packed: Float32Array): MeasuredColumn {
  const names = MEASURED.filter((_, i) => packed[0] & (1 << i));
  const length = (packed.length - 1) / (1 + names.length);
  const array = (i: number): Float32Array => packed.subarray(1 + i * length, 1 + (i + 1) * length);
  return { altitudeM: array(0), columns: Object.fromEntries(names.map((name, i) => [name, array(i + 1)])) };
}

/**
 * The layers for the bending angle, from the highest unbroken stretch of refractivity. Above it the model's own
 * refractivity is scaled to join on, so that both sides make the same guess above the same top.
 */
function fillBendingLayers(row: Float64Array, layout: Layout, air: AirColumn, ofModel: Float64Array): void {
  const measured = air.columns.refractivity as Float64Array;
  const top = measured.findLastIndex((value) => !Number.isNaN(value));
  if (top < 1) return;
  const bottom = measured.subarray(0, top).findLastIndex(Number.isNaN) + 1;
  const joined = measured.map((value, k) => (k > top ? (ofModel[k] * measured[top]) / ofModel[top] : value));
  const altitudeM = air.altitudeM as Float64Array;
  fillLayers(row, layout, altitudeM.subarray(bottom), joined.subarray(bottom), air.latitudeDeg, altitudeM[top]);
}

/**
 * Makes the function that samples a profile at a model's levels, and takes it to the layout as a model's column is
 * taken. A level in a gap of the profile leaves out the layers on both sides. The result serves until the next call.
 */
export function thinner(
  layout: Layout,
): (profile: MeasuredColumn, model: ModelLevels, latitudeDeg: number) => Float64Array {
  const row = new Float64Array(modelWidth(layout));
  const finish = rowFinisher(layout);
  return (profile, model, latitudeDeg) => {
    const isKnown = (_: number, k: number): boolean => !Number.isNaN(model.altitudeM[k]);
    const altitudeM = model.altitudeM.filter(isKnown).reverse();
    const firsts = Array.from(altitudeM, (levelM) => lowerBound(profile.altitudeM, levelM));
    const air: AirColumn = { latitudeDeg, altitudeM, columns: {}, maxGapM: Number.POSITIVE_INFINITY };
    for (const [name, values] of Object.entries(profile.columns) as [ColumnName, Float32Array][]) {
      const { logarithmic } = griddedQuantity(name);
      air.columns[name] = altitudeM.map((levelM, k) =>
        valueAtLevel(profile.altitudeM, values, levelM, logarithmic, firsts[k]),
      );
    }
    row.fill(Number.NaN);
    for (const [q, { name }] of QUANTITIES.entries())
      interpolateInto(row, layout.channels[q], altitudeM, air.columns[name] as Float64Array, air);
    fillExtraChannels(row, layout, air);
    if (row.length > layout.width) fillBendingLayers(row, layout, air, model.refractivity.filter(isKnown).reverse());
    return finish(row, latitudeDeg);
  };
}
