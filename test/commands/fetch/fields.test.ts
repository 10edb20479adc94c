import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { expect, test, vi } from "vitest";
import { fetch } from "../../../dist/index.js";
import { withDataset } from "../../../src/io/containers/open.js";
import { inRepository } from "../../support/products.js";
import { textFile } from "../../support/profiles.js";
import { modelFile } from "../../support/reference.js";
import { ERA5, modelKelvin, serveCds, serveStore } from "../../support/sources/archives.js";
import { FAULTS, filesUnder, mirror } from "../../support/sources/mirror.js";

const fetched = (sources, period, more = {}) => fetch({ sources, period, jobs: 1, ...more });
const kelvinsOf = (paths) =>
  Promise.all(
    paths.map((path) =>
      withDataset(path, async ({ variables }) => [...new Set(await variables.get("temperature").read())]),
    ),
  );
const chunksAsked = () =>
  [...new Set(mirror.requests(/\.0\.0\.0$/).map(({ path }) => path.split("/").slice(-2).join("/")))].sort();

test("era5: gives every sixth hour and the step that ends the period, from just their chunks", async () => {
  await serveStore();
  const { paths, sources } = await fetched("era5:", "2003-06-01");
  expect(await kelvinsOf(paths)).toEqual([0, 6, 12, 18, 24].map((hour) => [modelKelvin(hour)]));
  expect(chunksAsked()).toEqual(
    ["geopotential", "specific_humidity", "temperature"].flatMap((name) =>
      [3, 4, 5, 6].map((chunk) => `${name}/${chunk}.0.0.0`),
    ),
  );
  expect(sources).toMatchObject([
    { used: [{ count: 4 }], missing: [], limits: [expect.stringMatching("tropopause"), expect.stringMatching("2006")] },
  ]);
  mirror.log = [];
  expect((await fetched("era5:", "2003-06-01")).paths).toEqual(paths);
  await expect(fetched("era5:", "2003-06-02", { offline: true })).rejects.toThrow(
    "step at 2003-06-02T06:00:00Z is not in the cache",
  );
  await expect(fetched("era5:", "2023")).rejects.toThrow("its dates are 2003-05-31 to 2003-06-04. Use jra3q:");
  expect(mirror.log).toEqual([]);
});

test("a step that is absent or all NaN is missing, and a server's fault is not", async () => {
  vi.stubEnv("CHAMPCLIM_RETRIES", "0");
  await serveStore({ isBlank: (hour) => hour === 6 });
  const lost = `${ERA5}/geopotential/4.0.0.0`;
  const chunk = mirror.files.get(lost);
  for (const fault of [
    FAULTS.status(502),
    FAULTS.page("binary/octet-stream"),
    FAULTS.body(Buffer.from(chunk).fill(255, 30)),
  ]) {
    mirror.on(/GET.*geopotential\/4/, fault, 1);
    await expect(fetched("era5:", "2003-06-01")).rejects.toThrow("Run the command again");
    expect(filesUnder(mirror.cache).filter((name) => name.includes("06-01T12"))).toEqual([]);
  }
  mirror.files.delete(lost);
  const missing = async (more = {}) => (await fetched("era5:", "2003-06-01", more)).sources[0].missing;
  expect(await missing()).toEqual(["2003-06-01T06:00:00Z", "2003-06-01T12:00:00Z"]);
  mirror.files.set(lost, chunk);
  mirror.log = [];
  expect(await missing({ offline: true })).toHaveLength(2);
  expect(await missing()).toEqual(["2003-06-01T06:00:00Z"]);
  expect(chunksAsked().filter((key) => !key.includes("/4."))).toEqual([]);
});

test("any store gives all its steps in the period, even without consolidated metadata", async () => {
  await serveStore({ root: "storage.googleapis.com/bucket/model", consolidated: false });
  const { paths } = await fetched("gs://bucket/model", "2003-06-04");
  expect(await kelvinsOf(paths)).toEqual(Array.from({ length: 24 }, (_, hour) => [modelKelvin(72 + hour)]));
  expect(chunksAsked()).toHaveLength(9);
  expect((await fetched("gs://bucket/model", "2003-06-04", { offline: true })).paths).toEqual(paths);
});

test("an address gives a file, a bucket's folder or a product, and its signature is not recorded", async () => {
  const product = inRepository("test/stored/v1/champclim_grid_2003-07.zarr");
  for (const name of filesUnder(product))
    mirror.files.set(`example.org/p.zarr/${name}`, readFileSync(`${product}/${name}`));
  for (const name of ["a.csv", "b/c.csv"]) mirror.files.set(`bucket.s3.amazonaws.com/ro/${name}`, Buffer.from(name));
  const inputs = [
    "https://bucket.s3.amazonaws.com/ro/a.csv?signature=secret",
    "s3://bucket/ro",
    "https://example.org/p.zarr",
  ];
  const { paths, sources } = await fetch({ sources: inputs, jobs: 1 });
  expect([readFileSync(paths[0], "utf8"), filesUnder(paths[1])]).toEqual(["a.csv", ["a.csv", "b/c.csv"]]);
  const values = (path) => withDataset(path, ({ variables }) => variables.get("dry_temperature").read());
  expect(await values(paths[2])).toEqual(await values(product));
  expect(JSON.stringify([sources, paths])).not.toContain("secret");
  expect((await fetch({ sources: inputs, jobs: 1, offline: true })).paths).toEqual(paths);
  vi.stubEnv("CHAMPCLIM_RETRIES", "0");
  mirror.files.set("example.org/busy.nc", Buffer.from("Service unavailable"));
  await expect(fetch({ sources: "https://example.org/busy.nc" })).rejects.toThrow("not what its name says");
  await expect(fetch({ sources: "https://example.org/none.nc" })).rejects.toThrow("no file or Zarr store there");
});

