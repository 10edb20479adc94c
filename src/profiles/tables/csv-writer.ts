import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { isoTime } from "../../physics/time.js";
import type { Profile } from "../profile.js";
import { CSV_COLUMNS, CSV_LEVEL_COLUMNS, float32Cell, nthName, textCell } from "./csv-cells.js";
import { LEVEL_COLUMNS, levelColumnsOf, TABLE_FORMAT_VERSION } from "./table.js";

function rowsOf(profile: Profile, name: string): string {
  const { timeMs, latitudeDeg, longitudeDeg, receiver, transmitter, processing } = profile;
  const place = [latitudeDeg, longitudeDeg].map((degrees) => (Number.isNaN(degrees) ? "" : degrees));
  const before = [textCell(name), Number.isNaN(timeMs) ? "" : isoTime(timeMs), ...place, profile.qualityFlag].join();
  const after = [...[receiver, transmitter, processing].map(textCell), profile.simulated, TABLE_FORMAT_VERSION].join();
  const columns = CSV_LEVEL_COLUMNS.map((column) => levelColumnsOf(profile)[LEVEL_COLUMNS.indexOf(column)]);
  let rows = "";
  // A profile without levels still gets a row, so that it is not lost.
  for (let k = 0; k < Math.max(1, profile.altitudeM.length); k++) {
    rows += `${before},${columns.map((column) => float32Cell(column[k] ?? Number.NaN)).join()},${after}\n`;
  }
  return rows;
}

export async function writeCsv(path: string, batches: AsyncIterable<Profile[]>): Promise<void> {
  async function* text(): AsyncGenerator<string> {
    yield `${CSV_COLUMNS.join()}\n`;
    const seen = new Map<string, number>();
    for await (const profiles of batches) {
      for (const profile of profiles) {
        const id = profile.id.trim() || "unnamed";
        const n = (seen.get(id) ?? 0) + 1;
        seen.set(id, n);
        yield rowsOf(profile, nthName(id, n));
      }
    }
  }
  await pipeline(text, createWriteStream(path));
}
