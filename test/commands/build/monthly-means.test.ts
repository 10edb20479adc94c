import { expect, test } from "vitest";
import { built } from "../../support/products.js";
import { csvTable } from "../../support/profiles.js";
import { modelFile } from "../../support/reference.js";

test("monthly means count by their days in the period", async () => {
  const [february, march, april] = [1, 2, 3].map((month) => Date.UTC(2003, month));
  const reference = await modelFile({
    times: [february, march],
    bounds: [
      [february, march],
      [march, april],
    ],
    t: ({ time }) => (time === february ? 230 : 250),
  });
  const profiles = csvTable([{ time: "2003-02-25T00:00:00Z" }]);
  const mean = async (period) =>
    (await built({ profiles, reference, period, externalQc: false })).at("dry_temperature_reference", 20_000, 5);
  expect(await mean("2003-02-01/2003-04-01")).toBeCloseTo((28 * 230 + 31 * 250) / 59, 3);
  expect(await mean("2003-02-19/2003-03-11")).toBeCloseTo(240, 3);
});
