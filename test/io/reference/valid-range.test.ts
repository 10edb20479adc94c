import { expect, test } from "vitest";
import { assembleCatalogue } from "../../../src/io/reference/catalogue.js";
import { fieldsOfFile } from "../../../src/io/reference/find-fields.js";
import { modelFile } from "../../support/reference.js";

test.each([
  [[150, 350], []],
  [[-90, 60], [expect.stringMatching(/gives t a valid range that excludes its values, in .*model\.nc/)]],
])("a field in K with the valid range %j warns only if that is ignored", async (range, warnings) => {
  const edit = (dataset) => {
    dataset.variables.find(({ name }) => name === "t").attributes.valid_range = Float32Array.from(range);
    return dataset;
  };
  const path = await modelFile({ t: ({ lat }) => 240 + lat / 10, edit });
  expect(assembleCatalogue(await fieldsOfFile({ path, named: true })).warnings).toEqual(warnings);
});
