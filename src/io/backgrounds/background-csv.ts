// A background as text: a row for each month, latitude and altitude.

import { parse } from "csv-parse/sync";
import { ContentError, causeOf } from "../../base/errors.js";
import { DRY_AIR_J_PER_KG_K, K1_K_PER_HPA } from "../../science/physics/constants.js";
import type { BackgroundPoint } from "../../science/retrieval/background/table.js";
import { numberOfCell } from "../profiles/tables/csv-cells.js";
import { lettersOf } from "../profiles/tables/csv-layout.js";

const N_PER_DENSITY = (K1_K_PER_HPA * DRY_AIR_J_PER_KG_K) / 100;
const HEADER =
  "Use the columns month, latitude, altitude_km or altitude_m, and density_kg_m3, density_g_cm3, refractivity, " +
  "or temperature_K with pressure_hPa";
const DELIMITERS = [",", ";", "\t", "|", " "];

function findHeader(lines: string[]): { line: number; delimiter: string; names: string[] } {
  for (const [line, text] of lines.slice(0, 100).entries()) {
    for (const delimiter of DELIMITERS) {
      const names = (delimiter === " " ? text.trim().split(/ +/) : text.split(delimiter)).map(lettersOf);
      if (names.includes("month") && names.includes("latitude")) return { line, delimiter, names };
    }
  }
  throw new ContentError(`it is neither NetCDF nor a table with a known header. ${HEADER}`);
}

export function pointsOfCsv(text: string): BackgroundPoint[] {
  const lines = text.split(/\r\n|\r|\n/);
  const { line: headerLine, delimiter, names } = findHeader(lines);
  const has = (name: string): boolean => names.includes(lettersOf(name));
  const height = ["altitude_km", "altitude_m"].find(has);
  const quantity = ["refractivity", "density_kg_m3", "density_g_cm3"].find(has);
  if (!height || !(quantity || (has("temperature_K") && has("pressure_hPa")))) {
    throw new ContentError(`its header lacks ${height ? "a density" : "an altitude"}. ${HEADER}`);
  }
  const repeated = names.find((name, column) => name !== "" && names.indexOf(name) < column);
  if (repeated) throw new ContentError(`it has two columns called ${repeated}. Remove one`);

  const cellsOf = (row: string, line: number): string[] => {
    if (!row.includes('"')) return delimiter === " " ? row.trim().split(/ +/) : row.split(delimiter);
    try {
      return parse(row, { delimiter, trim: true, relax_quotes: true })[0];
    } catch (error) {
      throw new ContentError(`line ${line} cannot be split into cells (${causeOf(error)})`);
    }
  };
  const points: BackgroundPoint[] = [];
  for (let line = headerLine + 2; line <= lines.length; line++) {
    const row = lines[line - 1];
    if (/^\s*#|^[\s,;|"]*$/.test(row) || row === "\x1a" || row === lines[headerLine]) continue;
    const cells = cellsOf(row, line);
    if (cells.slice(names.length).some((cell) => cell.trim() !== "")) {
      throw new ContentError(`line ${line} has more cells than the header. Quote numbers that hold a comma`);
    }
    const value = (name: string, low: number, high: number): number => {
      const cell = (cells[names.indexOf(lettersOf(name))] ?? "").trim();
      const found = numberOfCell(cell.replace("\u2212", "-").replace(",", ".")) ?? Number.NaN;
      if (found >= low && found <= high && (name !== "month" || Number.isInteger(found))) return found;
      throw new ContentError(`${name} is "${cell.slice(0, 40)}" on line ${line}. Give a number from ${low} to ${high}`);
    };
    const refractivity =
      quantity === undefined
        ? (K1_K_PER_HPA * value("pressure_hPa", 1e-20, 1100)) / value("temperature_K", 80, 3000)
        : value(quantity, 1e-25, 600) *
          (quantity === "refractivity" ? 1 : N_PER_DENSITY * (quantity === "density_g_cm3" ? 1000 : 1));
    points.push({
      month: value("month", 1, 12),
      latitudeDeg: value("latitude", -90, 90),
      altitudeM: height === "altitude_km" ? 1000 * value(height, -1, 1000) : value(height, -1000, 1_000_000),
      refractivity,
    });
  }
  return points;
}
