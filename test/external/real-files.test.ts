import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ingest } from "../../dist/index.js";
import { withDataset } from "../../src/io/containers/open.js";
import { readValues } from "../../src/io/containers/packing.js";
import { python, run, shared, tool } from "../support/external.js";
import { built } from "../support/products.js";
import { csvTable, range } from "../support/profiles.js";
import { scratch } from "../support/scratch.js";

const metop = { profiles: shared("data/profiles/wegc-ops"), period: "2020-01-01/2020-01-02", minCount: 3 };
const era5 = (name) => shared(`data/reference/era5-pl/${name}`);

test("a real Metop-A day gives the values computed independently in NumPy", async () => {
  const { at, report } = await built(metop);
  expect(report.profiles).toMatchObject({
    read: 435,
    used: 416,
    left_out: { flagged_by_provider: 19 },
    impossible_values: 0,
  });
  const places = [
    [5, 17_000, 23, 190.41, 38.76],
    [5, 5000, undefined, 256.77, 173.64],
    [75, 25_000, 15, 198.52],
    [-75, 25_000, 14, 235.92],
  ];
  for (const [lat, altitude, count, kelvin, refractivity] of places) {
    expect(Math.abs(at("dry_temperature", altitude, lat) - kelvin)).toBeLessThan(0.03);
    if (count) expect(at("dry_temperature_count", altitude, lat)).toBe(count);
    if (refractivity) expect(Math.abs(at("refractivity", altitude, lat) / refractivity - 1)).toBeLessThan(2e-4);
  }
});

test("two real atmPrf files reproduce their own values", async () => {
  const folder = shared("data/profiles/cdaac-atmPrf");
  const { at, report } = await built({ profiles: folder, period: "2007-10" });
  expect(report.profiles.used).toBe(2);
  const script = `
import json, sys, netCDF4, numpy as np
f = netCDF4.Dataset(sys.argv[1])
on = lambda values: np.interp(np.arange(2, 40.1, 0.5), f["MSL_alt"][::-1], values[::-1].astype(float))
print(json.dumps([f.lat // 10 * 10 + 5, *(x.tolist() for x in (on(f["Temp"]) + 273.15, on(f["Ref"]), on(f["Pres"])))]))`;
  for (const name of readdirSync(folder)) {
    const [lat, ...expected] = JSON.parse(python(["-c", script, join(folder, name)]).stdout);
    for (const [q, quantity] of ["dry_temperature", "refractivity", "dry_pressure"].entries()) {
      // Samples are at most 66 m apart, where linear and logarithmic interpolation differ by 1e-5.
      const worst = Math.max(
        ...range(2000, 40_000, 500).map((level, m) => Math.abs(at(quantity, level, lat) / expected[q][m] - 1)),
      );
      expect(worst, quantity).toBeLessThan(2e-5);
    }
  }
});

test("the real day builds against a real ERA5 field, restamped, and the same from each table format", async () => {
  const reference = scratch("restamped.nc");
  tool("restamp", era5("era5_tl31_19590102T00.nc"), reference);
  const { report, values } = await built({ ...metop, reference });
  expect(report.profiles.used).toBe(343);
  expect(report.reference).toMatchObject({ steps: 4, coverage: 1, humidity: true, impossible_values: 0 });
  const fields = Object.keys(values).filter((name) => /^(dry_|refr)/.test(name));
  expect(fields.filter((name) => values[name].some(Number.isFinite))).toHaveLength(46);
  for (const ending of ["arrow", "nc", "csv"]) {
    const out = scratch(`day.${ending}`);
    await ingest({ profiles: metop.profiles, out });
    expect((await built({ ...metop, profiles: out, reference })).values).toEqual(values);
  }
});

test.each([
  ["ERA-5_2018_03_27_T13_00_00.nc", "2018-03-27T13:00", 18, -100],
  ["euroc_2023_all_windows.nc", "2023-10-13T12:00", 39.5, -8.25],
  ["euroc_2023_fixed.nc", "2023-10-13T12:00", 39.5, -8.25],
  ["euroc_2022_all_windows.nc", "2022-10-15T11:00", 39.25, -8.5],
])("a pseudo-sample from the real download %s is the cross-check's column", async (name, time, lat, lon) => {
  const profiles = csvTable([{ time: `${time}Z`, lat, lon }]);
  const { at } = await built({
    profiles,
    reference: era5(name),
    period: time.slice(0, 7),
    allowPartialReference: true,
    externalQc: false,
  });
  const expected = tool("column_by_numpy", shared("crosscheck"), era5(name), time, String(lat), String(lon));
  for (const [q, quantity] of ["dry_temperature", "refractivity", "dry_pressure"].entries()) {
    const ratios = range(1000, 40_000, 500).map(
      (level) => at(`${quantity}_collocated`, level, Math.floor(lat / 10) * 10 + 5) / expected[q][level / 500],
    );
    // xarray unpacks to float32.
    expect(Math.max(...ratios.map((ratio) => Math.abs(ratio - 1))), quantity).toBeLessThan(2e-6);
  }
});

test.each([
  ["classic", ["-k", "1"]],
  ["CDF-5", ["-k", "5"]],
  ["NetCDF-4, shuffled and deflated in small chunks", ["-k", "4", "-s", "-d", "1", "-c", "time/7,level/5"]],
  ["big-endian NetCDF-4"],
])("a real field stored as %s has netCDF4-python's values", async (_, flags) => {
  const [source, path] = [era5("euroc_2023_all_windows.nc"), scratch("copy.nc")];
  const bigEndian = `
import sys, netCDF4
with netCDF4.Dataset(sys.argv[1]) as a, netCDF4.Dataset(sys.argv[2], "w") as b:
    for name, dimension in a.dimensions.items(): b.createDimension(name, len(dimension))
    b.createVariable("t", ">f4", a["t"].dimensions, endian="big")[:] = a["t"][:]`;
  if (flags) run("nccopy", [...flags, source, path]);
  else python(["-c", bigEndian, source, path]);
  const expected = tool("read_with_netcdf4", path, "t").t;
  const actual = await withDataset(path, ({ variables }) => readValues(variables.get("t")));
  expect(actual.length).toBe(44 * 37 * 5 * 9);
  expect(actual.every((value, i) => Math.abs(value - expected[i]) < 1e-9)).toBe(true);
});
