import { copyFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeZarr } from "../../../src/io/containers/zarr/writer.js";
import { airTable } from "../../support/air.js";
import { built, openProduct } from "../../support/products.js";
import { modelFile } from "../../support/reference.js";
import { scratch } from "../../support/scratch.js";

async function modelStore(kelvin) {
  const made = {};
  await modelFile({ t: () => kelvin, edit: (dataset) => Object.assign(made, dataset) });
  const store = scratch("model.zarr");
  await writeZarr(store, made);
  return store;
}

test("a part is redone when a chunk of a Zarr reference is rewritten in place", async () => {
  const [reference, warmer] = [await modelStore(240), await modelStore(241)];
  const options = { profiles: await airTable([{}]), reference, parts: 1, out: scratch() };
  const run = async () => {
    const { parts, files } = await built(options);
    return [parts.made, (await openProduct(files[0])).at("dry_temperature_reference", 10_000, 45)];
  };
  expect(await run()).toEqual([[1], 240]);
  expect(await run()).toEqual([[], 240]);
  for (const chunk of readdirSync(join(warmer, "t")).filter((name) => !name.startsWith(".")))
    copyFileSync(join(warmer, "t", chunk), join(reference, "t", chunk));
  expect(await run()).toEqual([[1], 241]);
});
