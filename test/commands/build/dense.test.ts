// Enough profiles that dekads are checked and binned in threads, by the kernels. `climatology` does neither.
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { build, climatology, openProduct, readProfiles } from "../../../dist/index.js";
import { writeTable } from "../../../dist/io/profiles/tables/write.js";
import { cleanProfile } from "../../../dist/science/profiles/profile.js";
import { pressureAt, range } from "../../support/profiles.js";
import { hours, modelFile } from "../../support/reference.js";
import { scratch } from "../../support/scratch.js";

const ALTITUDES = range(4100, 27_000, 900);
const MIDNIGHT_MS = Date.UTC(2003, 6, 11);
const COUNT = 5200;

function profile(i, changes = {}) {
  const kelvin = ALTITUDES.map((z) => 240 + 5 * Math.sin(i + z / 3000) + (i % 100 === 7 ? 40 : 0));
  const occultation = {
    id: `p${i}`,
    timeMs: MIDNIGHT_MS + 30_000 * (i - COUNT / 2),
    latitudeDeg: 88 * Math.sin(i),
    longitudeDeg: ((47.3 * i) % 360) - 180,
    qualityFlag: 0,
    receiver: `C00${1 + (i % 6)}`,
    transmitter: `G${10 + (i % 23)}`,
    processing: "1",
    simulated: true,
    ...changes,
  };
  const pressure = ALTITUDES.map(pressureAt);
  return cleanProfile(occultation, ALTITUDES, [kelvin, pressure.map((p, k) => (77.6 * p) / kelvin[k]), pressure]);
}

test("threads give the bits of the plain code, and find a copy that lies in the dekad before", async () => {
  // The older processing of the first profile after midnight is dated just before it.
  const all = [
    ...range(0, COUNT - 1, 1).map((i) => profile(i)),
    profile(COUNT / 2, { processing: "0", timeMs: MIDNIGHT_MS - 1 }),
  ];
  const profiles = [0, 1].map((half) => scratch(`${half}.arrow`));
  for (const [half, path] of profiles.entries()) {
    // Several batches, which are read into the same memory.
    const own = all.filter((_, i) => i % 2 === half).reverse();
    await writeTable(path, [own.slice(0, 500), own.slice(500)]);
  }
  const reference = await modelFile({
    times: hours("2003-07-10T00:00Z", 9),
    t: ({ time, lat, lon }) => 240 + Math.sin(time / 1e8) + lat / 30 + lon / 100,
  });
  const method = { period: "2003-07-10/2003-07-12", latitudeWeights: "cosine", reference };
  const out = scratch();
  const { files, reports } = await build({ ...method, profiles, grids: ["zonal-18"], out, jobs: 2 });
  expect(reports[0].profiles).toMatchObject({ read: COUNT + 1, used: 0.99 * COUNT, left_out: { duplicate: 1 } });
  expect(readdirSync(out)).toHaveLength(files.length);

  const made = await climatology(await readProfiles(profiles, { jobs: 1 }), { ...method, jobs: 1 });
  const read = await openProduct(files[0]);
  expect(read.variables).toEqual(made.variables);
  expect(read.attributes.input_digest).toBe(made.attributes.input_digest);
});
