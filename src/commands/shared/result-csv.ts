import { quotedCell } from "../../base/csv-cells.js";

export type Cell = string | number;

function cell(value: Cell): string {
  if (typeof value === "number") return Number.isFinite(value) ? String(Number(value.toPrecision(7))) : "";
  return quotedCell(value);
}

/** Rows as the lines of a CSV. A missing number is an empty cell. */
export function csvLines(rows: readonly (readonly Cell[])[]): string {
  return rows.map((row) => `${row.map(cell).join(",")}\n`).join("");
}

/** A CSV of simulated results, which says so in its last column. */
export function simulatedCsv(columns: readonly string[], rows: readonly (readonly Cell[])[]): string {
  return csvLines([[...columns, "simulated"], ...rows.map((row) => [...row, "true"])]);
}
