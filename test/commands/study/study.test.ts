import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { mean, median } from "simple-statistics";
import { describe, expect, test } from "vitest";
import { simulate, studyCase, studyEnsemble, studySampling } from "../../../dist/index.js";
import { csvRows } from "../../support/csv-rows.js";
import { range } from "../../support/profiles.js";
import { modelFile } from "../../support/reference.js";
import { scratch } from "../../support/scratch.js";

test("the case study has 144 retrievals, and finds what Gobiet (2005, 4.3.3) finds of optimisation", async () => {
  const out = scratch();
  const { report } = await studyCase({ out, jobs: 1 });
  const rows = csvRows(join(out, "case.csv"));
  expect(new Set(rows.map((row) => [row.event, row.f107, row.receiver, row.scheme].join())).size).toBe(3 * 4 * 2 * 6);
  const sizes = (keep) => rows.filter(keep).map((row) => Math.abs(row.bias_35_45_km_K));
  const under1K = (keep) => sizes(keep).filter((size) => size < 1).length;
  // The thesis's "most cases" holds for the search where the ionosphere is weak, and for modern over all.
  expect(under1K((row) => row.scheme === "igam-search" && !(row.f107 > 70))).toBeGreaterThan(6);
  expect(under1K((row) => row.scheme === "modern")).toBeGreaterThan(12);
  const usual = (scheme) => median(sizes((row) => row.scheme === scheme));
  expect(usual("exponential")).toBeGreaterThan(2 * usual("igam-search"));
  // The library holds the true air. With nothing to disturb it, the search must find that.
  const undisturbed = sizes((row) => row.scheme === "igam-search" && row.f107 === "none" && row.receiver === "ideal");
  expect(Math.max(...undisturbed)).toBeLessThan(0.1);
  const page = readFileSync(report, "utf8");
  expect(page.match(/<svg/g)).toHaveLength(2);
  expect(page).toMatch(/Everything here is simulated[\s\S]*NRLMSISE-00[\s\S]*under 1 K in most cases/);
});

test("a small ensemble fills 17 bands, and optimisation lessens its spread", async () => {
  const out = scratch();
  const { files } = await studyEnsemble({
    out,
    events: 51,
    period: "1997-07-01/1997-07-03",
    gradients: false,
    jobs: 1,
  });
  expect(files.map((file) => file.slice(out.length + 1))).toEqual(["ensemble.csv", "figure-4.6.svg", "figure-4.9.svg"]);
  const rows = csvRows(files[0]);
  expect(rows).toHaveLength(5 * 17 * 46);
  expect(new Set(rows.map((row) => row.count))).toEqual(new Set([3]));
  const spread = (scheme, z) =>
    mean(rows.filter((row) => row.scheme === scheme && row.altitude_m === z).map((row) => row.stddev_K));
  expect(spread("exponential", 35_000)).toBeGreaterThan(1);
  expect(spread("igam-enhanced", 35_000)).toBeLessThan(spread("exponential", 35_000) / 2);
  const modern = rows.filter((row) => row.scheme === "modern" && row.altitude_m >= 10_000 && row.altitude_m <= 35_000);
  // 51 events fix a share of 95 % to 3 %, and the levels' errors are far from independent.
  // Temperature's intervals are on the wide side here: the simulated air is nearer to the background than the assumed 15 %.
  for (const [column, most] of Object.entries({ dry_temperature_covered: 1, refractivity_covered: 0.995 })) {
    expect(mean(modern.map((row) => row[column]))).toBeGreaterThan(0.87);
    expect(mean(modern.map((row) => row[column]))).toBeLessThan(most);
  }
  expect(spread("igam-enhanced", 15_000)).toBeLessThan(0.3);
});

describe("the sampling study", () => {
  const period = "2003-07-01/2003-07-02";
  const mesh = { lats: range(-90, 90, 10), lons: range(0, 330, 30) };

  test("finds the error that the events' own times make in air that warms by the hour", async () => {
    // The steps stand for 0 to 12 h and 12 to 24 h. So the true mean is 245 K, and an event sees 240 K or 250 K.
    const noon = Date.parse("2003-07-01T12:00Z");
    const times = [noon - 21_600_000, noon + 21_600_000];
    const reference = await modelFile({ ...mesh, times, t: ({ time }) => (time < noon ? 240 : 250) });
    const out = scratch();
    await studySampling({ reference, period, mission: "champ", grid: "zonal-18", out, jobs: 1 });
    const events = csvRows((await simulate({ period, geometryOnly: true, out: scratch() })).list);
    const cells = csvRows(join(out, "sampling-cells.csv")).filter((row) => row.altitude_m === 20_000);
    expect(cells).toHaveLength(18);
    for (const cell of cells) {
      const inside = events.filter((event) => Math.abs(event.latitude - cell.latitude) < 5);
      expect(cell.count).toBe(inside.length);
      if (inside.length < 3) expect(cell.sampling_error_K).toBeNaN();
      else
        expect(cell.sampling_error_K).toBeCloseTo(
          mean(inside.map((event) => (Date.parse(event.time) < noon ? -5 : 5))),
          3,
        );
    }
  });

  test("in uniform air, only a lack of profiles stops a mission from carrying a grid", async () => {
    const out = scratch();
    const { findings } = await studySampling({
      reference: await modelFile(mesh),
      period,
      mission: ["metop", "cosmic"],
      out,
      jobs: 1,
    });
    const rows = csvRows(join(out, "sampling.csv"));
    expect(rows).toHaveLength(2 * 6);
    for (const row of rows) {
      expect(row.largest_K).toBeLessThan(0.001);
      expect(row.carried).toBe(String(row.thin_bins <= 0.05 * row.bins));
    }
    expect(new Set(rows.map((row) => row.carried))).toEqual(new Set(["true", "false"]));
    // Metop crosses the equator at 09:30 and 21:30, and looks at most 23° to either side.
    const tropics = csvRows(join(out, "local-times.csv")).filter(
      (row) => row.mission === "metop" && Math.abs(row.latitude) < 10 && row.count > 0,
    );
    for (const row of tropics) expect(Math.abs((row.local_time_h % 12) - 9.5)).toBeLessThan(2.5);
    expect(findings.at(-1)).toMatchObject({ subject: "cosmic: local times in the tropics", here: "24 of 24 hours" });
  });

  test("refuses a model that misses the period, and a report that is not its own", async () => {
    const reference = await modelFile();
    await expect(studySampling({ reference, period: "2003-07", out: scratch(), jobs: 1 })).rejects.toThrow(
      /covers only .*--allow-partial-reference/,
    );
    const page = scratch("index.html");
    writeFileSync(page, "mine");
    await expect(studySampling({ reference, period, out: join(page, "..") })).rejects.toThrow(
      /not written by champclim study/,
    );
  });
});
