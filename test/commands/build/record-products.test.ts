// Products on other axes and with other quantities than the default ones, as the other commands meet them.
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { atlas, evaluate } from "../../../dist/index.js";
import { airTable } from "../../support/air.js";
import { built, champclim } from "../../support/products.js";
import { modelFile } from "../../support/reference.js";
import { scratch } from "../../support/scratch.js";

const profiles = await airTable([239, 241, 242].map((kelvin, lon) => ({ lon: 10 * lon, kelvin: () => kelvin })));
const reference = await modelFile();

test.each([
  ["zonal-36-plev19", "temperature", "19, 1 to 1000 hPa"],
  ["zonal-18", "bending_angle", "81, 0 to 40000 m"],
  ["zonal-18", "tropopause", undefined],
])("inspect describes a product on %s of %s alone", async (grid, quantity, levels) => {
  const { files } = await built({ profiles, grids: [grid], quantities: [quantity] });
  const { status, stdout } = champclim(["inspect", files[0]]);
  expect([status, /holds +(\w+)/.exec(stdout)[1], /levels +(.*)/.exec(stdout)?.[1]]).toEqual([0, "product", levels]);
});

test("evaluate passes over the pressure levels of a monthly record", async () => {
  const out = scratch();
  await built({
    profiles,
    reference,
    out,
    product: "monthly-record",
    grids: undefined,
    quantities: ["dry_temperature"],
  });
  const { sections } = await evaluate({ products: out, out: scratch(), jobs: 1 });
  expect(sections.map(({ grid }) => grid)).toEqual(["zonal-36"]);
});

test("the summary has no table of quantities that were not gridded", () => {
  const options = "--product obs4mips --period 2003-07-01/2003-07-02 --format zarr --jobs 1".split(" ");
  const { stdout } = champclim(["build", profiles, "--reference", reference, "--out", scratch(), ...options]);
  expect(stdout).toContain("No errors of dry temperature or refractivity");
  expect(stdout).not.toContain("none");
});

test("the atlas draws the uncertainty of each quantity", async () => {
  const { files } = await built({ profiles, reference, product: "obs4mips", grids: undefined });
  const out = scratch("atlas");
  await atlas({ products: files[0], out, jobs: 1 });
  expect(readdirSync(out).flatMap((name) => /plev19_(.*uncertainty.*)\.svg/.exec(name)?.[1] ?? [])).toEqual([
    "hus_uncertainty_relative",
    "ta_uncertainty",
    "zg_uncertainty",
  ]);
});
