// A background as text: a row for each month, latitude and altitude.

import { ContentError } from "../../base/errors.js";
import { plainName } from "../../base/words.js";
import { DRY_AIR_J_PER_KG_K, K1_K_PER_HPA } from "../../science/physics/constants.js";
import type { BackgroundPoint } from "../../science/retrieval/background/table.js";
import type { ByteSource } from "../containers/bytes.js";
import { Numbers } from "../containers/table/cells.js";
import { checkWidth, findTable, onLine, rowsOf, widthOf } from "../containers/table/rows.js";

const N_PER_DENSITY = (K1_K_PER_HPA * DRY_AIR_J_PER_KG_K) / 100;
const HEADER =
  "Use the columns month, latitude, altitude_km or altitude_m, and density_kg_m3, density_g_cm3, refractivity, " +
  "or temperature_K with pressure_hPa";

export function pointsOfCsv(source: ByteSource): BackgroundPoint[] {
  const table = findTable(source, (header) =>
    ["month", "latitude"].every((name) => header.map(plainName).includes(name)),
  );
  if (!table) throw new ContentError(`it is neither NetCDF nor a table with a known header. ${HEADER}`);
  const names = table.header.map(plainName);
  const has = (name: string): boolean => names.includes(plainName(name));
  const height = ["altitude_km", "altitude_m"].find(has);
  const quantity = ["refractivity", "density_kg_m3", "density_g_cm3"].find(has);
  if (!height || !(quantity || (has("temperature_K") && has("pressure_hPa")))) {
    throw new ContentError(`its header lacks ${height ? "a density" : "an altitude"}. ${HEADER}`);
  }
  const repeated = names.find((name, column) => name !== "" && names.indexOf(name) < column);
  if (repeated) throw new ContentError(`it has two columns called ${repeated}. Remove one`);

  const points: BackgroundPoint[] = [];
  const numbers = new Numbers();
  for (const { line, cells } of rowsOf(source, table)) {
    onLine(line, () => checkWidth(cells, widthOf(table.header)));
    const value = (name: string, low: number, high: number): number => {
      const cell = cells[names.indexOf(plainName(name))];
      const found = onLine(line, () => numbers.read(cell, name));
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
