import { writeClassic } from "../../src/io/containers/netcdf/classic-writer.js";
import { writeNetcdf4 } from "../../src/io/containers/netcdf/netcdf4-writer.js";
import { range, variable } from "./profiles.js";
import { scratch } from "./scratch.js";

export const hours = (start, count, step = 6) =>
  range(0, count - 1, 1).map((i) => Date.parse(start) + i * step * 3_600_000);

const LAYOUTS = {
  old: {
    time: "time",
    level: "level",
    units: "hours since 1900-01-01 00:00:00.0",
    stamp: (ms) => (ms + 2_208_988_800_000) / 3_600_000,
  },
  new: { time: "valid_time", level: "pressure_level", units: "seconds since 1970-01-01", stamp: (ms) => ms / 1000 },
};

/**
 * A model file. `t`, `z` and `q` are functions of { time, level, lat, lon, expver }, and null leaves one out. By default
 * pressure falls by e every 7 km of geopotential height and the air is dry, so that dry temperature is `t` itself.
 */
export async function modelFile({
  path = scratch("model.nc"),
  layout = "old",
  times = hours("2003-07-01T00:00Z", 4),
  levels = [1, 10, 100, 500, 1000],
  lats = [90, 45, 0, -45, -90],
  lons = [0, 90, 180, 270],
  order = ["time", "level", "lat", "lon"],
  t = () => 240,
  z = ({ level }) => 9.80665 * 7000 * Math.log(1000 / level),
  q = () => 0,
  bounds = undefined,
  edit = (dataset) => dataset,
} = {}) {
  const style = LAYOUTS[layout];
  const values = { time: times, level: levels, lat: lats, lon: lons, expver: [5, 1], number: [0, 1] };
  const names = {
    time: style.time,
    level: style.level,
    lat: "latitude",
    lon: "longitude",
    expver: "expver",
    number: "number",
  };
  const units = { time: style.units, level: "hPa", lat: "degrees_north", lon: "degrees_east" };
  const points = order.reduce(
    (all, axis) => all.flatMap((point) => values[axis].map((value) => ({ ...point, [axis]: value }))),
    [{}],
  );
  const stored = (axis) => (axis === "time" ? times.map(style.stamp) : values[axis]);
  const coordinate = (axis) => {
    const data =
      axis === "time" && layout === "new" ? BigInt64Array.from(stored(axis), BigInt) : Float64Array.from(stored(axis));
    return variable(names[axis], [names[axis]], data, { units: units[axis] ?? "1" });
  };
  const field = (name, of, unit) =>
    of
      ? [
          variable(
            name,
            order.map((axis) => names[axis]),
            Float32Array.from(points, of),
            { units: unit },
          ),
        ]
      : [];
  const dataset = edit({
    dimensions: { ...Object.fromEntries(order.map((axis) => [names[axis], values[axis].length])), bnds: 2 },
    attributes: {},
    variables: [
      ...order.map(coordinate),
      ...field("t", t, "K"),
      ...field("z", z, "m**2 s**-2"),
      ...field("q", q, "kg kg**-1"),
      ...(bounds ? [variable("time_bnds", [style.time, "bnds"], Float64Array.from(bounds.flat(), style.stamp))] : []),
    ],
  });
  await (layout === "new" ? writeNetcdf4 : writeClassic)(path, dataset);
  return path;
}
