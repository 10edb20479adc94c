import { pipeline } from "node:stream/promises";
import { CsvError, parse } from "csv-parse";
import { ContentError } from "../../../base/errors.js";
import { EXTRAS } from "../../../science/profiles/details.js";
import { cleanProfile, type Occultation, type Profile } from "../../../science/profiles/profile.js";
import { type ByteSource, blocksOf } from "../../containers/bytes.js";
import { checkFormatVersion } from "../../definitions/definition-file.js";
import { CSV_COLUMNS, numberOfCell, plainNumber, textOfCell, withoutOrdinal } from "./csv-cells.js";
import type { CsvLayout } from "./csv-layout.js";
import { readingsOf, TimeColumn } from "./csv-times.js";
import { directionOf, flagOf, halfOf, isDiagnosticName, LEVEL_COLUMNS, TABLE_FORMAT_VERSION } from "./table.js";

/** The rows of one profile so far. They may be anywhere in the file, which may have been sorted. */
interface Group {
  /** Without its time, which the rest of the file may be needed to read. */
  occultation: Occultation;
  firstRow: string[];
  firstLine: number;
  /** The level columns, row after row. */
  cells: Float32Array;
  used: number;
}

function onLine(line: number, error: unknown): Error {
  return error instanceof ContentError ? new ContentError(`on line ${line}, ${error.message}`) : (error as Error);
}

class Table {
  private readonly groups = new Map<string, Group>();
  private readonly index: Map<string, number>;
  private readonly profileColumns: number[];
  /** Of the header, without empty cells at its end. */
  private readonly width: number;
  private readonly levelColumns: string[];
  /** Further columns, for as long as they hold one number for each profile. */
  private readonly diagnostics: Set<string>;
  private readonly times = new TimeColumn();
  private decimalMark = "";

  constructor(
    private readonly layout: CsvLayout,
    everything: boolean,
  ) {
    const extras = EXTRAS.map(({ column }) => column).filter((name) => everything && layout.names.includes(name));
    this.levelColumns = [...LEVEL_COLUMNS, ...extras];
    this.diagnostics = new Set(everything ? layout.names.filter(isDiagnosticName) : []);
    this.index = new Map(layout.names.map((name, i) => [name, i]));
    this.width = layout.names.findLastIndex((name) => name !== "") + 1;
    const perProfile = CSV_COLUMNS.filter((name) => !LEVEL_COLUMNS.includes(name));
    this.profileColumns = perProfile.flatMap((name) => this.index.get(name) ?? []);
  }

  private text(row: string[], column: string): string {
    return row[this.index.get(column) ?? -1]?.trim() ?? "";
  }

  private number(row: string[], column: string): number {
    const cell = plainNumber(this.text(row, column));
    const mark = cell.includes(",") ? "," : cell.includes(".") ? "." : "";
    const value = numberOfCell(mark === "," ? cell.replace(",", ".") : cell);
    if (value === undefined) throw new ContentError(`${column} is "${cell}", which is not a number. Correct it`);
    // Where both marks occur, one of them separates thousands, and 10,500 cannot be told from 10.5.
    this.decimalMark ||= mark;
    if (mark && mark !== this.decimalMark) {
      throw new ContentError(
        `${column} is "${cell}", but other numbers have "${this.decimalMark}". Use one decimal mark and no thousands separator`,
      );
    }
    return value;
  }

  private occultationOf(row: string[]): Occultation {
    checkFormatVersion(this.number(row, "format_version") || undefined, TABLE_FORMAT_VERSION);
    this.times.see(this.text(row, "time"));
    const qualityFlag = flagOf(this.number(row, "quality_flag"));
    const name = (column: string): string => textOfCell(this.text(row, column)).normalize();
    if (name("profile") === "") throw new ContentError("the profile has no name. Repeat it on each of its rows");
    return {
      id: withoutOrdinal(name("profile")),
      timeMs: Number.NaN,
      latitudeDeg: this.number(row, "latitude"),
      longitudeDeg: this.number(row, "longitude"),
      qualityFlag,
      receiver: name("receiver"),
      transmitter: name("transmitter"),
      processing: name("processing"),
      centre: name("centre"),
      half: halfOf(name("half")),
      simulated: !/^(|0|false|no|falsch|faux|falso)$/i.test(name("simulated")),
      direction: directionOf(name("direction")),
    };
  }

