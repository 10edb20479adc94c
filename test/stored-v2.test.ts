// Grids, recipes and products of version 2, and events of version 1. Nothing in stored/ is ever rewritten.
import { expect, test } from "vitest";
import { readEvents } from "../src/io/products/events.js";
import { readProduct } from "../src/io/products/read.js";
import { built, inRepository } from "./support/products.js";
import { csvTable } from "./support/profiles.js";
import { hours, modelFile } from "./support/reference.js";

const stored = (name) => inRepository(`test/stored/v2/${name}`);
const [KELVIN, DAYS] = [
  [243, 244, 248],
  [10, 10, 11],
];

/** Two levels of two bands of two columns. The profiles are in the north-eastern bin. */
function expectWhole({ axes, binsInBands, fields }) {
  expect([axes.plev, axes.lon, binsInBands]).toEqual([
    [50_000, 10_000],
    [-90, 90],
    [1, 2],
  ]);
  const inBin = (value) => [0, 1].flatMap(() => [Number.NaN, Number.NaN, Number.NaN, Math.fround(value)]);
  expect([...fields.get("dry_temperature").values]).toEqual(inBin(245));
  expect([...fields.get("dry_temperature_systematic_uncertainty").values]).toEqual(inBin(0.15));
}

test("a product of version 2 opens whole, with its events", async () => {
  const product = await readProduct(stored("champclim_grid_2003-07.nc"));
  expectWhole(product);
  expect([...readEvents(product).timeMs]).toEqual(DAYS.map((day) => Date.UTC(2003, 6, day, 6)));
});

test("a recipe and a grid of version 2 give it again", async () => {
  const profiles = csvTable(KELVIN.map((kelvin, i) => ({ kelvin, lat: 45, time: `2003-07-${DAYS[i]}T06:00:00Z` })));
  const reference = await modelFile({ times: hours("2003-07-10T00:00Z", 8) });
  const { files } = await built({
    profiles,
    reference,
    allowPartialReference: true,
    product: stored("recipe.json"),
    period: undefined,
    grids: undefined,
  });
  expectWhole(await readProduct(files[0]));
});
