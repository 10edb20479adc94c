// Sources where files may stand, in each job. Dry temperature is 240 K in the profiles, and known by the hour in the model.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { build, fetch, ingest, inspect, merge, plot, retrieve, validate } from "../../../dist/index.js";
import { built, inRepository, openProduct } from "../../support/products.js";
import { scratch } from "../../support/scratch.js";
import { AWS, cdaacPath, ERA5, modelKelvin, profileAt, serveStore, tarball } from "../../support/sources/archives.js";
import { command, FAULTS, mirror } from "../../support/sources/mirror.js";

const period = "2003-06-01/2003-06-04";

async function serveSeason() {
  await serveStore({ isBlank: (hour) => hour === 30 });
  const first = { atmPrf_a_nc: profileAt("2003-06-01T05:00"), atmPrf_empty_nc: "" };
  mirror.files.set(cdaacPath("champ/repro2016", 2003, 152), await tarball(first));
  mirror.files.set(
    cdaacPath("champ/repro2016", 2003, 154),
    await tarball({ atmPrf_b_nc: profileAt("2003-06-03T23:00") }),
  );
}

test("a build names its gaps and credits its sources, and its parts need no network", async () => {
  await serveSeason();
  const options = { profiles: "cdaac:champ", reference: "era5:", period };
  const { at, values, report, attributes, warnings } = await built(options);
  // The last profile is nearest to the step that ends the period.
  expect(at("dry_temperature_bias", 20_000, 5)).toBeCloseTo(240 - (modelKelvin(6) + modelKelvin(72)) / 2, 3);
  expect(values).toHaveProperty("dry_temperature_bias_matched");
  expect(report.sources.map(({ missing }) => missing)).toEqual([["2003-06-02"], ["2003-06-02T06:00:00Z"]]);
  expect(report.files).toMatchObject({
    read: 2,
    unreadable: [{ file: expect.stringMatching(/152.tar.gz\/atmPrf_empty_nc$/) }],
  });
  expect(warnings.filter((warning) => / lacks 1 /.test(warning))).toHaveLength(2);
  expect(attributes.references).toMatch(/Gobiet.*\nUCAR COSMIC.*access date 2\d{3}-.*\nHersbach/);
  expect(attributes.acknowledgement).toMatch(/CDAAC.*\nContains modified Copernicus/);
  expect(JSON.parse(attributes.champclim_sources)[0].used).toMatchObject([
    { processing: "repro2016 atmPrf", count: 2 },
  ]);

  mirror.log = [];
  const [parts, out] = [scratch(), scratch()];
  const settings = { grids: ["zonal-18"], formats: ["zarr"], minCount: 1, jobs: 1 };
  await build({ ...options, ...settings, part: "1/1", out: parts });
  const merged = await merge({ parts, out, jobs: 1 });
  expect((await openProduct(merged.files[0])).values).toEqual(values);
  expect([merged.reports[0].sources, mirror.log]).toEqual([report.sources, []]);
});

test("validate takes sources on both sides, and records them", async () => {
  await serveSeason();
  const out = scratch();
  const { pairs } = await validate({ profiles: "cdaac:champ", against: "era5:", period: "2003-06-01", out, jobs: 1 });
  expect(pairs.global).toBe(1);
  expect(JSON.parse(readFileSync(join(out, "sources.json"), "utf8")).map(({ source }) => source)).toEqual([
    "cdaac:champ",
    "era5:",
  ]);
});

test("a job asks for the files that it needs: its centre, moist halves, or excess phase", async () => {
  mirror.files.set(`${AWS}/v1.1/romsaf/champ/refractivityRetrieval/2003/06/01/a.nc`, profileAt("2003-06-01T05:00"));
  const day = { period: "2003-06-01", jobs: 1 };
  await expect(ingest({ ...day, profiles: "aws:champ", centres: ["ROM SAF"], out: scratch("a.csv") })).rejects.toThrow(
    "none of its 1 profile",
  );
  expect(mirror.requests(/ucar/)).toEqual([]);

  for (const product of ["atmPrf", "wetPrf", "atmPhs"]) {
    mirror.files.set(cdaacPath("champ/repro2016", 2003, 152, product), await tarball({ notes: product }));
  }
  await build({ ...day, profiles: "cdaac:champ", quantities: ["temperature"], dryRun: true });
  expect([mirror.requests(/wetPrf/).length, mirror.sent(/cosmic/)]).toEqual([1, 0]);
  await expect(retrieve({ ...day, files: "cdaac:champ", out: scratch("b.csv") })).rejects.toThrow(
    "cdaac:champ: there are no occultations",
  );
  expect(mirror.requests(/^GET.*Phs/)).toHaveLength(1);
  await expect(build({ ...day, profiles: "era5:" })).rejects.toThrow("Give it after --reference");
});

test("an address serves the commands that read products", async () => {
  const address = "https://example.org/champclim_grid_2003-07.nc";
  mirror.files.set(address.slice(8), readFileSync(inRepository("test/stored/v1/champclim_grid_2003-07.nc")));
  expect(await inspect(address, { jobs: 1 })).toMatchObject([{ kind: "product" }]);
  const out = scratch("figure.svg");
  await plot({ product: address, variable: "dry_temperature", out });
  expect([readFileSync(out, "utf8").includes("<svg"), mirror.requests(/^GET/).length]).toEqual([true, 1]);
});

test("an existing path wins over a source", async () => {
  const [before, folder] = [process.cwd(), scratch()];
  onTestFinished(() => process.chdir(before));
  mkdirSync(join(folder, "cdaac:champ"));
  writeFileSync(join(folder, "cdaac:champ", "a_nc"), profileAt("2003-06-01T05:00"));
  process.chdir(folder);
  expect([(await fetch({ sources: "cdaac:champ", period })).paths, mirror.log]).toEqual([["cdaac:champ"], []]);
});

test("--check says which sources work, with one request each", async () => {
  mirror.files.set(cdaacPath("champ/repro2016", 2003, 152), await tarball({}));
  mirror.files.set("cds.climate.copernicus.eu/api/retrieve/v1/processes/reanalysis-era5-complete", Buffer.from("{}"));
  mirror.on(new RegExp(ERA5), FAULTS.page());
  const { status, stdout } = await command("fetch", "--check", "--list").done;
  expect(stdout).toMatch(/cdaac:champ +repro2016 \(2001-05-19 to 2008-10-05\)/);
  expect(stdout.trim().split("\n").slice(-5)).toEqual([
    "aws:    works",
    "cdaac:  works",
    "cds:    works, but needs your key in ~/.cdsapirc",
    "era5:   fails: the server sent a web page in place of data",
    "jra3q:  fails: the server answered with status 404",
  ]);
  expect([status, mirror.log.length]).toEqual([1, 5]);
});
