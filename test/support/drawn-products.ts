import { range } from "./profiles.js";

export const month = (i) => ({ startMs: Date.UTC(2003, i), endMs: Date.UTC(2003, i + 1) });

/** A product in memory. Each field is [dimensions, units, a function of its coordinates]. */
export function product(fields, more = {}) {
  const { times = [month(6)], axes: own } = more;
  const axes = {
    altitude: range(0, 40_000, 2000),
    plev: [100_000, 50_000, 10_000, 5000, 1000],
    lat: range(-75, 75, 30),
    ...own,
  };
  const stored = ([dimensions, units, of, long_name]) => {
    const lists = dimensions.map((name) => (name === "time" ? times.map((_, i) => i) : axes[name]));
    const points = lists.reduce(
      (all, list, i) => all.flatMap((point) => list.map((v) => ({ ...point, [dimensions[i]]: v }))),
      [{}],
    );
    return {
      dimensions,
      shape: lists.map(({ length }) => length),
      attributes: { units, long_name },
      values: Float32Array.from(points, of),
    };
  };
  return {
    ...{ path: "x.nc", attributes: {}, gridName: "grid", periodName: "period", simulated: true },
    ...{ latitudeEdgesDeg: range(-90, 90, 30), binWidthsDeg: axes.lat.map(() => (axes.lon ? 30 : 360)) },
    ...more,
    times,
    axes,
    fields: new Map(Object.entries(fields).map(([name, field]) => [name, stored(field)])),
  };
}

export const ZONAL = ["time", "altitude", "lat"];
