import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { isoTime } from "../../physics/time.js";
import type { Profile } from "../profile.js";
import { CSV_COLUMNS, CSV_LEVEL_COLUMNS, float32Cell, nthName, textCell } from "./csv-cells.js";
import { LEVEL_COLUMNS, levelColumnsOf, TABLE_FORMAT_VERSION, type TableContent } from "./table.js";

const numberCell = (value: number | undefined): string => (Number.isFinite(value) ? String(value) : "");

function rowsOf(profile: Profile, name: string, { extras, diagnostics }: TableContent): string {
  const { timeMs, latitudeDeg, longitudeDeg, receiver, transmitter, processing, simulated, direction } = profile;
  const place = [latitudeDeg, longitudeDeg].map(numberCell);
  const before = [textCell(name), Number.isNaN(timeMs) ? "" : isoTime(timeMs), ...place, profile.qualityFlag].join();
  const between = [...[receiver, transmitter, processing].map(textCell), simulated, TABLE_FORMAT_VERSION, direction];
  const after = diagnostics.map((key) => `,${numberCell(profile.diagnostics?.[key])}`).join("");
  const all = levelColumnsOf(profile, extras);
  const first = CSV_LEVEL_COLUMNS.map((column) => all[LEVEL_COLUMNS.indexOf(column)]);
  const [middle, further] = [between.join(), all.slice(LEVEL_COLUMNS.length)];
  const cells = (columns: typeof all, k: number): string =>
    columns.map((column) => `,${float32Cell(column?.[k] ?? Number.NaN)}`).join("");
  let rows = "";
  // A profile without levels still gets a row, so that it is not lost.
  for (let k = 0; k < Math.max(1, profile.altitudeM.length); k++) {
    rows += `${before}${cells(first, k)},${middle}${cells(further, k)}${after}\n`;
  }
  return rows;
}

export async function writeCsv(path: string, content: TableContent): Promise<void> {
  function* text(): Generator<string> {
    yield `${[...CSV_COLUMNS, ...content.extras, ...content.diagnostics].join()}\n`;
    const seen = new Map<string, number>();
    for (const profiles of content.batches()) {
      for (const profile of profiles) {
        const id = profile.id.trim() || "unnamed";
        const n = (seen.get(id) ?? 0) + 1;
        seen.set(id, n);
        yield rowsOf(profile, nthName(id, n), content);
      }
    }
  }
  await pipeline(text(), createWriteStream(path));
}
