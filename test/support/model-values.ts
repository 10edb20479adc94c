import { assembleCatalogue } from "../../src/io/reference/catalogue.js";
import { fieldsOfFile } from "../../src/io/reference/find-fields.js";
import { readTile } from "../../src/io/reference/read-tile.js";
import { planTiles } from "../../src/io/reference/tiles.js";
import { ringOf } from "../../src/science/colocation/mesh.js";
import { columnsOf } from "../../src/science/colocation/tile.js";
import { scratch } from "./scratch.js";

const KEYS = ["temperatureK", "geopotentialHeightM", "humidity", "pressureHPa"];

export async function catalogueOf(paths, choice = {}, edit = (fields) => fields) {
  const fields = [];
  for (const path of [paths].flat())
    fields.push(...(await fieldsOfFile({ path, named: true, choice, folder: scratch() })));
  return assembleCatalogue(edit(fields), choice);
}

/** Every column of a catalogue, by time, row and column. It also checks that the three ways to read a tile agree. */
export async function columnsIn(catalogue) {
  const { mesh, pressuresHPa, steps } = catalogue;
  const levels = pressuresHPa.length;
  const all = [];
  for (const tile of planTiles(catalogue, { startMs: -1e14, endMs: 1e14 }, new Set()).flat()) {
    const values = await readTile(structuredClone(tile), pressuresHPa);
    const stride = tile.columns.length + 3;
    const planes = Object.fromEntries(KEYS.map((key) => [key, new Float32Array(levels * stride)]));
    for (let step = 0; step < tile.stepCount; step++) {
      for (const [row, meshRow] of tile.rows.entries()) {
        values.planes(step, row, planes, stride);
        const whole = values.row(step, row);
        for (const [i, meshColumn] of columnsOf(tile, row).entries()) {
          const single = values.column(step, row, i);
          const time = steps[tile.firstStep + step].timeMs;
          const column = {
            time,
            lat: mesh.latitudesDeg[meshRow],
            lon: ringOf(mesh, meshRow).longitudesDeg[meshColumn],
          };
          for (const key of KEYS.filter((name) => single[name])) {
            column[key] = Array.from(single[key]);
            const agrees = (value, k) => {
              const rounded = planes[key][k * stride + i];
              const isClose =
                Math.abs(rounded - value) <= 2e-7 * Math.abs(value) + (key === "geopotentialHeightM" ? 1e-4 : 0);
              return Object.is(value, whole[key][i * levels + k]) && (isClose || Object.is(rounded, value));
            };
            if (!column[key].every(agrees)) throw new Error(`the readings of ${key} differ`);
          }
          all.push(column);
        }
      }
    }
  }
  return all.sort((a, b) => a.time - b.time || a.lat - b.lat || a.lon - b.lon);
}

export const columnsOfFiles = async (paths, choice) => columnsIn(await catalogueOf(paths, choice));

/** The largest difference between two lists, which is infinite unless they lack the same values. */
export function worst(actual, expected) {
  let most = actual.length === expected.length && actual.length > 0 ? 0 : Number.POSITIVE_INFINITY;
  for (let i = 0; i < actual.length; i++) {
    const difference = Number.isNaN(actual[i]) && Number.isNaN(expected[i]) ? 0 : Math.abs(actual[i] - expected[i]);
    most = Number.isNaN(difference) ? Number.POSITIVE_INFINITY : Math.max(most, difference);
  }
  return most;
}
