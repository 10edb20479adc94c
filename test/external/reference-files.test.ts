// Every real sample of model fields, against ecCodes, xarray and CDO.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fileSource } from "../../src/io/containers/bytes.js";
import { coordinatesOf } from "../../src/io/containers/grib/coordinates.js";
import { readable } from "../../src/io/containers/grib/field.js";
import { messagesOf } from "../../src/io/containers/grib/messages.js";
import { readGribValues } from "../../src/io/containers/grib/values.js";
import { ECMWF_HALF_LEVELS } from "../../src/io/reference/levels/hybrid-tables.js";
import { run, shared, tool } from "../support/external.js";
import { catalogueOf, columnsIn, columnsOfFiles, worst } from "../support/model-values.js";
import { scratch } from "../support/scratch.js";

const sample = (path) => shared(`data/reference/${path}`);
const doubles = (path) => new Float64Array(Uint8Array.prototype.slice.call(readFileSync(path)).buffer);
const SAMPLES = readdirSync(sample(""))
  .filter((name) => !name.endsWith(".md"))
  .flatMap((folder) => readdirSync(sample(folder)).map((name) => `${folder}/${name}`));

const NO_HEIGHTS = /no geopotential on pressure levels/;
const NO_FIELDS = /no temperature, geopotential or specific humidity/;
const ONE_LEVEL = /fewer than two levels/;
const SOME_LEVELS = /every level down to the surface/;
/** What stops each file from serving alone. The others serve. */
const REFUSALS = {
  "climatology/SPARC.wind_temp.nc": /zonal mean/,
  "climatology/cira.nc": /zonal mean/,
  "ecmwf-ml/met-ecmwf-lnsp.nc": /no temperature on model levels/,
  "ecmwf-ml/met-ecmwf-ml.nc": SOME_LEVELS,
  "era5-pl/2005-01-23-0000-t.nc": NO_HEIGHTS,
  "era5-pl/LASC2019_TATUI_reanalysis_ensemble.nc": /10 ensemble members .* --member/,
  "era5-pl/met-ecmwf-pl.nc": NO_HEIGHTS,
  "expver/era5_expver_dimension.nc": NO_FIELDS,
  "grib/O32_global.grib2": ONE_LEVEL,
  "grib/aifs-single-t500.grib2": NO_HEIGHTS,
  "grib/alternate-scanning.grib": NO_FIELDS,
  "grib/era5-levels-members.grib": /10 ensemble members .* --member/,
  "grib/fields_with_missing_values.grib": NO_FIELDS,
  "grib/gg_ml_ccsds.tmpl": ONE_LEVEL,
  "grib/hpa_and_pa.grib": NO_HEIGHTS,
  "grib/ll_sn_scanning_mode.grib": NO_FIELDS,
  "grib/metview_ml_data.grib": SOME_LEVELS,
  "grib/ml_data.grib": SOME_LEVELS,
  "grib/nam.t00z.awp21100.tm00.grib2": /Lambert conformal grid.* cdo remapbil/,
  "grib/reduced_gg.grib": NO_FIELDS,
  "grib/reduced_gg_ml_grib1.tmpl": ONE_LEVEL,
  "grib/regular_gg_ml.grib": ONE_LEVEL,
  "grib/regular_gg_ml_g2.grib": SOME_LEVELS,
  "grib/regular_gg_pl.grib": NO_FIELDS,
  "grib/spherical_harmonics.grib": /spherical harmonics.* cdo sp2gp/,
  "grib/t_analysis_and_fc_0.grib": NO_HEIGHTS,
  "grib/t_for_xs.grib": NO_HEIGHTS,
  "grib/t_n48.grib": NO_HEIGHTS,
  "grib/t_on_different_level_types.grib": ONE_LEVEL,
  "grib/tuv_pl.grib": NO_HEIGHTS,
  "grib/zt_multi_expvers.grib": /versions here are 1, xxyz.* --expver/,
  "hybrid-coeffs/60_model_levels": /not a NetCDF file, nor GRIB/,
  "hybrid-coeffs/ifs_levels_conf.json": /not a NetCDF file, nor GRIB/,
  "other-models/ta_Amon_CanESM5_historical_r1i1p1f1_gn_185001-201412.nc": NO_HEIGHTS,
};

test.each(SAMPLES)("%s serves, or is refused with its real cause", async (name) => {
  const opening = catalogueOf(sample(name));
  if (REFUSALS[name])
    await expect(opening).rejects.toMatchObject({ message: expect.stringMatching(REFUSALS[name]), file: sample(name) });
  else expect((await opening).steps.length).toBeGreaterThan(0);
});

