import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { site } from "../../../dist/index.js";
import { writeStore, zipStore } from "../../../src/commands/site/store.js";
import { citationOf } from "../../../src/display/site/snippets.js";
import { withDataset } from "../../../src/io/containers/open.js";
import { readProduct } from "../../../src/io/products/read.js";
import { byQuantity } from "../../../src/science/trends/names.js";
import { inRepository, openProduct } from "../../support/products.js";
import { EQUAL_AREA, plantedProduct } from "../../support/record.js";
import { scratch } from "../../support/scratch.js";

const MARKUP = '<img src=x onerror="alert(1)">';
const json = (path) => JSON.parse(readFileSync(path, "utf8"));
const sha256 = (path) => createHash("sha256").update(readFileSync(path)).digest("hex");
const valueAt = ({ level, lat, lon }) => (level === 0 ? Number.NaN : 10 * level + 20 * lat + lon / 15);

const input = scratch();
const attributes = { institution: MARKUP, summary: MARKUP, license: "CC-BY-4.0" };
const fields = { dry_temperature: valueAt, dry_temperature_count: 7 };
const original = await plantedProduct(input, "JJA2003", fields, { ...EQUAL_AREA, attributes, longName: MARKUP });
const STORE = inRepository("test/stored/v1/champclim_grid_2003-07.zarr");
const out = scratch();
const result = await site({ products: [input, STORE], out, title: MARKUP, url: "https://example.org/ro", jobs: 1 });
const published = (name) => join(out, "products", name);

test("each product is there in both formats, whichever was given, with checksums that hold", async () => {
  expect(result.products).toEqual(["champclim_grid_2003-07", "champclim_planted_JJA2003"]);
  expect(sha256(published("champclim_planted_JJA2003.nc"))).toBe(sha256(original));
  const { fields } = await readProduct(STORE);
  for (const { attributes } of fields.values()) delete attributes._ARRAY_DIMENSIONS;
  expect((await readProduct(published("champclim_grid_2003-07.nc"))).fields).toEqual(fields);
  for (const folder of [out, published("")]) {
    const lines = readFileSync(join(folder, "SHA256SUMS"), "utf8").trimEnd().split("\n");
    expect(lines).toHaveLength(4);
    for (const [sum, name] of lines.map((line) => line.split("  "))) expect(sha256(join(folder, name))).toBe(sum);
  }
});

test("the store is cut into chunks, and its archive holds every value", async () => {
  const unpacked = scratch();
  for (const [key, bytes] of Object.entries(unzipSync(readFileSync(published("champclim_planted_JJA2003.zarr.zip"))))) {
    mkdirSync(dirname(join(unpacked, key)), { recursive: true });
    writeFileSync(join(unpacked, key), bytes);
  }
  expect(readdirSync(join(unpacked, "dry_temperature")).length).toBeGreaterThan(3);
  const { levels, edges, lons } = EQUAL_AREA;
  const expected = levels.flatMap((level) =>
    edges.slice(1).flatMap((north) => lons.map((lon) => valueAt({ level, lat: north - 5, lon }))),
  );
  expect((await openProduct(unpacked)).values.dry_temperature).toEqual(Float32Array.from(expected));
  expect(Object.keys(json(join(unpacked, ".zmetadata")).metadata)).toEqual(
    expect.arrayContaining(["lat/.zarray", "dry_temperature_count/.zattrs"]),
  );
});

test("a store with too many chunks for an archive is zipped with one for each step", async () => {
  const folder = scratch("store.zarr");
  await withDataset(original, async (dataset) => {
    await writeStore(dataset, folder);
    await zipStore(dataset, folder, { entries: 27, bytes: 1e9 });
    await expect(zipStore(dataset, folder, { entries: 26, bytes: 1e9 })).rejects.toThrow(/too large/);
  });
  const keys = Object.keys(unzipSync(readFileSync(`${folder}.zip`)));
  expect(keys.filter((key) => /^dry_temperature\/\d/.test(key))).toEqual(["dry_temperature/0.0.0.0"]);
  expect(readdirSync(dirname(folder))).toEqual(["store.zarr", "store.zarr.zip"]);
});

