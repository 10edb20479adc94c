import { expect, test } from "vitest";
import { regionLines } from "../../src/cli/region-options.js";

test("a summary says why there is no regional mean", () => {
  expect(regionLines([], () => "trend")).toEqual([expect.stringMatching(/no regional means.*--regions/)]);
});
