import { Field, FixedSizeList, Float64, makeData, makeVector, Table, type Vector } from "apache-arrow";
import type { LevelledProfile } from "../profiles/levelled.js";
import type { Places } from "../reference/scan.js";

type Columns = { time: Float64; latitude: Float64; longitude: Float64; values: FixedSizeList<Float64> };

/** The profiles of one period on the product's levels, a row each. Co-location and binning work on its columns. */
export type LevelTable = Table<Columns>;

export function levelTable(profiles: readonly LevelledProfile[]): LevelTable {
  const width = profiles[0]?.values.length ?? 0;
  const data = new Float64Array(profiles.length * width);
  for (const [row, { values }] of profiles.entries()) data.set(values, row * width);
  const column = (get: (profile: LevelledProfile) => number): Vector<Float64> =>
    makeVector(Float64Array.from(profiles, get));
  const type = new FixedSizeList(width, new Field("item", new Float64()));
  return new Table<Columns>({
    time: column(({ timeMs }) => timeMs),
    latitude: column(({ latitudeDeg }) => latitudeDeg),
    longitude: column(({ longitudeDeg }) => longitudeDeg),
    values: makeVector(makeData({ type, length: profiles.length, child: makeData({ type: new Float64(), data }) })),
  });
}

export function placesOf(table: LevelTable): Places {
  const [timeMs, latitudeDeg, longitudeDeg] = (["time", "latitude", "longitude"] as const).map((name) =>
    (table.getChild(name) as Vector<Float64>).toArray(),
  );
  return { timeMs, latitudeDeg, longitudeDeg };
}

/** All rows' values end to end, without a copy. */
export function valuesOf(table: LevelTable): Float64Array {
  return table.getChild("values")?.getChildAt<Float64>(0)?.toArray() ?? new Float64Array(0);
}
