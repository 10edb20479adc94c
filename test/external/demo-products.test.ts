import { copyFileSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { build, demo, ingest } from "../../dist/index.js";
import { python, run, shared, tool } from "../support/external.js";
import { inRepository } from "../support/products.js";
import { scratch } from "../support/scratch.js";

const home = scratch();
const out = join(home, "champclim-demo");
await demo({ out });
const profiles = join(out, "simulated-input", "profiles");
const references = readdirSync(join(out, "simulated-input", "reference")).map((name) =>
  join(out, "simulated-input", "reference", name),
);

/** Runs a program that must succeed without a word on standard error. */
function quietly(command, ...args) {
  const { stdout, stderr } = run(command, args);
  expect(stderr, `${command} ${args.join(" ")}`).toBe("");
  return stdout;
}

describe("against the NumPy cross-check", () => {
  const theirs = scratch();
  python([
    shared("crosscheck/baseline.py"),
    "build",
    profiles,
    "--reference",
    ...references,
    "--period",
    "JJA2003",
    "--out",
    theirs,
  ]);
  const expectAgreement = (ours) => {
    const variables = Object.entries(tool("compare_products", ours, theirs));
    expect(variables).toHaveLength(2 * 46);
    expect(
      variables.filter(
        ([, { compared, missing_in_one, worst }]) => !(compared > 1400 && missing_in_one === 0 && worst <= 1),
      ),
    ).toEqual([]);
  };

  test("every variable of the demo agrees", () => expectAgreement(out));

  test("so does a build from tar.gz and from both CDS layouts, one of them in chunks that cut time and space", async () => {
    const [archive, july, ours] = [scratch("season.tar.gz"), scratch("july.nc"), scratch()];
    run("tar", ["-czf", archive, "-C", profiles, "."]);
    tool("to_new_layout", references[1], july, "--library-chunks");
    await build({ profiles: archive, reference: references.with(1, july), period: "JJA2003", out: ours });
    expectAgreement(ours);
  });
});

describe.each([
  ["zonal-18", ["time", "altitude", "lat"], 18],
  ["equal-area-18x24", ["time", "altitude", "lat", "lon"], 432],
])("other programs on %s", (grid, dimensions, points) => {
  const stem = join(out, `champclim_${grid}_JJA2003`);
  const file = `${stem}.nc`;

  test("xarray opens both formats without a warning, finds them identical, and UDUNITS parses every unit", () => {
    const found = tool("check_with_xarray", stem);
    expect(found).toMatchObject({
      dimensions,
      time: ["2003-06-01", "2003-09-01"],
      ascending: true,
      missing_where_few: true,
      undescribed: [],
    });
    expect(found.empty_cells).toBeGreaterThan(0);
    expect(found.attributes).toEqual(
      expect.arrayContaining([
        "Conventions",
        "title",
        "summary",
        "keywords",
        "history",
        "date_created",
        "input_digest",
        "simulated",
      ]),
    );
    expect(found.units).toEqual(expect.arrayContaining(["K", "hPa", "percent", "1", "m"]));
    for (const unit of found.units) quietly("udunits2", "-H", unit, "-W", "");
  });

  test("ncdump reads all of it, with classic text attributes", () => {
    const dump = quietly("ncdump", file);
    expect(dump).toContain(`float dry_temperature(${dimensions.join(", ")})`);
    expect(dump).not.toMatch(/^\t+string /m);
  });

  test("NCO cuts it, joins it along time, and edits it in place", () => {
    const [cut, joined, edited] = ["cut.nc", "joined.nc", "edited.nc"].map((name) => scratch(name));
    quietly("ncks", "-d", "altitude,10000.,30000.", file, cut);
    quietly("ncrcat", cut, cut, joined);
    expect(quietly("ncdump", "-h", joined)).toMatch(
      /\(2 currently\)[\s\S]*altitude = 41|altitude = 41[\s\S]*\(2 currently\)/,
    );
    copyFileSync(file, edited);
    quietly("ncatted", "-a", "note,global,c,c,edited", edited);
  });

  test("CDO sees a lon-lat grid, the middle of the season, and the missing cells", () => {
    expect(quietly("cdo", "-s", "griddes", file)).toMatch(new RegExp(`gridtype  = lonlat\ngridsize  = ${points}\n`));
    expect(quietly("cdo", "-s", "showtimestamp", file).trim()).toBe("2003-07-17T00:00:00");
    expect(quietly("cdo", "-s", "infon", file)).toMatch(
      new RegExp(` 0 +${points} +${points} :.*: dry_temperature *\n`),
    );
  });
});

test("xarray and ncdump open a NetCDF profile table", async () => {
  const table = scratch("day.nc");
  const { profiles: count } = await ingest({ profiles: join(profiles, "2003.200"), out: table });
  quietly("ncdump", table);
  const script =
    "import sys, xarray; d = xarray.load_dataset(sys.argv[1]); print(d.sizes['profile'], int(d.row_size.sum()) == d.sizes['obs'], str(d.time.values[0])[:10])";
  expect(python(["-c", script, table])).toMatchObject({ stdout: `${count} True 2003-07-19\n`, stderr: "" });
});

test("the notebook runs on the demo's products and draws its picture", () => {
  const notebook = join(home, "notebooks", "open-a-product.ipynb");
  mkdirSync(join(home, "notebooks"));
  copyFileSync(inRepository("notebooks/open-a-product.ipynb"), notebook);
  python(["-m", "nbconvert", "--to", "notebook", "--execute", "--inplace", notebook]);
  expect(readFileSync(notebook, "utf8")).toContain('"image/png"');
});
