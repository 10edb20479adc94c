import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { DAY_MS } from "../../../src/base/time.js";
import { SpentFiles } from "../../../src/commands/build/spent-files.js";
import { textFile } from "../../support/profiles.js";

test("a scratch file stays until the dekad after its last day has been binned", async () => {
  const [early, late] = ["early", "late"].map((name) => textFile(name, "rows"));
  const days = [
    [late, 19],
    [early, 9],
    [late, 3],
    [early, 8],
  ];
  const spent = new SpentFiles({ runs: days.map(([path, day]) => ({ path, day })) });
  const left = [];
  for (const day of [10, 11, 20, 21]) {
    spent.upTo(day * DAY_MS);
    await spent.gone;
    left.push([early, late].filter((path) => existsSync(path)));
  }
  expect(left).toEqual([[early, late], [late], [late], []]);
});
