// A table of 77 MB, which threads read in two stretches.
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { validate } from "../../../dist/commands/validate/validate.js";
import { writeArrow } from "../../../dist/io/profiles/tables/arrow-writer.js";
import { cleanProfile } from "../../../dist/science/profiles/profile.js";
import { built } from "../../support/products.js";
import { csvTable, pressureAt, range } from "../../support/profiles.js";
import { modelFile } from "../../support/reference.js";
import { scratch } from "../../support/scratch.js";

const [BATCHES, ROWS] = [12, 100];
const ALTITUDES = range(10, 40_000, 10);
const PRESSURES = ALTITUDES.map(pressureAt);

/** Each batch is a kelvin warmer than the one before, from 235 K. */
function profile(batch, row) {
  const [i, kelvin] = [ROWS * batch + row, 235 + batch];
  const place = { timeMs: Date.UTC(2003, 6, 1) + 60_000 * i, latitudeDeg: 5, longitudeDeg: 0 };
  const names = { id: `p${i}`, receiver: "", transmitter: "", processing: "" };
  const columns = [ALTITUDES.map(() => kelvin), PRESSURES.map((p) => (77.6 * p) / kelvin), PRESSURES];
  const direction = i === BATCHES * ROWS - 1 ? "rising" : undefined;
  return cleanProfile({ ...place, ...names, direction, qualityFlag: 0, simulated: true }, ALTITUDES, columns);
}

async function largeTable() {
  const path = scratch("large.arrow");
  const batches = () =>
    range(0, BATCHES - 1, 1).map((batch) => range(0, ROWS - 1, 1).map((row) => profile(batch, row)));
  await writeArrow(path, { extras: [], rays: [], diagnostics: [], batches });
  expect(statSync(path).size).toBeGreaterThan(2 * 32 * 2 ** 20);
  return path;
}

test("each profile of a large table counts once, and none if its last batch is damaged", async () => {
  const profiles = await largeTable();
  const { report, at } = await built({ profiles, jobs: 2 });
  expect(report).toMatchObject({ profiles: { read: 1200, used: 1200 }, files: { read: 1, unreadable: [] } });
  expect(at("dry_temperature", 20_000, 5)).toBe(240.5);

  const validated = await validate({ profiles, against: await modelFile(), out: scratch("out"), jobs: 2 });
  expect(validated.profiles).toMatchObject({ read: 1200, usable: 1200 });

  const [bytes, damaged] = [readFileSync(profiles), scratch("damaged.arrow")];
  bytes.write("ris1ng", bytes.lastIndexOf("rising"));
  writeFileSync(damaged, bytes);
  const rest = await built({ profiles: [damaged, csvTable([{ kelvin: 220 }])], jobs: 2 });
  expect(rest.report.profiles).toMatchObject({ read: 1, used: 1 });
  expect(rest.report.files).toMatchObject({
    read: 1,
    unreadable: [{ file: damaged, cause: expect.stringContaining("ris1ng") }],
  });
  expect(rest.at("dry_temperature", 20_000, 5)).toBe(220);
});
