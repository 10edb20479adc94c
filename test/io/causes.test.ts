import { expect, test } from "vitest";
import { memorySource } from "../../src/io/containers/bytes.js";
import { findTable, rowsOf } from "../../src/io/containers/table/rows.js";
import { parseJson } from "../../src/io/definitions/definition-file.js";
import { parseRecipeBuild } from "../../src/io/products/recipe-build.js";

const unclosed = memorySource(Buffer.from('a,b\n1,2\n"3,4\n'));

test.each([
  ["JSON", () => parseJson("{"), { name: "SyntaxError" }],
  ["a recipe", () => parseRecipeBuild({ period: "summer" }), { kind: "usage" }],
  [
    "CSV",
    () => [
      ...rowsOf(
        unclosed,
        findTable(unclosed, (cells) => cells[1] === "b"),
      ),
    ],
    { code: "CSV_QUOTE_NOT_CLOSED" },
  ],
])("an error in %s keeps the parser's as its cause", (_, parse, cause) => {
  expect(parse).toThrow(expect.objectContaining({ cause: expect.objectContaining(cause) }));
});
