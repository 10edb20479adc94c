// A profile table that a program holds. Any Arrow library's serves, so none is imported.
import { ContentError } from "../../../base/errors.js";
import { parseTime } from "../../../base/time.js";
import { withDryQuantities } from "../../../science/profiles/dry-quantities.js";
import type { Profile } from "../../../science/profiles/profile.js";
import { profilesOfRows, type Rows, requireColumns } from "./arrow-rows.js";

interface ArrowTable {
  numRows: number;
  schema: { fields: readonly { name: string }[] };
  getChild(name: string): { get(row: number): unknown } | null | undefined;
}

/** An Arrow table with the columns that `ingest` writes, or its rows as objects. */
export type ProfileTable = ArrowTable | Iterable<object>;

interface Cells {
  rows: number;
  names: string[];
  column(name: string): ((row: number) => unknown) | undefined;
}

function cellsOf(table: ProfileTable): Cells {
  if (typeof table !== "object" || table === null || !("getChild" in table || Symbol.iterator in table))
    throw new ContentError("it is neither an Arrow table nor a list of rows. Give what readProfiles returns");
  if ("getChild" in table) {
    const names = table.schema.fields.map(({ name }) => name);
    const column: Cells["column"] = (name) => {
      const vector = names.includes(name) && table.getChild(name);
      return vector ? (row) => vector.get(row) : undefined;
    };
    return { rows: table.numRows, names, column };
  }
  const rows = [...table] as Record<string, unknown>[];
  return { rows: rows.length, names: Object.keys(rows[0] ?? {}), column: (name) => (row) => rows[row][name] };
}

function numberOf(cell: unknown, name: string): number {
  if (typeof cell === "number") return cell;
  if (cell === null || cell === undefined) return Number.NaN;
  if (typeof cell === "bigint" || typeof cell === "boolean" || cell instanceof Date) return Number(cell);
  const timeMs = name === "time" && typeof cell === "string" ? parseTime(cell) : Number.NaN;
  if (Number.isNaN(timeMs))
    throw new ContentError(`its column ${name} holds "${String(cell).slice(0, 40)}". Give numbers`);
  return timeMs;
}

function listOf(cell: unknown, name: string): ArrayLike<number> {
  if (cell === null || cell === undefined) return [];
  if (typeof cell !== "object" || !(Symbol.iterator in cell))
    throw new ContentError(`its column ${name} must hold a list of numbers for each row`);
  // An Arrow vector's own array has zeros for its nulls.
  const vector = cell as { nullCount?: number; toArray?(): unknown };
  const whole = vector.nullCount === 0 && vector.toArray ? vector.toArray() : cell;
  if (whole instanceof Float32Array || whole instanceof Float64Array) return whole;
  return Array.from(cell as Iterable<unknown>, (item) => numberOf(item, name));
}

/** It copies what it takes, so the table stays as it is. */
export function profilesOfTable(
  table: ProfileTable,
  everything: boolean,
): { count: number; profiles: Iterable<Profile> } {
  const { rows, names, column } = cellsOf(table);
  if (rows === 0) throw new ContentError("it holds no profiles");
  requireColumns(names);
  const all = <T>(name: string, convert: (cell: unknown) => T): T[] => {
    const cellAt = column(name);
    return Array.from({ length: rows }, (_, row) => convert(cellAt?.(row)));
  };
  const batch: Rows = {
    rows,
    numbers: (name) => all(name, (cell) => numberOf(cell, name)),
    texts: (name) => all(name, (cell) => String(cell ?? "")),
    lists(name, Type) {
      const cellAt = column(name);
      return cellAt && ((row) => new Type(listOf(cellAt(row), name)));
    },
  };
  function* profiles(): Generator<Profile> {
    for (const profile of profilesOfRows(batch, { everything })) yield withDryQuantities(profile);
  }
  return { count: rows, profiles: profiles() };
}
