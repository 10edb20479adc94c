// The site in Chromium, under a sub-path, as a visitor uses it.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { serve, site, trends } from "../../dist/index.js";
import { Random } from "../../src/science/simulation/random.js";
import { launchChromium, visit } from "../support/browser.js";
import { python, run } from "../support/external.js";
import { range } from "../support/profiles.js";
import { EQUAL_AREA, monthNames, plantedProduct } from "../support/record.js";
import { scratch } from "../support/scratch.js";

const MARKUP = '</svg><img src="x">';
const [root, input] = [scratch(), scratch()];
const planted = ({ level, lat, lon }) => level === 30_000 && lat === 45 && lon === -120;
await plantedProduct(
  input,
  "JJA2003",
  {
    dry_temperature: ({ level, lat }) => (level < 1000 ? Number.NaN : 220 + lat / 10),
    dry_temperature_count: (cell) => (planted(cell) ? 37 : 5),
    dry_temperature_sampling_error: (cell) => (planted(cell) ? 2.25 : -0.125),
    dry_temperature_bias: (cell) => (planted(cell) ? 0.75 : 0),
  },
  { ...EQUAL_AREA, grid: "bins" },
);
await plantedProduct(input, "DJF2003", { dry_temperature: 200 }, { ...EQUAL_AREA, grid: "bins" });
await plantedProduct(
  input,
  "JJA2003",
  { ta: ({ level }) => 200 + level / 1000, lapse_rate_tropopause_temperature: ({ lat }) => 210 + lat / 45 },
  {
    grid: MARKUP,
    file: "champclim_pressure.nc",
    vertical: "plev",
    levels: [1000, 5000, 50_000],
    longName: MARKUP,
    attributes: { title: MARKUP },
  },
);
await site({ products: input, out: join(root, "data", "ro"), jobs: 1 });
writeFileSync(join(root, "index.html"), "");
const [server, browser] = await Promise.all([serve({ folder: root, port: 0 }), launchChromium()]);
afterAll(() => Promise.all([server.close(), browser.close()]));
const base = `${server.url}data/ro/`;
const PLANTED = "?grid=bins&period=JJA2003&field=dry_temperature_sampling_error&altitude=30000&lat=45&lon=-120";
const READING = ["JJA 2003, 30 km, 40°N to 50°N, longitude 120°W", "Sampling error 2.25 K", "Count 37", "Bias 0.75 K"];

