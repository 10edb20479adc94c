import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ingest } from "../../../dist/index.js";
import { withDataset } from "../../../src/io/containers/open.js";
import { airTable } from "../../support/air.js";
import { built, inRepository } from "../../support/products.js";
import { textFile } from "../../support/profiles.js";
import { modelFile } from "../../support/reference.js";
import { scratch } from "../../support/scratch.js";

const profiles = await airTable([{ lon: 10, kelvin: () => 240 }]);
const json = (name, content) => textFile(name, JSON.stringify(content));
const ring = (centres_deg) =>
  json("ring.json", { altitude_m: [15_000], latitude_edges_deg: [-90, 90], longitude: { centres_deg, width_deg: 10 } });

test.each([
  ["equal-area-18x24", -180, 180],
  [ring([5, 15]), 0, 20],
  [ring([175, 185]), 170, -170],
])("the longitude extent runs from edge to edge (%#)", async (grid, west, east) => {
  const { attributes } = await built({ profiles, grids: [grid] });
  expect([attributes.geospatial_lon_min, attributes.geospatial_lon_max]).toEqual([west, east]);
});

test("a mean names the error fields that the product has", async () => {
  const ancillaries = async (options) => {
    const { files } = await built({ profiles, period: "2003-07-01", ...options });
    const { ancillary_variables } = JSON.parse(readFileSync(join(files[0], "dry_temperature/.zattrs"), "utf8"));
    return ancillary_variables.replaceAll("dry_temperature_", "");
  };
  expect(await ancillaries({})).toBe("count stddev");
  expect(await ancillaries({ reference: await modelFile() })).toBe(
    "count stddev sampling_error bias random_error standard_error total_error",
  );
});

test("an obs4MIPs recipe sets what a provider registers", async () => {
  const names = "data_specs_version has_aux_unc nominal_resolution processing_code_location region source_data_url";
  const own = Object.fromEntries([...names.split(" "), "source_type"].map((name) => [name, `my ${name}`]));
  const recipe = JSON.parse(readFileSync(inRepository("products/obs4mips.json"), "utf8"));
  const product = json("mine.json", { ...recipe, attributes: own });
  const { attributes } = await built({ profiles, product, grids: undefined, reference: await modelFile() });
  expect(attributes).toMatchObject(own);
});

test("--period years makes a product for each year", async () => {
  expect((await built({ profiles, period: "years" })).attributes).toMatchObject({
    champclim_period: "2003",
    time_coverage_duration: "P365D",
  });
});

test("every number in a NetCDF table has units", async () => {
  const out = scratch("table.nc");
  await ingest({ profiles: inRepository("test/stored/v2/table.arrow"), out, jobs: 1 });
  const numbers = await withDataset(out, async ({ variables }) =>
    [...variables.values()].filter((v) => v.type !== "text"),
  );
  expect(numbers.length).toBeGreaterThan(10);
  expect(numbers.filter(({ attributes }) => !attributes.units).map(({ name }) => name)).toEqual([]);
});
