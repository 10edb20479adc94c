// What a release promises: its exports stay, and what it stored still opens. Nothing in stored/ is ever rewritten.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as core from "../dist/core.js";
import * as library from "../dist/index.js";
import { withDataset } from "../src/io/containers/open.js";
import { built, inRepository, openProduct } from "./support/products.js";
import { read } from "./support/profiles.js";

const stored = (name) => inRepository(`test/stored/v1/${name}`);

test("the exports", () => {
  expect(Object.keys(core).sort()).toEqual(["ChampclimError", "climatology"]);
  expect(Object.keys(library).sort()).toEqual([
    "ChampclimError",
    "atlas",
    "build",
    "climatology",
    "compare",
    "demo",
    "evaluate",
    "fetch",
    "ingest",
    "inspect",
    "merge",
    "openProduct",
    "plot",
    "readProfiles",
    "retrieve",
    "serve",
    "simulate",
    "site",
    "studyCase",
    "studyEnsemble",
    "studySampling",
    "trends",
    "validate",
  ]);
  const types = [...readFileSync(inRepository("src/index.ts"), "utf8").matchAll(/type (?:\{ )?(\w+)/g)].map(
    ([, name]) => name,
  );
  expect(types.sort()).toEqual([
    "AtlasOptions",
    "AtlasResult",
    "BuildOptions",
    "BuildResult",
    "CaseStudyOptions",
    "ClimatologyOptions",
    "CompareOptions",
    "Comparison",
    "DemoOptions",
    "DemoResult",
    "EnsembleStudyOptions",
    "EvaluateOptions",
    "EvaluateResult",
    "FetchOptions",
    "FetchResult",
    "GridDefinition",
    "GriddedProduct",
    "IngestOptions",
    "IngestResult",
    "Inspection",
    "MergeOptions",
    "ModelFields",
    "PlotOptions",
    "PlotResult",
    "ProfileTable",
    "Progress",
    "ReadProfilesOptions",
    "Report",
    "RetrieveOptions",
    "RetrieveResult",
    "SamplingStudyOptions",
    "ServeOptions",
    "Serving",
    "SimulateOptions",
    "SimulateResult",
    "SiteOptions",
    "SiteResult",
    "StudyResult",
    "TrendsOptions",
    "TrendsResult",
    "ValidateOptions",
    "ValidateResult",
  ]);
});

test.each(["table.csv", "table.arrow", "table.nc"])("%s of version 1 opens whole", async (name) => {
  const { items } = await read(stored(name));
  const common = { receiver: "SIMU", processing: "1.0", simulated: true };
  expect(items).toMatchObject([
    {
      ...common,
      id: "first",
      timeMs: Date.parse("2003-07-01T06:00:00.5Z"),
      latitudeDeg: 5.25,
      longitudeDeg: -170,
      qualityFlag: 0,
      transmitter: "G01",
    },
    {
      ...common,
      id: "second",
      timeMs: Date.parse("2003-07-01T12:00Z"),
      latitudeDeg: -60,
      longitudeDeg: 20,
      qualityFlag: 1,
      transmitter: "G02",
    },
  ]);
  expect(items.map(({ altitudeM, values }) => [altitudeM, ...values].map((column) => [...column]))).toEqual([
    [
      [10_000, 11_000],
      [220, 218],
      [90, 80],
      [255, Number.NaN],
    ],
    [[12_000], [210], [70], [189.5]],
  ]);
});

test("a grid and a recipe of version 1 give the stored product of version 1, and a report with all its keys", async () => {
  const { values, report } = await built({
    profiles: stored("table.arrow"),
    grids: [stored("grid.json")],
    product: stored("recipe.json"),
    period: "2003-07",
  });
  const earlier = await openProduct(stored("champclim_grid_2003-07.zarr"));
  expect([earlier.at("dry_temperature", 10_500, 15, 180), earlier.at("dry_temperature", 10_000, 15, 180)]).toEqual([
    219,
    Number.NaN,
  ]);
  expect(values).toMatchObject(earlier.values);
  const {
    created: _,
    champclim_version: __,
    products: ___,
    settings,
    ...rest
  } = JSON.parse(readFileSync(stored("champclim_2003-07_report.json")));
  expect(report).toMatchObject({ ...rest, settings: { ...settings, formats: ["zarr"] } });
});

test("products of version 1 open, and both formats hold the same", async () => {
  const paths = ["nc", "zarr"].map((ending) => stored(`champclim_grid_2003-07.${ending}`));
  const described = {
    kind: "product",
    grid: "grid",
    start: "2003-07-01T00:00:00Z",
    end: "2003-08-01T00:00:00Z",
    levels: 2,
    simulated: true,
  };
  expect(await library.inspect(paths)).toMatchObject([described, described]);
  const { values } = await openProduct(paths[1]);
  await withDataset(paths[0], async ({ variables }) => {
    expect([...variables.keys()].sort()).toEqual(Object.keys(values).sort());
    for (const [name, variable] of variables) expect(await variable.read(), name).toEqual(values[name]);
  });
});
