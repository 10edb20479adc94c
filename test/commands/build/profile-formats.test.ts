// The profile formats, through the jobs that users run.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ingest, inspect } from "../../../dist/index.js";
import { writeClassic } from "../../../src/io/containers/netcdf/classic-writer.js";
import { built } from "../../support/products.js";
import { bufrMessage, cdaacDataset } from "../../support/profile-formats.mjs";
import { atmPrf, readEverything, textFile } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";

const LEVELS = [
  [10_000, 90],
  [11_000, 80],
];
const RAYS = [[6_381_000, 0.007, 1e-6]];

test("an occultation in two formats counts once, and another transmitter's at the same second counts too", async () => {
  const folder = scratch();
  atmPrf({ path: join(folder, "a"), lat: 45.5, lon: -120, fileStamp: "C002.2003.182.03.02.G05" });
  const messages = [5, 6].map((transmitter) => bufrMessage([{ satellite: 741, transmitter, levels: LEVELS }]));
  writeFileSync(join(folder, "b"), Buffer.concat(messages));
  const { at, report } = await built({ profiles: folder, period: "2003-07" });
  expect(report.profiles).toMatchObject({ read: 3, used: 2 });
  expect([at("refractivity_count", 10_000, 45), at("refractivity", 10_000, 45)]).toEqual([2, 90]);
});

test("ingest keeps bending angles, and says so where the format cannot", async () => {
  const profiles = textFile("a.bufr", bufrMessage([{ rays: RAYS }]));
  const warnings = [];
  const [arrow, csv] = [scratch("t.arrow"), scratch("t.csv")];
  for (const out of [arrow, csv]) await ingest({ profiles, out, onWarning: (warning) => warnings.push(warning) });
  expect((await readEverything(arrow)).items[0].bending.angleRad).toEqual(Float64Array.of(0.007));
  expect(warnings).toEqual([expect.stringContaining(`bending angles of 1 profile are not in ${csv}`)]);
});

test("inspect says what would stop a build", async () => {
  const folder = scratch();
  writeFileSync(join(folder, "a"), bufrMessage([{ rays: RAYS }, { rays: RAYS, levels: LEVELS, flags: 32_768 }]));
  writeClassic(join(folder, "eraPrf_b"), cdaacDataset({ MSL_alt: [[1], "km"], Vp: [[1], "mb"] }));
  writeFileSync(join(folder, "notes"), "a stray");
  expect(await inspect(folder)).toMatchObject([
    {
      kind: "profiles",
      profiles: 2,
      flagged: 1,
      receivers: ["CHAMP"],
      quantities: ["refractivity", "bending_angle"],
      problems: [expect.stringMatching(/^1 profile with only bending angles.*champclim retrieve/)],
    },
    { kind: "other", problems: [expect.stringMatching(/^It is a model's/)] },
    { kind: "other", problems: [] },
  ]);
});