/** A field's points in the order of grib_by_eccodes.py. */
function pointsOf(source, field) {
  const { latitudesDeg, longitudesDeg, ringSizes } = coordinatesOf(readable(field.grid));
  const values = new Float64Array(field.grid.points);
  readGribValues(source, field, values);
  const [first, length] = [Math.floor(values.length / 3), Math.floor(values.length / 2)];
  const part = new Float64Array(length);
  readGribValues(source, field, part, first);
  expect(worst(part, values.subarray(first, first + length))).toBe(0);

  const ascending = (list) => [...list.keys()].sort((a, b) => list[a] - list[b]);
  const starts = [0];
  for (const row of latitudesDeg.keys()) starts.push(starts[row] + (ringSizes?.[row] ?? longitudesDeg.length));
  const east = longitudesDeg.map((lon) => (lon + 720) % 360);
  const order = ascending(east);
  const points = [0, 1, 2].map(() => new Float64Array(values.length));
  let at = 0;
  for (const row of ascending(latitudesDeg)) {
    for (const i of order.slice(0, ringSizes?.[row])) {
      points[0][at] = latitudesDeg[row];
      points[1][at] = ringSizes ? (360 * i) / ringSizes[row] : east[i];
      points[2][at++] = values[starts[row] + i];
    }
  }
  return points;
}

/** Returns how many fields were compared. */
function compareWithEccodes(paths) {
  const out = scratch("points");
  const found = tool("grib_by_eccodes", out, ...paths);
  const all = doubles(out);
  let compared = 0;
  for (const path of paths) {
    const source = fileSource(path);
    const fields = [...messagesOf(source)].flatMap((message) => message.fields);
    expect(fields.length, path).toBe(found[path].length);
    for (const [n, { start, points, shortName, typeOfLevel, level, time, stepType, isStatistic }] of found[
      path
    ].entries()) {
      const [field, where] = [fields[n], `${path}, field ${n}`];
      if (stepType === "instant" && !isStatistic)
        expect(new Date(field.time.timeMs).toISOString().replace(/\D/g, "").slice(0, 12), where).toBe(time);
      if (/^(t|z|q|gh|lnsp)$/.test(shortName)) expect(field.name, where).toBe(shortName);
      const levels = {
        isobaricInhPa: ["pressure", level],
        isobaricInPa: ["pressure", level / 100],
        hybrid: ["model", level],
      };
      if (levels[typeOfLevel]) expect([field.levelType, field.level], where).toEqual(levels[typeOfLevel]);
      if (start === undefined) expect(field.grid, where).toMatch(/not read/);
      else {
        const expected = [0, 1, 2].map((i) => new Float64Array(points).map((_, p) => all[start / 8 + 3 * p + i]));
        const largest = expected[2].reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
        const [lat, lon, value] = pointsOf(source, field).map((actual, i) => worst(actual, expected[i]));
        expect(Math.max(lat, lon), where).toBeLessThan(1e-3);
        expect(value, where).toBeLessThanOrEqual(1e-14 * largest);
        compared++;
      }
    }
    source.close();
  }
  return compared;
}

test("every field of every GRIB sample has ecCodes' time, level, coordinates and values", () => {
  const paths = SAMPLES.filter((name) => /^grib\/|\.grib$/.test(name)).map(sample);
  expect(compareWithEccodes(paths)).toBeGreaterThan(1400);
});

test("so have fields that take each packing through all its branches, and a GRIB 1 message of 19 MB", () => {
  const folder = scratch();
  tool("make_grib_trials", folder);
  const paths = readdirSync(folder).filter((name) => name.includes(".grib"));
  expect(compareWithEccodes(paths.map((name) => join(folder, name)))).toBe(158);
  const source = fileSource(join(folder, "long.large"));
  const [, second] = messagesOf(source);
  const last = new Float64Array(3);
  readGribValues(source, second.fields[0], last, 1801 * 3600 - 3);
  source.close();
  expect([second.start > 2 ** 24, ...last]).toEqual([true, 597, 598, 599]);
});

