// The PDFs as Poppler reads them, and the TypeScript notebooks in Jupyter.
import { copyFileSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { atlas, build, plot } from "../../dist/index.js";
import { run } from "../support/external.js";
import { isPale, isRed, picture, plantedProducts } from "../support/pictures.js";
import { inRepository } from "../support/products.js";
import { csvTable, range } from "../support/profiles.js";
import { hours, modelFile } from "../support/reference.js";
import { scratch } from "../support/scratch.js";

const planted = await plantedProducts();

test("the planted feature is at its place in a PDF", async () => {
  const out = scratch("figure.pdf");
  const { svg } = await plot({
    product: planted.binned,
    variable: "dry_temperature_bias",
    lon: 120,
    range: [-2.4, 2.4],
    levels: 16,
    out,
  });
  const image = run("pdftoppm", ["-r", "96", out], { encoding: "buffer" }).stdout;
  const [header, width] = /^P6\s(\d+)\s\d+\s255\s/.exec(image.toString("latin1", 0, 30));
  const { section, bar } = picture(svg, (x, y) => [
    ...image.subarray(header.length + 3 * (Math.floor(y) * Number(width) + Math.floor(x))).subarray(0, 3),
  ]);
  expect(section(35, 28)).toEqual(bar("1.2", "1.8", 0.25));
  expect([isRed(section(35, 28)), isPale(section(-35, 28)), isPale(section(35, 12))]).toEqual([true, true, true]);
});

test("the atlas is all vectors, its contents give the right pages, and no word leaves a page or touches another", async () => {
  const { pdf, pages } = await atlas({ products: planted.out, out: scratch() });
  expect(run("pdfimages", ["-list", pdf]).stdout.trim().split("\n")).toHaveLength(2);
  expect(run("pdffonts", [pdf]).stdout.trim().split("\n").slice(2)).toEqual([
    expect.stringMatching(/DejaVuSans.* yes yes yes/),
  ]);
  const { stdout, stderr } = run("pdftotext", ["-layout", pdf, "-"]);
  const texts = stdout.split("\f").slice(0, -1);
  expect([texts.length, stderr]).toEqual([pages, ""]);
  const contents = [...texts[1].matchAll(/^ *(A\.\d .*?) {2,}(\d+)$/gm)];
  expect(contents).toHaveLength(5);
  for (const [, title, page] of contents) expect(texts[Number(page) - 1].trim().split("\n")[0].trim()).toBe(title);
  expect([...stdout.matchAll(/Plate (\d+)\./g)].map(([, number]) => Number(number))).toEqual(range(1, 35, 1));

  for (const page of run("pdftotext", ["-bbox", pdf, "-"]).stdout.split("<page ").slice(1)) {
    const words = [...page.matchAll(/xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</g)].map((match) => ({
      box: match.slice(1, 5).map(Number),
      word: match[5],
    }));
    expect(words.filter(({ box }) => box[0] < 30 || box[1] < 30 || box[2] > 565 || box[3] > 822)).toEqual([]);
    const touch = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
    expect(words.filter((a, i) => words.slice(0, i).some((b) => touch(a.box, b.box)))).toEqual([]);
  }
});

test("the TypeScript notebooks run, and draw as many pictures as they are stored with", async () => {
  // A small season where the demo puts its own, as two of them build it anew.
  const home = scratch();
  const [demo, folder] = [join(home, "champclim-demo"), join(home, "notebooks")];
  const [profiles, reference] = ["profiles", "reference"].map((name) => join(demo, "simulated-input", name));
  for (const path of [profiles, reference, folder]) mkdirSync(path, { recursive: true });
  const places = [-65, 45].flatMap((lat) =>
    [-90, 30].flatMap((lon) => [239, 240, 242].map((kelvin) => ({ lat, lon, kelvin }))),
  );
  copyFileSync(csvTable(places), join(profiles, "table.csv"));
  await modelFile({ path: join(reference, "model.nc"), times: hours("2003-06-01T00:00Z", 368) });
  await build({ profiles, reference, period: "JJA2003", formats: ["netcdf"], jobs: 1, out: demo });

  const names = ["build-a-season", "understand-its-errors", "make-your-own-grid"].map((name) => `${name}.ipynb`);
  for (const name of names) copyFileSync(inRepository(`notebooks/${name}`), join(folder, name));
  const env = { PYTHON: "/usr/bin/python3", ...process.env, CHAMPCLIM_NOTEBOOKS: folder };
  const args = ["nbconvert", "--to", "notebook", "--execute", "--output-dir", "executed", ...names];
  run(process.execPath, [inRepository("scripts/jupyter.mjs"), ...args], { env });
  const pictures = (path) =>
    JSON.parse(readFileSync(path, "utf8"))
      .cells.flatMap(({ outputs = [] }) => outputs)
      .filter(({ data }) => data?.["image/png"]).length;
  expect(names.map((name) => pictures(join(folder, "executed", name)))).toEqual([2, 3, 1]);
  expect(names.map((name) => pictures(inRepository(`notebooks/${name}`)))).toEqual([2, 3, 1]);
});
