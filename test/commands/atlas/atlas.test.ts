import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { atlas, build } from "../../../dist/index.js";
import { isRed, picture, plantedProducts } from "../../support/pictures.js";
import { csvTable } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";

const planted = await plantedProducts();
const out = scratch();
const result = await atlas({ products: planted.out, out, levels: { dry_temperature_bias: [-2, -0.5, 0.5, 2] } });
const svgs = (folder) => readdirSync(folder).filter((name) => name.endsWith(".svg"));
const panel = (name) => readFileSync(join(out, `20030701-20030702_${name}.svg`), "utf8");

test("a season has the thesis's 12 zonal panels, 120 slices and the overview, each linked from the page", () => {
  const names = svgs(out);
  expect(
    names.filter((name) => /zonal-18_(refractivity|dry_temperature)/.test(name) && !/regions/.test(name)),
  ).toHaveLength(12);
  expect(names.filter((name) => /_lon-?\d+\.svg/.test(name))).toHaveLength(120);
  expect(result).toMatchObject({ panels: 206, missing: [] });
  const linked = [...readFileSync(result.index, "utf8").matchAll(/href="([^"/]+\.svg)"/g)].map(([, name]) => name);
  expect(linked.sort()).toEqual(names.sort());
});

test("the planted feature is in the slice of its longitude and in no other", () => {
  const slices = [-120, 105, 120, 135].map((lon) => panel(`equal-area-18x24_dry_temperature_bias_lon${lon}`));
  // One of the two places may lie under a dot of the stippling.
  expect(slices.map((svg) => [33.5, 36.5].some((lat) => isRed(picture(svg).section(lat, 28))))).toEqual([
    false,
    false,
    true,
    false,
  ]);
});

test("a plate has one colour bar, letters, and no text below 7 pt at the width of two columns", () => {
  const plates = readdirSync(join(out, "plates")).map((name) => readFileSync(join(out, "plates", name), "utf8"));
  expect(plates).toHaveLength(30);
  for (const svg of plates) {
    expect(svg.match(/>no data</g)).toHaveLength(1);
    expect(svg).toMatch(/^<svg [^>]*width="692".*>\(a\) .*>\(b\) /);
    expect(Math.min(...svg.match(/(?<=font-size=")[\d.]+/g)) * 0.75).toBeGreaterThanOrEqual(7);
  }
});

test("events are drawn where they were, and counted", () => {
  const svg = panel("zonal-18_events");
  const { at, pixelOnMap } = picture(svg);
  expect([at(...pixelOnMap(60, -55)), at(...pixelOnMap(60, 55))]).toEqual([
    [0, 0x72, 0xb2],
    [255, 255, 255],
  ]);
  expect(svg).toContain("35 occultation events");
  // Five profiles in each of 7 of the 18 bands.
  expect(panel("zonal-18_counts")).toContain("(mean: 1.9)");
});

test("it draws what there is, period by period, says what is missing, and replaces only its own files", async () => {
  const products = scratch();
  const profiles = csvTable([{}, { time: "2003-12-05T00:00:00Z" }]);
  const { files } = await build({
    profiles,
    period: "seasons",
    grids: ["zonal-18"],
    formats: ["netcdf"],
    jobs: 1,
    out: products,
  });
  const folder = scratch();
  writeFileSync(join(folder, "mine.svg"), "mine");
  const warnings = [];
  const both = await atlas({ products, out: folder, onWarning: (warning) => warnings.push(warning) });
  const page = readFileSync(both.index, "utf8");
  expect([...page.matchAll(/<h2[^>]*>([^<]*)/g)].map(([, title]) => title)).toEqual(["JJA 2003", "DJF 2003/04"]);
  expect(page).toMatch(/longitude slices are missing.*no reference in zonal-18/s);
  expect([both.panels, warnings]).toEqual([10, both.missing]);

  const alone = scratch(basename(files[0]));
  copyFileSync(files[0], alone);
  expect((await atlas({ products: alone, out: folder })).missing.join()).toContain("the map of the events is missing");
  expect(svgs(folder).sort()).toEqual([
    "JJA2003_summary.svg",
    "JJA2003_zonal-18_counts.svg",
    "JJA2003_zonal-18_dry_temperature.svg",
    "JJA2003_zonal-18_refractivity.svg",
    "mine.svg",
  ]);
  await expect(atlas({ products: [alone, files[0]], out: folder })).rejects.toThrow(/both are zonal-18 of JJA2003/);

  const taken = scratch();
  writeFileSync(join(taken, "index.html"), "mine");
  await expect(atlas({ products: alone, out: taken })).rejects.toThrow(/index\.html/);
  expect(readFileSync(join(taken, "index.html"), "utf8")).toBe("mine");
});