test.each(["index.html", "downloads.html", "model.html", "about.html"])(
  "%s keeps metadata as text, and links only to its own files",
  (name) => {
    const page = readFileSync(join(out, name), "utf8");
    expect(page).not.toContain("<img");
    expect(page).toContain("&#60;img src=x");
    expect(page).toContain("simulated data");
    const links = [...page.matchAll(/(?:href|src)="([^"#?]+)/g)].map(([, link]) => link);
    expect(links.length).toBeGreaterThan(5);
    expect(links.filter((link) => link.startsWith("/") || !existsSync(join(out, link)))).toEqual([]);
  },
);

test("the STAC catalogue leads to every download", () => {
  const follow = (path, rel) =>
    json(path)
      .links.filter((link) => link.rel === rel)
      .map(({ href }) => join(dirname(path), href));
  const collections = follow(join(out, "stac", "catalog.json"), "child");
  expect(collections.map((path) => json(path).license)).toEqual(["other", "CC-BY-4.0"]);
  const [, path] = collections.flatMap((collection) => follow(collection, "item"));
  const { properties, bbox, assets } = json(path);
  expect(properties).toMatchObject({
    start_datetime: "2003-06-01T00:00:00Z",
    end_datetime: "2003-08-31T23:59:59Z",
    "champclim:simulated": true,
  });
  expect(bbox).toEqual([-180, -90, 180, 90]);
  for (const asset of [assets.netcdf, assets.zarr_zip])
    expect(asset["file:checksum"]).toBe(`1220${sha256(join(dirname(path), asset.href))}`);
});

test("a site inside the folder of its products is written again, and a product that is no longer given goes", async () => {
  const folder = scratch();
  const options = { products: folder, out: join(folder, "site"), jobs: 1 };
  const [june] = [
    await plantedProduct(folder, "2003-06", { ta: 1 }),
    await plantedProduct(folder, "2003-07", { ta: 1 }),
  ];
  await site(options);
  await plantedProduct(folder, "2003-06", { ta: 2 });
  writeFileSync(join(options.out, "imprint.html"), "mine");
  expect((await site(options)).products).toHaveLength(2);
  expect(sha256(join(options.out, "products", "champclim_planted_2003-06.nc"))).toBe(sha256(june));
  await site({ ...options, products: june });
  expect(readdirSync(join(options.out, "products")).filter((name) => name.includes("07"))).toEqual([]);
  expect(readFileSync(join(options.out, "imprint.html"), "utf8")).toBe("mine");
});

test("two products of one grid and period need different names, and are then told apart", async () => {
  const [first, second] = await Promise.all([1, 2].map((ta) => plantedProduct(scratch(), "2003-06", { ta })));
  await expect(site({ products: [first, second], out: scratch() })).rejects.toThrow(/both would be published as/);
  const [renamed, out] = [await plantedProduct(scratch(), "2003-06", { ta: 2 }, { file: "my mission.nc" }), scratch()];
  await site({ products: [first, renamed], out, jobs: 1 });
  expect(json(join(out, "site.json")).products.map(({ period }) => period)).toEqual([
    "2003-06 (champclim_planted_2003-06)",
    "2003-06 (my_mission)",
  ]);
});

test("a stranger's page, a file that is no product and a wrong address are refused", async () => {
  const out = scratch();
  await expect(site({ products: inRepository("test/stored/v1/table.nc"), out })).rejects.toThrow(
    /table.nc: it is not a product/,
  );
  await expect(site({ products: original, out, url: "example.org" })).rejects.toMatchObject({ kind: "usage" });
  writeFileSync(join(out, "index.html"), "mine");
  await expect(site({ products: original, out })).rejects.toThrow(/index.html: it exists/);
  expect(readdirSync(out)).toEqual(["index.html"]);
});

test("variables are grouped by their quantity", () => {
  const groups = {
    temperature: [
      "temperature",
      "temperature_count",
      "temperature_paired_count",
      "temperature_trend",
      "temperature_trend_count",
    ],
    ta: ["ta", "ta_uncertainty"],
    refractivity: ["refractivity_difference", "refractivity_uncorrected_difference", "refractivity_count"],
  };
  expect(Object.fromEntries(byQuantity(Object.values(groups).flat()))).toEqual(groups);
});

test("a citation names whom the product names", () => {
  const attributes = {
    creator_name: "A. Maker",
    institution: "An Institute",
    date_created: "2020-01-02T00:00:00Z",
    champclim_version: "1.2.3",
  };
  expect(citationOf({ attributes }, "A title", "https://example.org/")).toBe(
    "A. Maker (2020): A title. An Institute. Data set, made with champclim 1.2.3. https://example.org/",
  );
});
