import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { writeTable } from "../../../src/io/profiles/tables/write.js";
import { cleanProfile } from "../../../src/science/profiles/profile.js";
import { inRepository } from "../../support/products.js";
import { read, readEverything } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";
import { FULL_PROFILES } from "../../support/table-profiles.js";

const ENDINGS = ["arrow", "nc", "csv"];
const heldBy = (ending, profiles) =>
  profiles.map((profile) => (ending === "csv" ? { ...profile, bending: undefined } : profile));

test.each(ENDINGS)("the stored .%s table of version 2 opens whole", async (ending) => {
  const { items } = await readEverything(inRepository(`test/stored/v2/table.${ending}`));
  expect(items).toEqual(heldBy(ending, FULL_PROFILES));
});

test.each(ENDINGS)("the stored .%s table of version 3 opens whole", async (ending) => {
  const { items } = await readEverything(inRepository(`test/stored/v3/table.${ending}`));
  expect(items).toEqual(heldBy(ending, [{ ...FULL_PROFILES[0], centre: "ROM SAF", half: "moist" }, FULL_PROFILES[1]]));
});

test.each(ENDINGS)("a .%s table keeps columns that first appear late in a stream", async (ending) => {
  const path = scratch(`table.${ending}`);
  const plain = Array.from({ length: 2100 }, (_, i) => ({ ...FULL_PROFILES[1], id: `p${i}` }));
  expect(await writeTable(path, [plain, FULL_PROFILES])).toEqual({ bendingLeftOut: ending === "csv" ? 2 : 0 });
  const { items } = await readEverything(path);
  expect(items.slice(2099)).toEqual(heldBy(ending, [plain[2099], ...FULL_PROFILES]));
  expect(readdirSync(dirname(path))).toEqual([`table.${ending}`]);

  const { extras: _, bending: __, diagnostics: ___, ...dry } = FULL_PROFILES[0];
  expect((await read(path)).items[2100]).toStrictEqual(dry);
});

test.each(["arrow", "nc"])("a .%s table of bending angles alone", async (ending) => {
  const path = scratch(`table.${ending}`);
  await writeTable(path, [FULL_PROFILES.slice(2)]);
  expect((await readEverything(path)).items).toEqual(FULL_PROFILES.slice(2));
});

test("a diagnostic cannot take the place of a column", async () => {
  const profile = { ...FULL_PROFILES[1], diagnostics: { latitude: 1 } };
  await expect(writeTable(scratch("t.arrow"), [[profile]])).rejects.toThrow(/cannot be called "latitude"/);
});

test("extras follow their levels, rays their impact parameters, and impossible ones go", () => {
  const details = {
    extras: { temperature_K: [216, -999, 220], specific_humidity: [5, 5, 5] },
    bending: {
      impactParameterM: Float64Array.of(6_390_000, -999_000, 6_380_000, 6_385_000),
      angleRad: Float64Array.of(0.001, 0.002, 0.01, -999),
      errorRad: Float64Array.of(-1, -1, -1, -1),
      curvatureRadiusM: 6_371_000,
      undulationM: -999_000,
    },
    diagnostics: { kept: 1, lost: Number.NaN },
  };
  const { extras, bending, diagnostics } = cleanProfile({ ...FULL_PROFILES[1], ...details }, [3000, 1000, 2000], []);
  expect({ extras, bending, diagnostics }).toStrictEqual({
    extras: { temperature_K: Float32Array.of(Number.NaN, 220, 216) },
    bending: {
      impactParameterM: Float64Array.of(6_380_000, 6_385_000, 6_390_000),
      angleRad: Float64Array.of(0.01, Number.NaN, 0.001),
      curvatureRadiusM: 6_371_000,
      undulationM: Number.NaN,
    },
    diagnostics: { kept: 1 },
  });
});
