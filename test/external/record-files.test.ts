import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { shared } from "../support/external.js";
import { built, contentsOf, inRepository } from "../support/products.js";

process.env.SOURCE_DATE_EPOCH = "1000000000";

test("parts grid a file with only bending angles as a single run does", async () => {
  const options = { profiles: shared("data/profiles/bufr"), period: "months", quantities: ["bending_angle"] };
  const single = await built(options);
  expect(single.reports.map(({ period, profiles }) => [period.name, profiles.used])).toEqual([["2012-10", 1]]);
  expect(contentsOf((await built({ ...options, parts: 2 })).files)).toEqual(contentsOf(single.files));
});

const stored = inRepository("test/stored");

test.each(readdirSync(stored, { recursive: true }).filter((name) => name.endsWith(".nc")))(
  "ncdump reads %s",
  (name) => {
    const { status, stderr } = spawnSync("ncdump", [join(stored, name)], { encoding: "utf8" });
    expect([status, stderr]).toEqual([0, ""]);
  },
);
