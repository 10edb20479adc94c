import { copyFileSync, readdirSync, readFileSync, statSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { build, merge } from "../../../dist/index.js";
import { champclim, contentsOf, inRepository, openProduct } from "../../support/products.js";
import { range, textFile } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";
import { addDay, splitSeason } from "../../support/split-season.js";

process.env.SOURCE_DATE_EPOCH = "1000000000";
const COARSE = textFile(
  "coarse.json",
  JSON.stringify({
    altitude_m: [5000, 10_000, 20_000],
    latitude_edges_deg: [-90, -30, 30, 90],
    longitude: { centres_deg: [-90, 90], width_deg: 200 },
  }),
);
const common = { grids: ["zonal-18", COARSE], formats: ["zarr"], minCount: 2, jobs: 1 };
const inputs = await splitSeason();
const julyParts = [];
const run = (options) => build({ ...common, ...inputs, period: "2003-07", out: scratch(), ...options });

beforeAll(async () => {
  for (const k of [1, 2, 3]) julyParts.push((await run({ part: `${k}/3` })).files[0]);
});

test("parts merge to the single run's products, byte for byte", async () => {
  const single = await run({ jobs: 2 });
  expect(single.reports[0].profiles).toMatchObject({
    used: 31 * 7,
    left_out: { duplicate: 31, external_qc_30: 31, flagged_by_provider: 31 },
  });
  const out = scratch();
  const { status, stdout } = champclim(["merge", ...julyParts.toReversed(), "--out", out]);
  expect([status, stdout]).toEqual([0, expect.stringContaining("2003-07: 217 of 350 profiles used")]);
  expect(contentsOf(single.files.map((file) => join(out, basename(file))))).toEqual(contentsOf(single.files));
});

test.each([
  ["months in two", { period: "months", parts: 2, latitudeWeights: "cosine" }],
  [
    "a weighted range in more parts than dekads",
    { period: "2003-07-08/2003-08-03", parts: 6, equalMonths: true, latitudeWeights: "sub-bands", uncertainty: true },
  ],
  [
    "a season without a reference",
    { period: "seasons", parts: 4, reference: undefined, quantities: ["refractivity", "tropopause"] },
  ],
])("%s equal the single run", async (_, options) => {
  expect(contentsOf((await run(options)).files)).toEqual(
    contentsOf((await run({ ...options, parts: undefined })).files),
  );
});

test("a second run redoes only what is missing, damaged or changed", async () => {
  const own = { ...(await splitSeason({ days: 24, lons: [0, 90, 180, 270] })), out: scratch(), parts: 3 };
  const made = async (options) => (await run({ ...own, ...options })).parts.made;
  const partPath = (k) => join(own.out, "champclim_2003-07_3-parts", `champclim_2003-07_${k}-of-3.part`);
  expect(await made()).toEqual([1, 2, 3]);
  expect(await made()).toEqual([]);
  truncateSync(partPath(2), statSync(partPath(2)).size - 9);
  writeFileSync(
    partPath(1),
    readFileSync(partPath(1)).fill(7, statSync(partPath(1)).size - 200, statSync(partPath(1)).size - 190),
  );
  expect(await made()).toEqual([1, 2]);
  addDay(own.profiles, 25);
  const longer = await run(own);
  expect(longer.parts).toEqual({ count: 3, made: [3], kept: [1, 2] });
  expect(contentsOf(longer.files)).toEqual(contentsOf((await run({ ...own, parts: undefined, out: scratch() })).files));
  // This day's first profile is a second copy of one in the part before.
  utimesSync(join(own.profiles, "day-11.csv"), 1, 1);
  expect(await made()).toEqual([1, 2]);
  expect(await made({ externalQc: false })).toEqual([1, 2, 3]);
});

test("missing, repeated, mismatched and damaged parts are refused by name", async () => {
  const [first, second, third] = julyParts;
  const refusal = (parts) =>
    merge({ parts, out: scratch() }).then(
      () => "merged",
      ({ message }) => message,
    );
  expect(await refusal([first, third])).toMatch(/3-of-3\.part: its build lacks 1 part: 2\/3\./);
  const copy = scratch("copy.part");
  copyFileSync(second, copy);
  expect(await refusal([...julyParts, copy])).toMatch(/copy\.part.*: both are part 2\/3/);
  expect(await refusal([...julyParts, first])).toMatch(/1-of-3\.part: it is given twice/);
  const other = async (options) => refusal([first, second, (await run({ part: "3/3", ...options })).files[0]]);
  expect(await other({ externalQc: false })).toMatch(
    /1-of-3\.part: it was made with other settings \(external-qc\) than .*3-of-3\.part/,
  );
  expect(await other({ part: "3/4" })).toMatch(/1-of-3\.part: it is one of 3 parts, and not of 4 like .*3-of-4\.part/);
  expect(await other({ profiles: range(12, 35, 1).map((day) => join(inputs.profiles, `day-${day}.csv`)) })).toMatch(
    /1-of-3\.part: it was made from other input files/,
  );
  truncateSync(copy, 2000);
  expect(await refusal([first, copy, third])).toMatch(/copy\.part: it is cut short/);
  expect(await refusal([inputs.reference])).toMatch(/model\.nc: it is not a part of a build/);
});

test("a file that is not ours is never replaced by a part", async () => {
  const out = scratch();
  writeFileSync(join(out, "champclim_2003-07_1-of-3.part"), "mine");
  await expect(run({ out, part: "1/3" })).rejects.toThrow(/1-of-3\.part: it exists, and is not a part/);
  expect(readFileSync(join(out, "champclim_2003-07_1-of-3.part"), "utf8")).toBe("mine");
});

test.each(["0/3", "4/3", "3", "a/b"])("--part %s is wrong usage", (part) =>
  expect(run({ part })).rejects.toMatchObject({ kind: "usage" }),
);

test("stored parts of version 1 still merge", async () => {
  const folder = inRepository("test/stored/parts-v1");
  expect(readdirSync(folder)).toHaveLength(2);
  const { files, reports } = await merge({ parts: folder, out: scratch() });
  const { at } = await openProduct(files[0]);
  // 243, 244 and 248 K on 10 and 11 July, in a model of 240 K.
  expect(reports[0].profiles.used).toBe(3);
  expect(["", "_reference", "_bias", "_count"].map((name) => at(`dry_temperature${name}`, 10_000, 45))).toEqual([
    245, 240, 5, 3,
  ]);
});

test("a stored part of version 2 still merges, with its matched bias and its losses", async () => {
  const { files } = await merge({ parts: inRepository("test/stored/parts-v2"), out: scratch() });
  const { at, attributes } = await openProduct(files[0]);
  // 243, 244 and 248 K, and an outlier of 270 K, in a model of 240 K.
  expect(["", "_bias_matched", "_count"].map((name) => at(`dry_temperature${name}`, 10_000, 45))).toEqual([245, 5, 3]);
  expect(attributes.quality_control_losses).toBe("1 of 4 from 40° N to 50° N");
});
