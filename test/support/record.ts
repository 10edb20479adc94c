// Products with planted values, laid out as build lays them out.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { parsePeriod } from "../../src/base/period.js";
import { writeNetcdf4 } from "../../src/io/containers/netcdf/netcdf4-writer.js";
import { range } from "./profiles.js";

export const monthNames = (count, year = 2002) =>
  Array.from({ length: count }, (_, i) => `${year + Math.floor(i / 12)}-${String((i % 12) + 1).padStart(2, "0")}`);

/**
 * `fields` are functions of `{ level, lat, lon }`, or constants, by name. They lie on `vertical`, but for those of the
 * tropopause. Returns the file's path.
 */
export async function plantedProduct(folder, period, fields, options = {}) {
  const { grid = "planted", vertical = "altitude", levels = [10_000, 20_000], edges = [-90, 0, 90], lons } = options;
  const { startMs, endMs, name } = parsePeriod(period);
  const lats = edges.slice(1).map((north, i) => (edges[i] + north) / 2);
  const axis = (name, values, attributes = {}, dimensions = [name]) => ({
    name,
    dimensions,
    attributes,
    data: Float64Array.from(values),
  });
  const days = [startMs / 864e5, endMs / 864e5];
  const variables = [
    axis("time", [(days[0] + days[1]) / 2], { units: "days since 1970-01-01 00:00:00", bounds: "time_bnds" }),
    axis("time_bnds", days, {}, ["time", "bnds"]),
    axis(vertical, levels, { units: vertical === "plev" ? "Pa" : "m", axis: "Z" }),
    axis("lat", lats, { units: "degrees_north", bounds: "lat_bnds" }),
    axis(
      "lat_bnds",
      lats.flatMap((_, i) => edges.slice(i, i + 2)),
      {},
      ["lat", "bnds"],
    ),
    ...(lons
      ? [axis("lon", lons, { units: "degrees_east", bin_width: Float64Array.from(lats, () => 360 / lons.length) })]
      : []),
  ];
  for (const [name, planted] of Object.entries(fields)) {
    const [flat, isCount] = [name.includes("tropopause"), /(?<!_effective)_count$/.test(name)];
    const cells = (flat ? [0] : levels).flatMap((level) =>
      lats.flatMap((lat) => (lons ?? [0]).map((lon) => ({ level, lat, lon }))),
    );
    variables.push({
      name,
      dimensions: ["time", ...(flat ? [] : [vertical]), "lat", ...(lons ? ["lon"] : [])],
      attributes: {
        long_name: options.longName ?? name.replaceAll("_", " "),
        units: isCount || name.startsWith("refractivity") ? "1" : "K",
        ...(!isCount && { _FillValue: Float32Array.of(Number.NaN) }),
      },
      data: (isCount ? Int32Array : Float32Array).from(cells, (cell) => planted.call?.(null, cell) ?? planted),
    });
  }
  const path = join(folder, options.file ?? `champclim_${grid}_${name}.nc`);
  await writeNetcdf4(path, {
    dimensions: { time: 1, [vertical]: levels.length, lat: lats.length, ...(lons && { lon: lons.length }), bnds: 2 },
    unlimited: "time",
    attributes: {
      champclim_product_version: 1,
      champclim_grid: grid,
      champclim_period: name,
      simulated: "true",
      ...options.attributes,
    },
    variables,
  });
  return path;
}

export const EQUAL_AREA = { levels: range(0, 40_000, 500), edges: range(-90, 90, 10), lons: range(-165, 180, 15) };

/** As `readProduct` would give a zonal product of planted `fields`. */
export function productInMemory(fields, options = {}) {
  const { levels = [10_000, 20_000], edges = [-90, 0, 90], period = "2003-07", attributes = {} } = options;
  const lats = edges.slice(1).map((north, i) => (edges[i] + north) / 2);
  const cells = levels.flatMap((level) => lats.map((lat) => ({ level, lat })));
  const field = (planted) => ({
    dimensions: ["time", "altitude", "lat"],
    shape: [1, levels.length, lats.length],
    attributes: { units: "K" },
    values: Float32Array.from(cells, (cell) => planted.call?.(null, cell) ?? planted),
  });
  return {
    path: "planted.nc",
    attributes,
    gridName: "planted",
    periodName: period,
    simulated: true,
    times: [parsePeriod(period)],
    axes: { altitude: levels, lat: lats },
    latitudeEdgesDeg: edges,
    binWidthsDeg: lats.map(() => 360),
    fields: new Map(Object.entries(fields).map(([name, planted]) => [name, field(planted)])),
  };
}

/** The rows of `regions<ending>.csv` that have all the `wanted` cells. */
export function regionRows(folder, wanted, ending = "") {
  const rows = parse(readFileSync(join(folder, `regions${ending}.csv`)), { columns: true, cast: true });
  return rows.filter((row) => Object.entries(wanted).every(([column, value]) => row[column] === value));
}
