import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";

/** A CSV as an object for each row, with numbers as numbers and empty cells as NaN. */
export const csvRows = (path) =>
  parse(readFileSync(path), {
    columns: true,
    cast: (text) => (text === "" ? Number.NaN : Number.isNaN(Number(text)) ? text : Number(text)),
  });