test("every NetCDF and Zarr sample on levels has xarray's times and values", async () => {
  const names = SAMPLES.filter((name) => /^(era5-pl|other-models|ecmwf-ml)\/|\.zarr$/.test(name) && !/lnsp/.test(name));
  const cases = [];
  for (const name of names) {
    // Temperature stands in for what a file lacks, so that each can be read as a reference.
    const complete = (fields) => {
      const temperatures = fields.filter(({ role }) => role === "temperature");
      const roles = temperatures[0].levelType === "model" ? ["geopotential", "pressure"] : ["geopotential"];
      const absent = roles.filter((role) => !fields.some((field) => field.role === role));
      return [...fields, ...absent.flatMap((role) => temperatures.map((field) => ({ ...field, role })))];
    };
    const catalogue = await catalogueOf(sample(name), /ensemble/.test(name) ? { member: 3 } : {}, complete);
    const { sources } = catalogue.steps[0];
    const keys = { temperatureK: "temperature", humidity: "humidity", geopotentialHeightM: "geopotential" };
    const held = Object.entries(keys).flatMap(([key, role]) => sources[role].map(({ field }) => [key, field.name]));
    const columns = await columnsIn(catalogue);
    for (const [key, variable] of held.filter(([, one], i) => i === 0 || one !== held[0][1])) {
      const values = new Float64Array(columns.length * catalogue.pressuresHPa.length);
      const plane = columns.length / catalogue.steps.length;
      for (const [c, column] of columns.entries()) {
        const levels = column[key];
        for (const [k, value] of levels.entries())
          values[(Math.floor(c / plane) * levels.length + k) * plane + (c % plane)] = value;
      }
      cases.push({
        name,
        variable,
        values,
        steps: catalogue.steps,
        out: scratch("values"),
        scale: key === "geopotentialHeightM" ? 9.80665 : 1,
      });
    }
  }
  const times = tool("fields_by_xarray", ...cases.flatMap(({ out, name, variable }) => [out, sample(name), variable]));
  for (const [i, { name, variable, values, steps, out, scale }] of cases.entries()) {
    expect(
      steps.map(({ timeMs }) => timeMs),
      name,
    ).toEqual(times[i].map(Date.parse));
    expect(
      worst(
        values.map((value) => value * scale),
        doubles(out),
      ),
      `${name} ${variable}`,
    ).toBeLessThan(1e-9);
  }
  expect(cases.length).toBeGreaterThan(25);
});

test("one analysis as GRIB and as Zarr is the same within the packing", async () => {
  const [grib, zarr] = [
    await columnsOfFiles(sample("zarr/test4.grib")),
    await columnsOfFiles(sample("zarr/era5_tz.zarr")),
  ];
  const differ = (key) => worst(...[grib, zarr].map((columns) => columns.flatMap((column) => column[key])));
  expect([differ("lat"), differ("lon"), differ("time")]).toEqual([0, 0, 0]);
  expect(differ("temperatureK")).toBeLessThan(0.0013);
  expect(differ("geopotentialHeightM")).toBeLessThan(0.08);
});

test("the heights of real model levels are CDO's, also from the NetCDF that CDO makes of them", async () => {
  const [grib, netcdf, heights] = [sample("grib/forecast_ml.grib"), scratch("ml.nc"), scratch("gh.nc")];
  run("cdo", ["-s", "-f", "nc", "-b", "F64", "copy", grib, netcdf]);
  run("cdo", ["-s", "-f", "nc", "-b", "F64", "gheight", grib, heights]);
  const all = async (paths) => (await columnsOfFiles(paths)).flatMap((column) => column.geopotentialHeightM);
  const ours = await all(grib);
  expect(worst(ours, await all(netcdf))).toBeLessThan(0.02);
  // The two differ by up to 2 millionths of the height, which is 79 km at the top.
  expect(worst(ours, await all([netcdf, heights]))).toBeLessThan(0.2);
});

test("the coefficients that are carried are the published ones", () => {
  const published = JSON.parse(readFileSync(sample("hybrid-coeffs/ifs_levels_conf.json"), "utf8"));
  const rows = readFileSync(sample("hybrid-coeffs/60_model_levels"), "utf8").trim().split("\n");
  published[60] = Object.fromEntries(
    ["A", "B"].map((key, i) => [key, rows.map((row) => Number(row.trim().split(/\s+/)[i]))]),
  );
  for (const count of [60, 91, 137]) {
    expect(worst(ECMWF_HALF_LEVELS[count].aPa, published[count].A)).toBeLessThan(0.002);
    expect(worst(ECMWF_HALF_LEVELS[count].b, published[count].B)).toBeLessThan(1e-7);
  }
});

test("ECMWF's local sections give ecCodes' keys, in both editions", () => {
  const made = scratch("labels.grib");
  const found = tool("grib_labels", made, ...SAMPLES.filter((name) => /^grib\//.test(name)).map(sample));
  const compared = { 1: 0, 2: 0 };
  for (const [path, messages] of Object.entries<Record<string, string>[]>(found)) {
    const source = fileSource(path);
    for (const [n, { fields }] of [...messagesOf(source)].entries()) {
      const [{ labels, member, time, edition }, where] = [fields[0], `${path}, message ${n}`];
      const { marsType, marsStream, experimentVersionNumber: expver, number, type, stream } = messages[n];
      expect(labels, where).toEqual(expver && { type: marsType, stream: marsStream, expver });
      if (!labels) continue;
      expect(member ?? "0", where).toBe({ em: "mean", es: "spread" }[type] ?? number ?? "0");
      if (path === made) {
        const days = time?.bounds ? (time.bounds.endMs - time.bounds.startMs) / 86_400_000 : time && 0;
        expect(days, where).toBe(type === "4i" || stream === "msda" ? undefined : stream === "moda" ? 31 : 0);
      }
      compared[edition]++;
    }
    source.close();
  }
  expect(Math.min(compared[1], compared[2])).toBeGreaterThan(200);
});
