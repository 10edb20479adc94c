import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { simulate } from "../../dist/index.js";
import { csvRows } from "../support/csv-rows.js";
import { python, run, shared } from "../support/external.js";
import { scratch } from "../support/scratch.js";

/** The cross-check's dry temperature less the truth, for every true level between two altitudes. */
async function errorsOfCrossCheck(options, lowM, highM) {
  const [{ phase, truth }, table] = [await simulate({ ...options, out: scratch() }), scratch("theirs.csv")];
  const days = readdirSync(phase).map((day) => join(phase, day));
  python([shared("crosscheck/retrieval.py"), "retrieve", ...days, "--out", table], {
    env: { ...process.env, OMP_NUM_THREADS: "1" },
  });
  run("ncdump", [join(days[0], readdirSync(days[0])[0])]);
  const theirs = csvRows(table);
  const rows = csvRows(truth).filter(
    (row) => row.altitude_m >= lowM && row.altitude_m <= highM && row.altitude_m % 1000 === 0,
  );
  return rows.map((row) => {
    const name = `atmPhs_${row.profile}_simulated_nc`;
    const k = theirs.findIndex((other) => other.profile === name && other.altitude_m >= row.altitude_m);
    const [below, above] = [theirs[k - 1], theirs[k]];
    expect(Math.abs(above.latitude - row.latitude) + Math.abs(above.longitude - row.longitude)).toBeLessThan(0.05);
    const weight = (row.altitude_m - below.altitude_m) / (above.altitude_m - below.altitude_m);
    return Math.abs(
      below.dry_temperature_K + weight * (above.dry_temperature_K - below.dry_temperature_K) - row.dry_temperature_K,
    );
  });
}

test("the NumPy chain retrieves noise-free files within 0.1 K from 5 to 30 km", async () => {
  const errors = await errorsOfCrossCheck(
    { mission: "cosmic", events: 8, receiver: "ideal", f107: "none" },
    5000,
    30_000,
  );
  expect(errors).toHaveLength(8 * 26);
  expect(Math.max(...errors)).toBeLessThan(0.1);
});

test("and those with an ionosphere and a GRAS-like receiver within 1 K from 8 to 20 km", async () => {
  const errors = await errorsOfCrossCheck({ events: 6 }, 8000, 20_000);
  expect(errors).toHaveLength(6 * 13);
  expect(Math.max(...errors)).toBeLessThan(1);
});
