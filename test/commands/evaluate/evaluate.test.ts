import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, test } from "vitest";
import { build } from "../../../dist/commands/build/build.js";
import { evaluate } from "../../../dist/commands/evaluate/evaluate.js";
import { Random } from "../../../src/science/simulation/random.js";
import { chanceOfMark } from "../../../src/science/validation/evaluation.js";
import { csvTable, HEADER, range } from "../../support/profiles.js";
import { modelFile } from "../../support/reference.js";
import { scratch } from "../../support/scratch.js";

// Ten simulated seasons from MAM2002. The true air is 240 K, and the occultations see it with 1 K of noise.
const SEASONS = range(0, 9, 1).map((i) => [0, 1].map((n) => Date.UTC(2002, 2 + 3 * (i + n))));
const isSouthernWinter = (time) => [5, 6, 7].includes(new Date(time).getUTCMonth());
const geometricM = (z) => (6_356_000 * z) / (6_356_000 - z);

/** The model's faults: 2 K too cold at the tropical tropopause, and in winter a wave of 3 K over Antarctica. */
function planted({ time, lat, level }) {
  const km = geometricM(7000 * Math.log(1000 / level)) / 1000;
  const cold = -2 * Math.exp(-(((km - 17) / 1.5) ** 2) - (lat / 20) ** 2);
  const wave = isSouthernWinter(time) && lat <= -60 && km > 15 ? 3 * Math.sin((2 * Math.PI * (km - 15)) / 10) : 0;
  return cold + wave;
}

function occultations(perBand) {
  const random = new Random(7);
  const rows = SEASONS.flatMap(([start, end], season) =>
    range(0, 18 * perBand - 1, 1).flatMap((i) => {
      const time = new Date(start + Math.floor(random.uniform() * (end - start))).toISOString();
      const place = `${10 * ((i % 18) + random.uniform()) - 90},${360 * random.uniform() - 180}`;
      return range(10_000, 30_000, 500).map((z) => {
        const kelvin = 240 + random.normal();
        const hPa = 1000 * Math.exp(-z / 7020);
        return `s${season}.${i},${time},${place},0,${z},${((77.6 * hPa) / kelvin).toFixed(3)},${kelvin.toFixed(3)},,true`;
      });
    }),
  );
  const path = scratch("profiles.csv");
  writeFileSync(path, `${HEADER},simulated\n${rows.join("\n")}\n`);
  return path;
}

async function evaluated(profiles, fault) {
  const reference = await modelFile({
    times: SEASONS.map(([start, end]) => (start + end) / 2),
    bounds: SEASONS,
    levels: range(4000, 36_000, 500).map((z) => 1000 * Math.exp(-z / 7000)),
    lats: range(-90, 90, 10),
    t: (point) => 240 + fault(point),
  });
  const [products, out] = [scratch(), scratch()];
  await build({
    profiles,
    reference,
    period: "seasons",
    out: products,
    grids: ["zonal-18"],
    formats: ["netcdf"],
    jobs: 1,
  });
  return { ...(await evaluate({ products, out, jobs: 1 })), out };
}

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

describe("over ten simulated seasons", () => {
  let profiles = "";
  beforeAll(() => {
    profiles = occultations(40);
  });

  test("a cold tropopause and a polar wave are found, as model minus occultation", async () => {
    const { sections, features, out } = await evaluated(profiles, planted);
    expect(sections.map(({ period }) => period).join(" ")).toBe(
      "MAM2002 JJA2002 SON2002 DJF2003 MAM2003 JJA2003 SON2003 DJF2004 MAM2004 JJA2004",
    );
    for (const { period } of sections) {
      const own = features.filter((feature) => feature.period === period);
      const tropical = own.find(({ peak }) => Math.abs(peak.latitudeDeg) < 20);
      expect(tropical).toMatchObject({ kind: "cold", periodsMarked: 10 });
      expect(Math.abs(tropical.peak.altitudeM - 17_000)).toBeLessThanOrEqual(500);
      expect(Math.abs(tropical.peak.biasK + 1.8)).toBeLessThan(0.5);
      const polar = own.filter(({ peak }) => peak.latitudeDeg < -60 && Math.abs(peak.biasK) > 2);
      const lobes = polar
        .sort((a, b) => a.bottomM - b.bottomM)
        .map(({ kind, peak }) => [kind, Math.floor(peak.altitudeM / 5000)]);
      expect(lobes.join(" ")).toBe(period.startsWith("JJA") ? "warm,3 cold,4 warm,5" : "");
    }
    const rows = parse(readFileSync(join(out, "evaluation.csv")), { columns: true });
    const crest = rows.find((row) => row.period === "JJA2003" && row.latitude === "-85" && row.altitude_m === "17500");
    expect([crest.count, crest.marked, crest.simulated]).toEqual(["40", "true", "true"]);
    for (const [column, value] of Object.entries({
      model_minus_occultation_K: 3,
      model_K: 243,
      occultation_K: 240,
      stddev_K: 1,
    }))
      expect(Number(crest[column])).toBeCloseTo(value, 0);
    expect(readFileSync(join(out, "index.html"), "utf8").match(/<svg /g)).toHaveLength(12);
  });

  test("about 5 % of cells are marked when nothing is planted", async () => {
    const { sections, notes } = await evaluated(profiles, () => 0);
    // Of 7,380 independent cells, 5.25 % ± 0.26 % are expected with 40 profiles in each.
    expect(Math.abs(mean(sections.map(({ markedShare }) => markedShare)) - 0.0525)).toBeLessThan(0.008);
    expect(notes).toEqual([]);
  });

  test("with four profiles a band about 14 % are, and the result says so", async () => {
    const { sections, notes } = await evaluated(occultations(4), () => 0);
    expect(Math.abs(mean(sections.map(({ markedShare }) => markedShare)) - 0.139)).toBeLessThan(0.012);
    expect(notes[0]).toContain("up to 13.9 %");
  });
});

test("the chance of a mark is that of Student's t, as SciPy gives it", () => {
  const expected = { 2: 0.295167, 3: 0.183503, 4: 0.139326, 11: 0.073388, 40: 0.052499, 1000000: 0.0455 };
  for (const [count, chance] of Object.entries(expected))
    expect(Math.abs(chanceOfMark(Number(count)) - chance)).toBeLessThan(count > 4000 ? 1e-4 : 1e-6);
});

test("products without a reference, or without a zonal grid, are refused with the way out", async () => {
  const products = scratch();
  const { files } = await build({
    profiles: csvTable([{}]),
    period: "2003-07",
    out: products,
    formats: ["netcdf"],
    jobs: 1,
  });
  await expect(evaluate({ products, out: scratch(), jobs: 1 })).rejects.toThrow(
    "Build it with the model as --reference",
  );
  const binned = files.find((file) => file.includes("equal-area"));
  await expect(evaluate({ products: binned, out: scratch(), jobs: 1 })).rejects.toThrow("--grid zonal-18");
});