  private groupOf(row: string[], line: number): Group {
    const name = this.text(row, "profile").normalize();
    let group = this.groups.get(name);
    if (!group) {
      group = {
        occultation: this.occultationOf(row),
        firstRow: row,
        firstLine: line,
        cells: new Float32Array(64),
        used: 0,
      };
      this.groups.set(name, group);
    }
    const { firstRow } = group;
    const differing = this.profileColumns.find((i) => row[i] !== firstRow[i]);
    const meaning = (cells: string[]): string =>
      JSON.stringify([this.occultationOf(cells), readingsOf(this.text(cells, "time"))]);
    if (differing !== undefined && meaning(row) !== meaning(firstRow)) {
      throw new ContentError(
        `profile ${name} has ${this.layout.names[differing]} "${row[differing]}" here and "${firstRow[differing]}" above. ` +
          "Give a profile one value, or the two profiles different names",
      );
    }
    return group;
  }

  add(row: string[], line: number): void {
    if (row.every((cell) => cell.trim() === "")) return;
    const { width } = this;
    if (row.length < width || row.slice(width).some((cell) => cell.trim() !== "")) {
      throw new ContentError(`there are ${row.length} cells under a header of ${width}. Check that the file is whole`);
    }
    const group = this.groupOf(row, line);
    for (const name of this.diagnostics) {
      const cell = this.text(row, name);
      const isNumber = numberOfCell(cell.replace(",", ".")) !== undefined;
      if (!isNumber || cell !== this.text(group.firstRow, name)) this.diagnostics.delete(name);
    }
    if (group.used + this.levelColumns.length > group.cells.length) {
      const larger = new Float32Array(2 * group.cells.length);
      larger.set(group.cells);
      group.cells = larger;
    }
    for (const column of this.levelColumns) group.cells[group.used++] = this.number(row, column);
  }

  *profiles(): Generator<Profile> {
    const width = this.levelColumns.length;
    for (const [name, { occultation, firstRow, firstLine, cells, used }] of this.groups) {
      const [altitudeM, ...values] = this.levelColumns.map((_, column) =>
        new Float32Array(used / width).map((_, k) => cells[k * width + column]),
      );
      this.groups.delete(name);
      try {
        occultation.timeMs = this.times.resolve(this.text(firstRow, "time"));
      } catch (error) {
        throw onLine(firstLine, error);
      }
      const extras = Object.fromEntries(values.map((column, i) => [this.levelColumns[i + 1], column]));
      const diagnostics = Object.fromEntries(
        [...this.diagnostics].map((key) => [
          key,
          numberOfCell(this.text(firstRow, key).replace(",", ".")) ?? Number.NaN,
        ]),
      );
      yield cleanProfile({ ...occultation, extras, diagnostics }, altitudeM, values);
    }
  }
}

function* decoded(source: ByteSource, encoding: string): Generator<string> {
  const decoder = new TextDecoder(encoding);
  for (const block of blocksOf(source)) yield decoder.decode(block, { stream: true });
}

export async function* readCsv(source: ByteSource, layout: CsvLayout, everything: boolean): AsyncGenerator<Profile> {
  const table = new Table(layout, everything);
  const parser = parse({
    delimiter: layout.delimiter,
    record_delimiter: ["\n", "\r\n", "\r"],
    from_line: layout.headerLine + 1,
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: 1 << 20,
  });
  let line = layout.headerLine;
  parser.on("data", (row: string[]) => {
    line++;
    try {
      table.add(row, line);
    } catch (error) {
      parser.destroy(onLine(line, error));
    }
  });
  await pipeline(decoded(source, layout.encoding), parser).catch((error: unknown) => {
    throw error instanceof CsvError ? new ContentError(`it is not valid CSV (${error.message})`) : error;
  });
  yield* table.profiles();
}
