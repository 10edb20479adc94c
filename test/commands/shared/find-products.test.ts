import { join } from "node:path";
import { expect, test } from "vitest";
import { site } from "../../../dist/index.js";
import { findProducts } from "../../../src/commands/shared/find-products.js";
import { built, openProduct } from "../../support/products.js";
import { csvTable } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";

const STEM = "champclim_zonal-18_20030701-20030702";

async function found(folder) {
  const warnings = [];
  return { paths: await findProducts(folder, { onWarning: (warning) => warnings.push(warning) }), warnings };
}

test("after a rebuild in one format, the other format's earlier product stands for nothing", async () => {
  const [out, published] = [scratch(), scratch()];
  const first = await built({ profiles: csvTable([{ kelvin: 220 }]), formats: ["netcdf", "zarr"], out });
  expect(await found(out)).toEqual({ paths: [join(out, `${STEM}.nc`)], warnings: [] });

  const second = await built({ profiles: csvTable([{ kelvin: 230 }]), out });
  const leftOver = expect.stringMatching(/^Left from an earlier build.*\.nc\.$/);
  expect(first.warnings).not.toContainEqual(leftOver);
  expect(second.warnings).toContainEqual(leftOver);
  expect((await found(out)).warnings).toEqual([expect.stringMatching(/\.nc is of an earlier build/)]);
  await site({ products: out, out: published, jobs: 1 });
  expect((await openProduct(join(published, "products", `${STEM}.zarr`))).at("dry_temperature", 10_000, 5)).toBe(230);
});

test("grids that were built one after the other are one build only if inputs and settings agree", async () => {
  const [out, profiles] = [scratch(), csvTable([{}])];
  await built({ profiles, out, grids: ["equal-area-18x24"] });
  await built({ profiles, out });
  expect((await found(out)).warnings).toEqual([]);
  await built({ profiles, out, minCount: 2 });
  expect((await found(out)).warnings).toEqual([expect.stringContaining("are not of one build")]);
});
