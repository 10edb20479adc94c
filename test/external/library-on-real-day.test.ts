import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build, climatology, openProduct, readProfiles } from "../../dist/index.js";
import { run, shared } from "../support/external.js";
import { inRepository } from "../support/products.js";
import { scratch } from "../support/scratch.js";

test("climatology gives the values of build on the real day", async () => {
  const profiles = shared("data/profiles/wegc-ops");
  const method = { period: "2020-01-01", quantities: ["dry_temperature", "temperature", "tropopause"], jobs: 1 };
  const { files } = await build({ ...method, profiles, grids: ["zonal-18"], formats: ["netcdf"], out: scratch() });
  const made = await climatology(await readProfiles(profiles, { jobs: 1 }), method);
  expect(made.attributes.profiles_used).toBe(416);
  expect(made.variables).toEqual((await openProduct(files[0])).variables);
});

test("the night-time notebook runs, and prints what it is stored with", () => {
  const [folder, name] = [scratch(), "night-time-profiles.ipynb"];
  copyFileSync(inRepository(`notebooks/${name}`), join(folder, name));
  const env = {
    PYTHON: "/usr/bin/python3",
    ...process.env,
    CHAMPCLIM_NOTEBOOKS: folder,
    CHAMPCLIM_SHARED: shared("."),
  };
  run(
    process.execPath,
    [inRepository("scripts/jupyter.mjs"), "nbconvert", "--to", "notebook", "--execute", "--inplace", name],
    { env },
  );
  const shown = (path) => {
    const outputs = JSON.parse(readFileSync(path, "utf8")).cells.flatMap(({ outputs = [] }) => outputs);
    return [
      outputs.flatMap(({ text = [] }) => text).join(""),
      outputs.filter(({ data }) => data?.["image/png"]).length,
    ];
  };
  expect(shown(join(folder, name))).toEqual([shown(inRepository(`notebooks/${name}`))[0], 1]);
});