/** The middle of a label on an axis, which is how a reader finds a place. */
async function labelAt(page, panel, text) {
  const { x, y, width, height } = await page
    .locator(`#${panel} svg`)
    .getByText(text, { exact: true })
    .first()
    .boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

async function plantedPixel(page) {
  const [south, north, level] = await Promise.all(["30°N", "60°N", "30"].map((text) => labelAt(page, "section", text)));
  return [(south.x + north.x) / 2, level.y];
}

test("change the view, hover a cell, reload, and download a file whose checksum holds", async () => {
  const { page, faults, choose, reading, settled, download } = await visit(browser, base);
  await choose({ Grid: "bins", Period: "JJA2003", Field: "Sampling error", Longitude: "120°W" });
  await page.mouse.move(...(await plantedPixel(page)));
  await page.waitForSelector("#tip:visible");
  expect(await reading("tip")).toEqual(READING);
  const [red, , blue] = await page.evaluate(
    ([x, y]) =>
      document
        .elementsFromPoint(x, y)
        .map((shape) => getComputedStyle(shape).fill.match(/\d+/g))
        .find(Boolean),
    await plantedPixel(page),
  );
  expect(red - blue).toBeGreaterThan(80);

  await page.mouse.click(...(await plantedPixel(page)));
  await settled();
  expect(page.url()).toBe(base + PLANTED);
  expect(await page.textContent("#map svg")).toContain("30 km");
  expect(await page.textContent("#profile svg")).toContain("40°N to 50°N, longitude 120°W");
  const before = await page.innerHTML(".figures");
  await page.reload();
  await settled();
  expect(await page.innerHTML(".figures")).toBe(before);
  expect(await reading("cell")).toEqual(READING);

  const cwd = scratch();
  for (const name of [/^NetCDF/, /^Zipped Zarr/, "SHA256SUMS"]) {
    const file = await download(page.getByRole("link", { name }));
    await file.saveAs(join(cwd, file.suggestedFilename()));
  }
  expect(run("sha256sum", ["--check", "--ignore-missing", "SHA256SUMS"], { cwd }).stdout).toBe(
    "champclim_bins_JJA2003.nc: OK\nchampclim_bins_JJA2003.zarr.zip: OK\n",
  );
  run("sha256sum", ["--check", "SHA256SUMS"], { cwd: join(root, "data", "ro") });

  // The lines that the pages offer are run as they stand.
  expect(
    run("sh", ["-c", `${await page.textContent("#cdo")} && cdo outputtab,lat,lon,lev,value selection.nc`], { cwd })
      .stdout,
  ).toMatch(/ 45 +-120 +30000 +2\.25\b/);
  const lines = await page.textContent("#xarray");
  await page.getByRole("link", { name: "Download", exact: true }).click();
  const zipped = (await page.textContent("#zip")).replace(/champclim_\w+/, "champclim_bins_JJA2003");
  const ofDownloads = await page.textContent("#cdo");
  const script = `${lines}\nprint(field.sel(lat=45, lon=-120).item())\nwhole = ds\n${zipped}\nprint(ds.load().equals(whole))`;
  expect(python(["-c", script], { cwd }).stdout).toBe("2.25\nTrue\n");
  // This one is of the zonal product on pressure levels.
  const pick = `cp "$0"/champclim_pressure.nc . && ${ofDownloads} && cdo -s outputf,%g selection.nc`;
  expect(run("sh", ["-c", pick, join(root, "data", "ro", "products")], { cwd }).stdout).toMatch(/205\s+205\s*$/);
  expect(faults).toEqual([]);
});

test("the view as CSV and as pictures", async () => {
  const { page, faults, download } = await visit(browser, base, PLANTED);
  const saved = async (panel, name) =>
    readFileSync(await (await download(page.locator(`#${panel}`).getByRole("button", { name }))).path());
  for (const [panel, cells] of Object.entries({ section: 81 * 18, map: 18 * 24, profile: 81 })) {
    const [header, ...rows] = String(await saved(panel, "CSV"))
      .trimEnd()
      .split("\n");
    expect(header).toBe(
      "start,end,altitude_m,latitude,longitude,dry_temperature_sampling_error (K),dry_temperature_count,dry_temperature_bias (K),simulated",
    );
    expect(rows).toHaveLength(cells);
    expect(rows.filter((row) => row.includes("2.25"))).toEqual([
      "2003-06-01T00:00:00Z,2003-09-01T00:00:00Z,30000,45,-120,2.25,37,0.75,true",
    ]);
  }
  expect(String(await saved("map", "SVG"))).toMatch(/^<svg .*30 km, simulated/);
  expect(String((await saved("section", "PNG")).subarray(1, 4))).toBe("PNG");
  expect(faults).toEqual([]);
});

test("the keyboard alone reaches a cell, and Back undoes a choice", async () => {
  const { page, faults, reading, settled, choose } = await visit(
    browser,
    base,
    PLANTED.replace("30000&lat=45&lon=-120", "25000&lat=35&lon=180"),
  );
  await page.getByLabel("Longitude", { exact: true }).focus();
  for (const key of ["Tab", "PageUp", "ArrowRight", ...Array(4).fill("Tab"), ...Array(4).fill("ArrowRight")])
    await page.keyboard.press(key);
  await settled();
  expect(await reading("cell")).toEqual(READING);
  await choose({ Field: "Mean", Level: "0 km" });
  expect((await reading("cell"))[1]).toBe("Mean no data");
  await page.goBack();
  await page.waitForSelector("#cell >> text=2.25 K");
  expect(faults).toEqual([]);
});

test("on a phone nothing runs off the side, and a tap reads a cell", async () => {
  const phone = { viewport: { width: 360, height: 1000 }, hasTouch: true };
  const { page, faults, reading, settled } = await visit(
    browser,
    base,
    PLANTED.replace("30000&lat=45", "0&lat=5"),
    phone,
  );
  await page.locator("#section").scrollIntoViewIfNeeded();
  await page.touchscreen.tap(...(await plantedPixel(page)));
  await settled();
  expect(await reading("cell")).toEqual(READING);
  for (const name of ["index.html", "downloads.html", "model.html", "about.html"]) {
    if (name !== "index.html") await page.goto(base + name);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
  expect(faults).toEqual([]);
});

test("pressure levels, a field without levels, and metadata that looks like markup", async () => {
  const { page, faults, reading, settled } = await visit(browser, base, "?period=1999&plev=50000");
  expect(await page.textContent("#status")).toContain('There is no period "1999"');
  await page.locator("#section .drawing").press("ArrowUp");
  await settled();
  expect(await reading("cell")).toEqual(["JJA 2003, 50 hPa, 0° to 90°N", "Mean 205 K"]);
  expect(await page.textContent("#section svg")).toContain(MARKUP);
  await page.selectOption("#quantity", "lapse_rate_tropopause_temperature");
  await settled();
  expect(await reading("cell")).toEqual(["JJA 2003, 0° to 90°N", "Mean 211 K"]);
  expect([await page.isVisible("#profile"), await page.isVisible("#level"), await page.locator("img").count()]).toEqual(
    [false, false, 0],
  );
  expect(faults).toEqual([]);
});

test("a chunk that is missing on the server is an error, and not a region without data", async () => {
  const folder = join(root, "data", "ro", "products", "champclim_bins_DJF2003.zarr", "dry_temperature");
  renameSync(folder, `${folder}-moved`);
  const { page, choose } = await visit(browser, base, PLANTED);
  await choose({ Period: "DJF2003" });
  expect(await page.textContent("#status")).toContain("the server answers 404");
  expect(await page.locator(".drawing svg").count()).toBe(0);
});

test("in a site of 20 years, the first view of a month, of a map and of the record each load under 1 MB", async () => {
  const [folder, random] = [scratch(), new Random(1)];
  // Noise is the worst case, as it does not compress.
  const noisy = (endings, value) =>
    Object.fromEntries(
      endings.map((ending) => [
        `dry_temperature${ending}`,
        ending === "_count" ? () => 900 * random.uniform() : () => value + random.normal(),
      ]),
    );
  const zonal = { grid: "zonal", levels: range(0, 40_000, 500), edges: range(-90, 90, 10) };
  const inRecord = ["", "_count", "_corrected", "_sampling_error", "_uncertainty"];
  for (const [step, month] of monthNames(240).entries())
    await plantedProduct(folder, month, noisy(inRecord, step / 120), zonal);
  await trends({ products: folder, out: folder });
  const all = [...inRecord, "_stddev", "_reference", "_bias", "_random_error", "_total_error"];
  await plantedProduct(folder, "2021-12", noisy(all, 0), { ...EQUAL_AREA, grid: "bins" });
  await site({ products: folder, out: join(root, "long") });

  for (const query of ["?period=2021-12", "?grid=bins", ""]) {
    const { page, faults, bytes, requests, choose } = await visit(browser, `${server.url}long/`, query);
    const size = await bytes();
    if (process.env.SHOW_FIGURES) console.log(page.url(), size, requests.length);
    expect(size).toBeGreaterThan(200_000);
    expect(size).toBeLessThan(1_000_000);
    if (query === "") {
      expect(await page.locator("figure:visible").evaluateAll((figures) => figures.map(({ id }) => id))).toEqual([
        "section",
        "history",
        "series",
        "profile",
      ]);
      await choose({ Field: "Trend" });
      expect(await page.textContent("#cell")).toMatch(/Trend[01]\.\d+ K per decadeTrend count240Trend error0\.1/);
    }
    expect(faults).toEqual([]);
  }
});
