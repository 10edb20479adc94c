import { ContentError } from "../../../base/errors.js";
import { EXTRAS } from "../../../science/profiles/details.js";
import { type ByteSource, readBytes } from "../../containers/bytes.js";
import { encodingOf } from "../../containers/text.js";
import { CSV_COLUMNS } from "./csv-cells.js";
import { LEVEL_COLUMNS, REQUIRED_COLUMNS } from "./table.js";

/** How one file spells the table. */
export interface CsvLayout {
  encoding: string;
  delimiter: string;
  /** Counting from 1. Anything above it is a title. */
  headerLine: number;
  /** The header, with our columns in our spelling. */
  names: string[];
}

const OUR_COLUMNS: readonly string[] = [...CSV_COLUMNS, ...EXTRAS.map(({ column }) => column)];
export const lettersOf = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, "");
const SPELLINGS = new Map(OUR_COLUMNS.map((name) => [lettersOf(name), name]));

function namesIn(line: string, delimiter: string): string[] {
  return line.split(delimiter).map((cell) => {
    const name = cell.replaceAll('"', "").trim();
    return SPELLINGS.get(lettersOf(name)) ?? name;
  });
}

function checkHeader(names: string[]): void {
  const absent = REQUIRED_COLUMNS.filter((name) => !names.includes(name));
  const quantities = LEVEL_COLUMNS.slice(1);
  if (!quantities.some((name) => names.includes(name))) absent.push(quantities.join(" or "));
  if (absent.length > 0) {
    throw new ContentError(`it has no column ${absent.join(", ")}. Use the header ${CSV_COLUMNS.slice(0, 9).join()}`);
  }
  // Passing over a misspelt column, or one in other units, would quietly change the result.
  for (const ours of [...quantities, "quality_flag"].filter((name) => !names.includes(name))) {
    const similar = names.find((name) => lettersOf(name).startsWith(lettersOf(ours).slice(0, 7)));
    if (similar) throw new ContentError(`its column ${similar} is not known. If it holds ${ours}, call it that`);
  }
  const repeated = OUR_COLUMNS.find((name) => names.indexOf(name) !== names.lastIndexOf(name));
  if (repeated) throw new ContentError(`it has two columns called ${repeated}. Remove one`);
}

/** Finds the header of a profile table near the top of a file. `undefined` if the file is something else. */
export function findCsvLayout(source: ByteSource): CsvLayout | undefined {
  const head = readBytes(source, 0, 1 << 16);
  const encoding = encodingOf(head);
  const lines = new TextDecoder(encoding).decode(head).split(/\r\n|\r|\n/, 50);
  for (const [index, line] of lines.entries()) {
    if (!/latitude|longitude/i.test(line)) continue;
    for (const delimiter of [",", ";", "\t", "|"]) {
      const names = namesIn(line, delimiter);
      if (REQUIRED_COLUMNS.filter((name) => names.includes(name)).length < REQUIRED_COLUMNS.length - 1) continue;
      checkHeader(names);
      return { encoding, delimiter, headerLine: index + 1, names };
    }
  }
  return undefined;
}
