import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { textCell } from "../../../base/csv-cells.js";
import { FLOAT32_BYTES, writeFloat32 } from "../../../base/decimal.js";
import { isoTime } from "../../../base/time.js";
import type { Profile } from "../../../science/profiles/profile.js";
import { CSV_COLUMNS, CSV_LEVEL_COLUMNS, nthName } from "./csv-cells.js";
import { LEVEL_COLUMNS, levelColumnsOf, TABLE_FORMAT_VERSION, type TableContent } from "./table.js";

const COMMA = 44;

const numberCell = (value: number | undefined): string => (Number.isFinite(value) ? String(value) : "");

function rowsOf(profile: Profile, name: string, { extras, diagnostics }: TableContent): Buffer {
  const { timeMs, latitudeDeg, longitudeDeg, receiver, transmitter, processing, simulated, direction } = profile;
  const place = [latitudeDeg, longitudeDeg].map(numberCell);
  const before = [textCell(name), Number.isNaN(timeMs) ? "" : isoTime(timeMs), ...place, profile.qualityFlag].join();
  const between = [
    ...[receiver, transmitter, processing].map(textCell),
    simulated,
    TABLE_FORMAT_VERSION,
    direction,
    textCell(profile.centre ?? ""),
    profile.half,
  ];
  const after = diagnostics.map((key) => `,${numberCell(profile.diagnostics?.[key])}`).join("");
  const all = levelColumnsOf(profile, extras);
  const first = CSV_LEVEL_COLUMNS.map((column) => all[LEVEL_COLUMNS.indexOf(column)]);
  const further = all.slice(LEVEL_COLUMNS.length);
  const [head, middle, tail] = [before, `,${between.join()}`, `${after}\n`].map((text) => Buffer.from(text));
  // A profile without levels still gets a row, so that it is not lost.
  const count = Math.max(1, profile.altitudeM.length);
  const rows = Buffer.allocUnsafe(
    count * (head.length + middle.length + tail.length + all.length * (1 + FLOAT32_BYTES)),
  );
  let end = 0;
  const put = (text: Buffer, columns: typeof all, k: number): void => {
    rows.set(text, end);
    end += text.length;
    for (const column of columns) {
      rows[end++] = COMMA;
      if (column && k < column.length) end = writeFloat32(rows, end, column[k]);
    }
  };
  for (let k = 0; k < count; k++) {
    put(head, first, k);
    put(middle, further, k);
    put(tail, [], k);
  }
  return rows.subarray(0, end);
}

export async function writeCsv(path: string, content: TableContent): Promise<void> {
  function* text(): Generator<string | Buffer> {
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
