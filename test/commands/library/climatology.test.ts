import { readFileSync } from "node:fs";
import { Table, tableFromIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { build, climatology, ingest, openProduct, plot, readProfiles } from "../../../dist/index.js";
import { airTable } from "../../support/air.js";
import { inRepository } from "../../support/products.js";
import { range } from "../../support/profiles.js";
import { hours, modelFile } from "../../support/reference.js";
import { scratch } from "../../support/scratch.js";

// Twelve days, so two dekads, with a flagged profile, an outlier and a second copy.
const air = range(0, 47, 1).map((i) => ({
  time: new Date(Date.UTC(2003, 6, 1, 6 * i, 20)).toISOString(),
  lat: 80 * Math.sin(i),
  lon: 47 * (i % 8) - 180,
  kelvin: (z) => 240 + 5 * Math.sin(i + z / 3000) + (i === 7 ? 40 : 0),
  qualityFlag: i === 9 ? 1 : 0,
}));
const profiles = await airTable([...air, { ...air[0], id: "p0" }]);
const axes = {
  times: hours("2003-07-01T00:00Z", 48),
  levels: [1000, 500, 100, 10, 1],
  lats: [90, 45, 0, -45, -90],
  lons: [0, 90, 180, 270],
};
const model = {
  t: ({ time, lat, lon, level }) => 240 + Math.sin(time / 1e8) + lat / 30 + lon / 100 + Math.log(level),
  z: ({ level }) => 9.80665 * 7000 * Math.log(1000 / level),
  q: ({ level }) => level * 1e-6,
};
const reference = await modelFile({ ...axes, ...model });
const method = {
  period: "2003-07-01/2003-07-13",
  minCount: 1,
  uncertainty: true,
  matchResolution: true,
  latitudeWeights: "sub-bands",
  quantities: ["dry_temperature", "refractivity", "temperature"],
  jobs: 1,
};
const { files, reports } = await build({ ...method, profiles, reference, grids: ["zonal-18"], out: scratch() });
const table = await readProfiles(profiles, { jobs: 1 });

test("readProfiles gives the table that ingest writes", async () => {
  const out = scratch("all.arrow");
  await ingest({ profiles, out, jobs: 1 });
  expect(table).toBeInstanceOf(Table);
  expect([table.numRows, String(table.schema), String(table)]).toEqual([
    49,
    ...((written) => [String(written.schema), String(written)])(tableFromIPC(readFileSync(out))),
  ]);
});

test("climatology gives what build writes in either format, bit for bit, and leaves the table alone", async () => {
  const before = String(table);
  const made = await climatology(table, { ...method, reference });
  for (const file of files.slice(0, 2)) {
    const read = await openProduct(file);
    expect([read.coordinates, read.coordinateAttributes, read.variables]).toEqual([
      made.coordinates,
      made.coordinateAttributes,
      made.variables,
    ]);
    expect(read.attributes).toMatchObject({ input_digest: made.attributes.input_digest, profiles_used: 46 });
  }
  expect(made.report.profiles).toEqual(reports[0].profiles);
  expect(String(table)).toBe(before);
});

test("so do filtered rows, and fields in memory", async () => {
  const { times, levels, lats, lons } = axes;
  const points = times.flatMap((time) =>
    levels.flatMap((level) => lats.flatMap((lat) => lons.map((lon) => ({ time, level, lat, lon })))),
  );
  const [temperatureK, geopotential, specificHumidity] = [model.t, model.z, model.q].map((of) =>
    Float32Array.from(points, of),
  );
  const geopotentialHeightM = Float64Array.from(geopotential, (value) => value / 9.80665);
  const fields = {
    timesMs: times,
    pressuresHPa: levels,
    latitudesDeg: lats,
    longitudesDeg: lons,
    temperatureK,
    geopotentialHeightM,
    specificHumidity,
  };
  const north = [...table].filter(({ latitude }) => latitude >= 0);
  const [made, read] = [await climatology(north, { ...method, reference: fields }), await openProduct(files[0])];
  for (const name of ["dry_temperature_bias_matched", "refractivity_sampling_error", "temperature_corrected"]) {
    const expected = Array.from(read.variables[name].values, (value, cell) =>
      cell % 18 < 9 || Number.isNaN(value) ? Number.NaN : expect.closeTo(value, 4),
    );
    expect([...made.variables[name].values]).toEqual(expected);
  }
});

test("openProduct reads what a release stored, and refuses other files by name", async () => {
  const { variables, coordinates } = await openProduct(inRepository("test/stored/v1/champclim_grid_2003-07.zarr"));
  expect([[...coordinates.altitude], variables.dry_temperature.values.includes(219)]).toEqual([[10_000, 10_500], true]);
  const record = await openProduct(inRepository("test/stored/record-v1/champclim_planted_record.nc"));
  expect(record.variables.dry_temperature.shape[0]).toBe(record.coordinates.time.length);
  await expect(openProduct(reference)).rejects.toMatchObject({
    file: reference,
    message: expect.stringMatching(/not a product/),
  });
});

test("plot draws a product in memory as it draws its file", async () => {
  const svgOf = async (product) => (await plot({ product, variable: "dry_temperature_bias" })).svg;
  expect(await svgOf(await openProduct(files[0]))).toBe(await svgOf(files[0]));
});
