import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { Resvg } from "@resvg/resvg-js";
import { expect, test } from "vitest";
import { ingest, plot, retrieve } from "../../../dist/index.js";
import { checkReplaceable } from "../../../src/commands/shared/replaceable.js";
import { inRepository } from "../../support/products.js";
import { csvTable, textFile } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";

const product = inRepository("test/stored/v1/champclim_grid_2003-07.nc");

test("ingest and retrieve replace no notes, no table of the user's own and no product", async () => {
  const copy = scratch("product.nc");
  copyFileSync(product, copy);
  for (const out of [textFile("notes.csv", "my,notes\n"), csvTable([{}]), textFile("a.arrow", "ARROW1"), copy]) {
    const [before, input] = [readFileSync(out), csvTable([{}])];
    await expect(ingest({ profiles: input, out })).rejects.toThrow(/not a table of champclim/);
    await expect(retrieve({ files: input, out, parts: 2 })).rejects.toThrow(/not a table of champclim/);
    expect(readFileSync(out)).toEqual(before);
  }
});

test.each(["arrow", "nc", "csv"])(
  "a .%s table of any release may be replaced, and so may an empty file",
  async (ending) => {
    const out = textFile(`table.${ending}`, "");
    await ingest({ profiles: csvTable([{}]), out, jobs: 1 });
    for (const path of [out, ...["v1", "v2"].map((version) => inRepository(`test/stored/${version}/table.${ending}`))])
      await expect(checkReplaceable(path, "table")).resolves.toBeUndefined();
  },
);

test.each([
  ["svg", '<svg xmlns="http://www.w3.org/2000/svg"><title>champclim</title></svg>'],
  ["png", "\x89PNG\r\n\x1a\n"],
  ["pdf", "%PDF-1.3\n(A paper on champclim)"],
])("plot replaces its own .%s and no other", async (ending, foreign) => {
  const options = { product, variable: "dry_temperature", out: scratch(`figure.${ending}`), width: 340 };
  await plot(options);
  await expect(checkReplaceable(options.out, "figure")).resolves.toBeUndefined();
  writeFileSync(options.out, foreign, "latin1");
  await expect(plot(options)).rejects.toThrow(/not a figure of champclim/);
  expect(readFileSync(options.out, "latin1")).toBe(foreign);
});

test("a PNG of the first release may be replaced, and not another picture from its encoder", async () => {
  const stored = inRepository("test/stored/figure-v1/dry_temperature.png");
  await expect(checkReplaceable(stored, "figure")).resolves.toBeUndefined();
  const drawn = (...fills) => {
    const boxes = fills.map((fill, i) => `<rect y="${20 * i}" width="640" height="20" fill="${fill}"/>`);
    return new Resvg(`<svg xmlns="http://www.w3.org/2000/svg" width="640" height="60">${boxes.join("")}</svg>`)
      .render()
      .asPng();
  };
  const annotated = Buffer.concat([readFileSync(stored), Buffer.from("more")]);
  for (const png of [drawn("#fff", "#000", "#555"), drawn("#1a1a1a", "#555", "#fff"), annotated])
    await expect(checkReplaceable(textFile("other.png", png), "figure")).rejects.toThrow(/not a figure/);
});
