import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { stampOf } from "../../../src/commands/shared/part-identity.js";
import { textFile } from "../../support/profiles.js";

test("a GFZ file's stamp changes when its description comes or is edited", () => {
  const file = { path: textFile("CH-AI-3-ATM+2003_182_00_0001_005.dat", "data"), bytes: 4, mtimeMs: 1 };
  const stamps = [stampOf(file)];
  for (const text of ["quality flag 0", "quality flag 11"]) {
    writeFileSync(file.path.replace(/dat$/, "dsc"), text);
    stamps.push(stampOf(file), stampOf(file));
  }
  expect(new Set(stamps).size).toBe(3);
});
