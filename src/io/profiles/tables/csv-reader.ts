import { textOfCell } from "../../../base/csv-cells.js";
import { ContentError } from "../../../base/errors.js";
import { checkFormatVersion } from "../../../base/format-version.js";
import { extrasToRead } from "../../../science/profiles/details.js";
import { cleanProfile, type Occultation, type Profile } from "../../../science/profiles/profile.js";
import type { ByteSource } from "../../containers/bytes.js";
import { isEmptyCell, Numbers, numberOfCell } from "../../containers/table/cells.js";
import { checkWidth, onLine, rowsOf, widthOf } from "../../containers/table/rows.js";
import { readingsOf, TimeColumn } from "../../containers/table/times.js";
import { CSV_COLUMNS, withoutOrdinal } from "./csv-cells.js";
import type { CsvLayout } from "./csv-layout.js";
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
  private readonly numbers = new Numbers();

  constructor(
    private readonly layout: CsvLayout,
    everything: boolean,
  ) {
    const extras = extrasToRead(everything)
      .map(({ column }) => column)
      .filter((name) => layout.names.includes(name));
    this.levelColumns = [...LEVEL_COLUMNS, ...extras];
    this.diagnostics = new Set(everything ? layout.names.filter(isDiagnosticName) : []);
    this.index = new Map(layout.names.map((name, i) => [name, i]));
    this.width = widthOf(layout.names);
    const perProfile = CSV_COLUMNS.filter((name) => !LEVEL_COLUMNS.includes(name));
    this.profileColumns = perProfile.flatMap((name) => this.index.get(name) ?? []);
  }

  private text(row: string[], column: string): string {
    return row[this.index.get(column) ?? -1] ?? "";
  }

  private number(row: string[], column: string): number {
    return this.numbers.read(this.text(row, column), column);
  }

  private occultationOf(row: string[]): Occultation {
    checkFormatVersion(this.number(row, "format_version") || undefined, TABLE_FORMAT_VERSION);
    this.times.see(this.text(row, "time"));
    const qualityFlag = flagOf(this.number(row, "quality_flag"));
    const name = (column: string): string => {
      const cell = this.text(row, column);
      return column !== "profile" && isEmptyCell(cell) ? "" : textOfCell(cell).normalize();
    };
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
    checkWidth(row, this.width);
    const group = this.groupOf(row, line);
    for (const name of this.diagnostics) {
      const cell = this.text(row, name);
      const isNumber = numberOfCell(cell) !== undefined;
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
      occultation.timeMs = onLine(firstLine, () => this.times.resolve(this.text(firstRow, "time")));
      const extras = Object.fromEntries(values.map((column, i) => [this.levelColumns[i + 1], column]));
      const diagnostics = Object.fromEntries(
        [...this.diagnostics].map((key) => [key, numberOfCell(this.text(firstRow, key)) ?? Number.NaN]),
      );
      yield cleanProfile({ ...occultation, extras, diagnostics }, altitudeM, values);
    }
  }
}

export function* readCsv(source: ByteSource, layout: CsvLayout, everything: boolean): Generator<Profile> {
  const table = new Table(layout, everything);
  for (const { line, cells } of rowsOf(source, layout)) onLine(line, () => table.add(cells, line));
  yield* table.profiles();
}
