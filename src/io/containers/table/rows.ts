// The one reader of tables in text: it finds the encoding, the header and the delimiter, and gives the rows.
import { CsvError, parse } from "csv-parse/sync";
import { ContentError } from "../../../base/errors.js";
import { type ByteSource, blocksOf, readBytes } from "../bytes.js";
import { encodingOf } from "../text.js";

/** Any run of spaces and tabs. */
const SPACES = " ";
const DELIMITERS = [",", ";", "\t", "|", SPACES];
const LINE_END = /\r\n|\r|\n/;
const [HEAD_BYTES, HEAD_LINES] = [1 << 16, 200];
const MOST_ROW_LETTERS = 1 << 21;

/** How one file spells its table. */
export interface TextTable {
  encoding: string;
  delimiter: string;
  /** Counting from 1. Anything above it is a title. */
  headerLine: number;
  header: string[];
}

export interface Row {
  line: number;
  /** Trimmed. */
  cells: string[];
}

/** In columns of fixed width, a minus sign may take the place of the space, as in `-999.9-999.9`. */
function wordsOf(line: string): string[] {
  return (line.match(/"(?:[^"]|"")*"|\S+/g) ?? []).flatMap((word) => {
    if (word.startsWith('"')) return word.slice(1, -1).replaceAll('""', '"');
    return /^-?\d+(\.\d+)?(-\d+\.\d+)+$/.test(word) ? word.split(/(?=-)/) : word;
  });
}

/** The records of some whole lines, or the parser's error if they end within quotes. */
function recordsOf(text: string, delimiter: string): string[][] | CsvError {
  if (delimiter === SPACES) return text.split(LINE_END).map(wordsOf);
  if (!text.includes('"')) return text.split(LINE_END).map((line) => line.split(delimiter));
  try {
    const relaxed = { relax_column_count: true, relax_quotes: true, ltrim: delimiter !== "\t" };
    return parse(`${text}\n`, { delimiter, record_delimiter: ["\r\n", "\n", "\r"], ...relaxed });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    return error;
  }
}

function cellsOf(line: string, delimiter: string): string[] {
  const records = recordsOf(line, delimiter);
  return records instanceof CsvError ? [] : (records[0]?.map((cell) => cell.trim()) ?? []);
}

/**
 * Finds the header near the top of a file: a line that `isHeader` accepts. A title or a comment may have the same words,
 * so one with a row of figures right below it is preferred. `undefined` if there is none.
 */
export function findTable(source: ByteSource, isHeader: (cells: string[]) => boolean): TextTable | undefined {
  const head = readBytes(source, 0, HEAD_BYTES);
  const encoding = encodingOf(head);
  const lines = new TextDecoder(encoding).decode(head).split(LINE_END, HEAD_LINES);
  let fallback: TextTable | undefined;
  for (const [index, line] of lines.entries()) {
    // Most files that come here are no tables, and must cost little.
    if (line.includes("\0")) return fallback;
    for (const delimiter of DELIMITERS) {
      if (delimiter !== SPACES && !line.includes(delimiter)) continue;
      const header = cellsOf(line.replace(/^\s*#/, ""), delimiter);
      if (!isHeader(header)) continue;
      const table = { encoding, delimiter, headerLine: index + 1, header };
      const below = lines.slice(index + 1).find((other) => !/^\s*("?#|[\s,;|"=-]*$)/.test(other)) ?? "";
      const first = cellsOf(below, delimiter);
      const figures = first.filter((cell) => /^[-+\u2212.]*\d/.test(cell)).length;
      const hasRival =
        /^\s*"?#/.test(line) && DELIMITERS.some((other) => isHeader(cellsOf(lines[index + 1] ?? "", other)));
      if (figures > 0 && first.length >= widthOf(header) && !hasRival && !isHeader(first)) return table;
      if (delimiter !== SPACES && !/^\s*"?#/.test(line)) fallback ??= table;
    }
  }
  return fallback;
}

/** Without the empty cells at its end. */
export const widthOf = (cells: readonly string[]): number => cells.findLastIndex((cell) => cell !== "") + 1;

/** The text below the header, a block at a time, and then `undefined`. */
function* bodyOf(source: ByteSource, { encoding, headerLine }: TextTable): Generator<string | undefined> {
  const decoder = new TextDecoder(encoding);
  let above: RegExp | undefined = new RegExp(`^(?:[^\\r\\n]*(?:\\r\\n|\\r|\\n|$)){${headerLine}}`);
  for (const block of blocksOf(source)) {
    const text = decoder.decode(block, { stream: true });
    yield above ? text.replace(above, "") : text;
    above = undefined;
  }
  yield undefined;
}

/** The rows below the header, but for empty ones, rules, comments, and the header again where files were joined. */
export function* rowsOf(source: ByteSource, table: TextTable): Generator<Row> {
  const { delimiter, header } = table;
  let [line, text] = [table.headerLine, ""];
  for (const block of bodyOf(source, table)) {
    text += block ?? "";
    // A CR at the very end may be the first half of a CRLF.
    const last = Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r", text.length - 2));
    const end = block === undefined ? text.length : last + 1;
    const parsed = end === 0 ? [] : recordsOf(text.slice(0, end).replace(/(\r\n|\r|\n)$/, ""), delimiter);
    const records = parsed instanceof CsvError ? undefined : parsed;
    if (records) text = text.slice(end);
    if ((!records && block === undefined) || text.length > MOST_ROW_LETTERS)
      throw new ContentError(
        `it is not valid CSV: a quotation mark or a row below line ${line} does not end. Correct it`,
        records ? {} : { cause: parsed },
      );
    for (const record of records ?? []) {
      line++;
      const cells = record.map((cell) => cell.trim());
      const isComment = cells[0]?.startsWith("#") && (cells.length !== header.length || /^#(\s|$)/.test(cells[0]));
      if (isComment || cells.every((cell) => /^(\p{Cc}?|[-=]{3,})$/u.test(cell))) continue;
      if (!header.every((name, i) => name === (cells[i] ?? ""))) yield { line, cells };
    }
  }
}

export function checkWidth(cells: readonly string[], width: number): void {
  if (cells.length >= width && widthOf(cells) <= width) return;
  throw new ContentError(`there are ${cells.length} cells under a header of ${width}. Check that the file is whole`);
}

/** Adds the number of the line to what is wrong with it. */
export function onLine<T>(line: number, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof ContentError
      ? new ContentError(`on line ${line}, ${error.message}`, { cause: error })
      : error;
  }
}
