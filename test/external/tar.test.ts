// Archives as GNU tar writes them, in each of its formats.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { readEachFile } from "../../src/io/profiles/read-files.js";
import { run } from "../support/external.js";
import { atmPrf, read, textFile } from "../support/profiles.js";
import { scratch } from "../support/scratch.js";

test.each(["gnu", "oldgnu", "ustar", "pax"])("a file with a long path is read from the %s format", async (format) => {
  const member = `${"día/".repeat(25)}atmPrf_nc`;
  const folder = textFile(member, readFileSync(atmPrf())).slice(0, -member.length);
  run("ln", ["-s", format === "ustar" ? "x" : "x".repeat(150), join(folder, dirname(member), "a link")]);
  const archive = scratch("day.tar.gz");
  run("tar", [`--format=${format}`, "--sort=name", "-czf", archive, "-C", folder, "."]);
  const { items } = await readEachFile({ path: archive, named: true }, async (source, { path }) => ({
    items: [[path, source.size]],
  }));
  expect(items).toEqual([[`${archive}/${member}`, readFileSync(join(folder, member)).length]]);
  expect(await read(archive)).toMatchObject({ filesRead: 1, unreadable: [], passedOver: [] });
});
