import { ContentError } from "../../../base/errors.js";
import { plainName } from "../../../base/words.js";
import { EXTRAS } from "../../../science/profiles/details.js";
import type { ByteSource } from "../../containers/bytes.js";
import { findTable, type TextTable } from "../../containers/table/rows.js";
import { CSV_COLUMNS } from "./csv-cells.js";
import { LEVEL_COLUMNS, REQUIRED_COLUMNS } from "./table.js";

export interface CsvLayout extends TextTable {
  /** The header, with our columns in our spelling. */
  names: string[];
}

const OUR_COLUMNS: readonly string[] = [...CSV_COLUMNS, ...EXTRAS.map(({ column }) => column)];
const SPELLINGS = new Map([...OUR_COLUMNS.map((name) => [plainName(name), name] as const), ["center", "centre"]]);

const namesIn = (header: string[]): string[] => header.map((name) => SPELLINGS.get(plainName(name)) ?? name);

/** Also one that lacks some columns, so that such a table is refused by name and not passed over. */
function isHeader(header: string[]): boolean {
  const names = namesIn(header);
  const required = REQUIRED_COLUMNS.filter((name) => names.includes(name)).length;
  const hasQuantity = names.some((name) => /^(refractivity|drytemp|drypres)/.test(plainName(name)));
  const hasPlace = names.some((name) => /^lat/i.test(name)) && names.some((name) => /^lon/i.test(name));
  return (
    required >= REQUIRED_COLUMNS.length - 1 ||
    (hasQuantity && hasPlace && names.some((name) => /^(time|date|profile)/i.test(name)))
  );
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
    const similar = names.find(
      (name) => !OUR_COLUMNS.includes(name) && plainName(name).startsWith(plainName(ours).slice(0, 7)),
    );
    if (similar) throw new ContentError(`its column ${similar} is not known. If it holds ${ours}, call it that`);
  }
  const repeated = OUR_COLUMNS.find((name) => names.indexOf(name) !== names.lastIndexOf(name));
  if (repeated) throw new ContentError(`it has two columns called ${repeated}. Remove one`);
}

/** Finds the header of a profile table near the top of a file. `undefined` if the file is something else. */
export function findCsvLayout(source: ByteSource): CsvLayout | undefined {
  const table = findTable(source, isHeader);
  if (!table) return undefined;
  const names = namesIn(table.header);
  checkHeader(names);
  return { ...table, names };
}
