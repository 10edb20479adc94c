// The inputs that several sections share. Each is made once in the work folder.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { simulateSeason } from "../dist/commands/demo/demo.js";
import { writeClassic } from "../dist/io/containers/netcdf/classic-writer.js";
import { withDataset } from "../dist/io/containers/open.js";
import { filesUnder, padAtmPrf, typed } from "./atmprf.mjs";
import { filesIn, gunzipping, inRepository, PYTHON, pythonTool } from "./measure.mjs";

/** The folder `name`, filled by `make` unless an earlier run finished it. */
export async function input({ work }, name, make) {
  const folder = join(work, name);
  if (existsSync(`${folder}.ready`)) return folder;
  if (existsSync(folder) && !existsSync(`${folder}.started`)) throw new Error(`${folder} is in the way. Move it`);
  console.error(`Making ${folder}`);
  writeFileSync(`${folder}.started`, "");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  await make(folder);
  writeFileSync(`${folder}.ready`, "");
  return folder;
}

/** JJA2003 at the size of Gobiet (2005): atmPrf files, and a 2.5° reference in the old layout. */
export async function season(settings) {
  const { scale } = settings;
  const folder = await input(settings, "season", async (folder) => {
    const profileLevels = Math.max(200, Math.round(3200 * scale));
    await simulateSeason(folder, { profileLevels, latitudeStepDeg: 2.5, longitudeStepDeg: scale < 1 ? 30 : 2.5 }, {});
    for (const [i, path] of filesUnder(join(folder, "profiles")).entries()) {
      if (i % Math.round(1 / scale) === 0) await padAtmPrf(path);
      else rmSync(path);
    }
  });
  return { profiles: join(folder, "profiles"), reference: join(folder, "reference") };
}

/** A folder of old-layout files as deflated NetCDF-4. */
export const inNewLayout = (settings, name, reference, ...flags) =>
  input(settings, name, (folder) => {
    for (const path of filesIn(reference)) pythonTool("to_new_layout", path, join(folder, basename(path)), ...flags);
  });

/** For `measure`: the floor of inflating the fields in a folder of new-layout files. */
export async function inflatingChunks(settings, reference) {
  const folder = await input(settings, `${basename(reference)}-as-gzip`, (folder) => {
    for (const path of filesIn(reference))
      execFileSync(PYTHON, [inRepository("bench/chunks_as_gzip.py"), path, join(folder, `${basename(path)}.gz`)]);
  });
  return gunzipping(filesIn(folder));
}

/**
 * Writes an old-layout file on another global mesh, taking the nearest column. Each of its first `steps` steps is
 * written `repeats` times, evenly spread over its six hours.
 */
export const resample = (
  from,
  to,
  { latitudeStepDeg, longitudeStepDeg, steps = Number.POSITIVE_INFINITY, repeats = 1 },
) =>
  withDataset(from, async ({ attributes, variables }) => {
    const fields = ["z", "t", "q"].map((name) => variables.get(name));
    const [hours, levels] = await Promise.all(["time", "level"].map((name) => variables.get(name).read()));
    const [, , oldRows, oldColumns] = fields[0].shape;
    const [rows, columns] = [180 / latitudeStepDeg + 1, 360 / longitudeStepDeg];
    const nearest = Int32Array.from({ length: rows * columns }, (_, i) => {
      const row = Math.round((Math.floor(i / columns) * (oldRows - 1)) / (rows - 1));
      return row * oldColumns + (Math.round(((i % columns) * oldColumns) / columns) % oldColumns);
    });
    const count = Math.min(steps, hours.length);
    const stored = await Promise.all(
      fields.map((field) => field.read({ start: [0, 0, 0, 0], count: field.shape.with(0, count) })),
    );

    function* records() {
      for (let step = 0; step < count; step++) {
        const arrays = stored.map((values) => {
          const array = new Int16Array(levels.length * nearest.length);
          for (let level = 0, out = 0; level < levels.length; level++) {
            const first = (step * levels.length + level) * oldRows * oldColumns;
            for (let i = 0; i < nearest.length; i++) array[out++] = values[first + nearest[i]];
          }
          return array;
        });
        for (let i = 0; i < repeats; i++) yield [Float64Array.of(hours[step] + (6 * i) / repeats), ...arrays];
      }
    }
    const like = (name, data) => {
      const { dimensions, attributes } = variables.get(name);
      return {
        name,
        dimensions,
        data,
        attributes: typed(attributes, (key) => (key === "_FillValue" ? Int16Array : Float64Array)),
      };
    };
    const dataset = {
      dimensions: { longitude: columns, latitude: rows, level: levels.length, time: count * repeats },
      unlimited: "time",
      attributes: typed(attributes, () => Float64Array),
      variables: [
        like(
          "longitude",
          Float32Array.from({ length: columns }, (_, i) => i * longitudeStepDeg),
        ),
        like(
          "latitude",
          Float32Array.from({ length: rows }, (_, i) => 90 - i * latitudeStepDeg),
        ),
        like("level", levels),
        like("time", new Float64Array(0)),
        ...fields.map(({ name }) => like(name, new Int16Array(0))),
      ],
    };
    writeClassic(to, dataset, records());
  });
