import { expect, test } from "vitest";
import { SharedScales } from "../../../src/display/atlas/shared-scales.js";
import { summaryPage } from "../../../src/display/atlas/summary.js";
import { fieldOf } from "../../../src/display/figures/field.js";
import { product, ZONAL } from "../../support/drawn-products.js";
import { labelsOf } from "../../support/pictures.js";

test("the summary weights by area, and gives coverage and losses", () => {
  // The cap north of 30° is a quarter of the globe.
  const of = product(
    {
      dry_temperature: [ZONAL, "K", ({ lat }) => (lat < -30 ? Number.NaN : 240)],
      dry_temperature_count: [ZONAL, "1", () => 5],
      dry_temperature_sampling_error: [ZONAL, "K", ({ lat, altitude }) => (lat > 30 && altitude < 18_000 ? -2 : 0)],
      dry_temperature_bias: [ZONAL, "K", ({ lat }) => (lat > 30 ? -2 : 0)],
    },
    { attributes: { profiles_used: [90], months_with_profiles: "1 of 1", reference_coverage: [0.95] } },
  );
  const account = { read: 100, leftOut: [[10, "flagged"]], warnings: [] };
  const words = labelsOf(summaryPage([of], undefined, account).body)
    .map((label) => label.words)
    .join("|");
  expect(words).toContain("global|8–18|1.00|−0.50|18–25|0.00|−0.50");
  expect(words).toMatch(/90 profiles used, of 100 read.*covers 95 %.*75 % on grid.*10 \(10 %\): flagged/);
});

test("a variable has one scale in all periods, which its reference shares", () => {
  const [summer, winter] = [250, 200].map((kelvin) =>
    product({ x: [ZONAL, "K", () => kelvin], x_reference: [ZONAL, "K", () => kelvin + 20] }),
  );
  const scales = new SharedScales().add(summer).add(winter);
  const { edges } = scales.of(fieldOf(summer, "x"));
  expect([edges[0], edges.at(-1)]).toEqual([200, 270]);
  expect(scales.of(fieldOf(winter, "x_reference")).edges).toEqual(edges);
});
