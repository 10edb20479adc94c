import { expect, test } from "vitest";
import { sectionOf } from "../../../src/science/validation/evaluation.js";
import { evaluationNotes } from "../../../src/science/validation/evaluation-summary.js";
import { productInMemory } from "../../support/record.js";

const section = (fields, attributes) =>
  sectionOf(
    productInMemory(
      Object.fromEntries(
        Object.entries({ collocated: 220, ...fields }).map(([name, value]) => [`dry_temperature_${name}`, value]),
      ),
      { attributes },
    ),
  );

test("a bias is marked beyond twice its standard error", () => {
  const { marked } = section({ bias: ({ lat }) => (lat < 0 ? 0.39 : -0.41), random_error: 2, paired_count: 100 });
  expect(marked).toEqual([false, true, false, true]);
});

test("weighted months have the standard error of their effective count", () => {
  // 100, 40 and 5 profiles in three equal months: 2 K · √(1/100 + 1/40 + 1/5) / 3, as of 38 profiles and not 145.
  const error = (2 * Math.sqrt(1 / 100 + 1 / 40 + 1 / 5)) / 3;
  const found = section({ bias: 0.5, random_error: 2, paired_count: 145, standard_error: error });
  expect([found.standardError[0], found.marked[0], found.count[0]]).toEqual([expect.closeTo(0.3232, 4), false, 145]);
  // scipy.stats.t.sf(2, 37) * 2
  expect(found.chanceShare).toBeCloseTo(0.0529, 4);
});

test("what quality control took is a note", () => {
  const found = section(
    { bias: 3, random_error: 2, paired_count: 144 },
    { quality_control_losses: "42 of 186 from 70° N to 80° N" },
  );
  expect(evaluationNotes([found])).toEqual([
    expect.stringMatching(/2003-07 \(42 of 186 from.* may not be the model's fault/),
  ]);
});