test("jra3q: takes three files a month, and names the steps of a month that it lacks", async () => {
  vi.stubEnv("CHAMPCLIM_RETRIES", "0");
  const names = ["0_0_0.tmp", "0_3_5.hgt", "0_1_0.spfh"].map(
    (field) => `jra3q.anl_p125.${field}-pres-an-ll125.2024020100_2024022918.nc`,
  );
  const file = readFileSync(await modelFile());
  for (const name of names) mirror.files.set(`cache.example.org/${name}`, file);
  mirror.on(/ osdf-director\.osg-htc\.org\/ncar\/gdex\/d640000\/anl_p125\/202402\//, ({ path }, response) =>
    response.writeHead(307, { location: `https://cache.example.org/${basename(path)}` }).end(),
  );
  mirror.on(/GET cache.*hgt/, FAULTS.body(Buffer.alloc(file.length, "busy ")), 1);
  await expect(fetched("jra3q:", "2024-02-29/2024-03-02")).rejects.toThrow("what came cannot be read");
  const { paths, sources } = await fetched("jra3q:", "2024-02-29/2024-03-02");
  expect(paths.map((path) => basename(path))).toEqual(names);
  expect(sources[0]).toMatchObject({ missing_count: 4, used: [{ count: 4, last: "2024-02-29T18:00:00Z" }] });
  expect((await fetched("jra3q:", "2024-02-29/2024-03-02", { offline: true })).paths).toEqual(paths);
});

const GRIB = readFileSync(inRepository("test/fixtures/grib/simple.grib2"));
const account = (key = "secret-token") =>
  vi.stubEnv("CDSAPI_RC", textFile("rc", `\uFEFFurl: https://cds.climate.copernicus.eu/api\r\nkey: ${key}\r\n`));

test("cds: asks once a month, for ERA5.1 until 2006, and sends the key to its own host alone", async () => {
  account();
  const { jobs } = serveCds(() => GRIB);
  const { paths, sources } = await fetched("cds:", "2006-12/2007-01");
  const request = {
    time: "00/06/12/18",
    stream: "oper",
    type: "an",
    levtype: "ml",
    levelist: "1/to/137",
    param: "129/130/133/152",
    grid: "2.5/2.5",
  };
  expect(jobs.toSorted((a, b) => a.inputs.date.localeCompare(b.inputs.date))).toEqual([
    { dataset: "reanalysis-era5.1-complete", inputs: { date: "2006-12-01/to/2006-12-31", ...request } },
    { dataset: "reanalysis-era5-complete", inputs: { date: "2007-01-01/to/2007-01-31", ...request } },
  ]);
  expect(mirror.requests(/object-store/).map(({ headers }) => headers["private-token"])).toEqual([
    undefined,
    undefined,
  ]);
  expect(mirror.requests(/^DELETE/)).toHaveLength(2);
  const stored = filesUnder(mirror.cache).map((name) => readFileSync(`${mirror.cache}/${name}`, "latin1"));
  expect(JSON.stringify([stored, sources])).not.toContain("secret-token");
  account("");
  mirror.log = [];
  expect([(await fetched("cds:", "2007-01-05")).paths, mirror.log]).toEqual([[paths[1]], []]);
});

test("cds: resumes a queued job, halves a costly one, and says when ERA5.1 is not offered", async () => {
  account();
  const costly = { status: 403, title: "cost limits exceeded" };
  const state = serveCds(
    ({ date }) => (date === "2003-06-01/to/2003-06-30" ? costly : GRIB),
    ["reanalysis-era5-complete"],
  );
  state.queued = true;
  const stop = new AbortController();
  const onNotice = (message) => message.includes("has queued") && stop.abort(new Error("stopped"));
  await expect(fetched("cds:", "2003-06", { signal: stop.signal, onNotice })).rejects.toThrow("stopped");
  state.queued = false;
  const { paths, sources } = await fetched("cds:", "2003-06");
  expect(state.jobs.map(({ inputs }) => inputs.date)).toEqual(["2003-06-01/to/2003-06-15", "2003-06-16/to/2003-06-30"]);
  expect(readFileSync(paths[0]).equals(Buffer.concat([GRIB, GRIB]))).toBe(true);
  expect(sources[0].substitutions[0]).toMatch("does not offer reanalysis-era5.1-complete");
});

test("cds: explains a refusal without showing the key", async () => {
  const unlicensed = {
    status: 403,
    title: "required licences not accepted",
    detail: "visit https://example.org/terms",
  };
  const state = serveCds(({ date }) => (date.startsWith("2010") ? unlicensed : GRIB));
  await expect(fetched("cds:", "2010-01")).rejects.toThrow("there is no key");
  account("123:abc");
  await expect(fetched("cds:", "2010-01")).rejects.toThrow("with a colon");
  account("wrong-token");
  await expect(fetched("cds:", "2010-01")).rejects.toThrow('"permission denied: <key> is not known". Check the key');
  account();
  await expect(fetched("cds:", "2010-01")).rejects.toThrow(/example.org\/terms.*Accept the licence/);
  state.failed = true;
  await expect(fetched("cds:", "2011-01")).rejects.toThrow("the tape is unavailable");
  state.failed = false;
  await fetched("cds:", "2011-01");
  expect(state.jobs).toHaveLength(2);
});
