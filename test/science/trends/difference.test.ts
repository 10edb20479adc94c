import { expect, test } from "vitest";
import { fieldOf } from "../../../src/display/figures/field.js";
import { sectionOf } from "../../../src/display/figures/field-figures.js";
import { agreementOf, differenceFields } from "../../../src/science/trends/difference.js";
import { estimateOf, modelEstimate } from "../../../src/science/trends/estimate.js";
import { isSignificant } from "../../../src/science/trends/fit.js";
import { sequencesOf } from "../../../src/science/trends/pairing.js";
import { withInterval } from "../../../src/science/trends/regions.js";
import { productInMemory } from "../../support/record.js";

const COMPARED = { quantity: "x", mean: "measured", units: "K", relative: false };
const WEIGHTED = { attributes: { champclim_settings: '{"equal_months":true}' } };
const measured = (fields, options) =>
  estimateOf(productInMemory({ x: 220, x_stddev: 2, x_count: 145, ...fields }, options), "x", "measured", false);

// 100, 40 and 5 profiles in three equal months, with 2 K of noise.
const VARIANCE = (4 * (1 / 100 + 1 / 40 + 1 / 5)) / 9;

test.each([
  ["its effective count", { x_effective_count: 4 / VARIANCE }],
  ["the standard error of an earlier release", { x_random_error: 1, x_standard_error: Math.sqrt(VARIANCE) / 2 }],
])("two means of equal months differ by 0.46 K, and not by 0.23 K, from %s", (_, fields) => {
  const [, uncertainty] = differenceFields(measured(fields, WEIGHTED), measured(fields, WEIGHTED), COMPARED);
  expect([uncertainty.name, uncertainty.values[0]]).toEqual(["x_difference_uncertainty", expect.closeTo(0.457, 3)]);
});

test("a weighted product with neither is warned of", () => {
  const header = { ...productInMemory({}, WEIGHTED), names: ["x", "x_stddev", "x_count"] };
  const warnings = [];
  sequencesOf([[header], [header]], undefined, (text) => warnings.push(text));
  expect(warnings).toEqual([expect.stringMatching(/too small.*effective count: planted.nc/)]);
});

test("significance starts at the normal distribution's 97.5th percentile, 1.96, in tables and figures alike", () => {
  expect([1.95, -1.95, 1.97, -1.97].map((value) => isSignificant(value, 1))).toEqual([false, false, true, true]);
  expect(withInterval({ value: -0.5, uncertainty: 0.1 })).toBe("-0.50 ± 0.20");

  const a = measured({ x: ({ level, lat }) => (level > 10_000 && lat > 0 ? 1.97 : 1.95), x_count: 4 });
  const fields = differenceFields(a, modelEstimate([new Float32Array(4)]), COMPARED);
  expect(agreementOf(fields, COMPARED, () => true).agreeing).toBe(0.75);

  const drawn = (error) => {
    const product = productInMemory({ x_difference: 1, x_difference_uncertainty: error });
    return sectionOf(fieldOf(product, "x_difference")).body.replace(/\bid="[^"]*"|url\([^)]*\)/g, "");
  };
  expect(drawn(1 / 1.95)).toBe(drawn(100));
  expect(drawn(1 / 1.97)).toBe(drawn(0.01));
  expect(drawn(100)).not.toBe(drawn(0.01));
});
