import { expect, test } from "vitest";
import { build, trends } from "../../../dist/index.js";
import { readProduct } from "../../../src/io/products/read.js";
import { csvTable, textFile } from "../../support/profiles.js";
import { monthNames, plantedProduct } from "../../support/record.js";
import { scratch } from "../../support/scratch.js";

const product = textFile("level.json", '{ "altitude_m": { "from": 20000, "to": 20000 } }');
const cycle = (time) =>
  220 + 25 * Math.cos((2 * Math.PI * (Date.parse(time) - Date.UTC(+time.slice(0, 4), 6))) / (365 * 864e5));

async function recordOf(products) {
  const warnings = [];
  const { file, quantities } = await trends({
    products,
    out: scratch(),
    jobs: 1,
    onWarning: (text) => warnings.push(text),
  });
  const { fields } = await readProduct(file);
  return { warnings, quantities, values: (ending) => [...fields.get(`dry_temperature${ending}`).values] };
}

/** Profiles of an atmosphere with a 25 K annual cycle and no trend, in the bands at 65° and 75° N. */
async function built(period, months, daysOf) {
  const profiles = months.flatMap((month) =>
    [65, 75].flatMap((lat) =>
      daysOf(month, lat).map((day, i) => {
        const time = `${month}-${day}T0${i}:00:00Z`;
        return { time, lat, kelvin: cycle(time), altitudes: [19_500, 20_500] };
      }),
    ),
  );
  const [out, warnings] = [scratch(), []];
  const options = { grids: ["zonal-18"], formats: ["netcdf"], jobs: 1, onWarning: (text) => warnings.push(text) };
  await build({ profiles: csvTable(profiles), period, product, out, ...options });
  return { ...(await recordOf(out)), buildWarnings: warnings };
}

test("a band that lacks its Septembers in four of twelve years has no trend", async () => {
  const { values, warnings } = await built("seasons", monthNames(156).slice(11, -1), (month, lat) =>
    lat === 75 && /^201[1-4]-09/.test(month) ? [] : ["05", "15", "25"],
  );
  // Taken for whole seasons, those autumns give −1.7 K a decade.
  expect(values("_trend").slice(15, 17)).toEqual([expect.closeTo(0, 1), expect.closeTo(0, 1)]);
  expect(values("_trend_count").slice(15, 17)).toEqual([48, 44]);
  expect([values("")[47 * 18 + 16], values("_anomaly")[47 * 18 + 16]]).toEqual([expect.closeTo(207, -1), Number.NaN]);
  expect(warnings).toEqual([
    expect.stringMatching(/^Some cells of SON2011, SON2012, SON2013 and 1 more have profiles in only a part/),
  ]);
});

test("one day of profiles is no month", async () => {
  const { values, warnings, buildWarnings } = await built("months", monthNames(40), (month) =>
    month === "2005-03" ? ["01", "01", "01"] : ["05", "15", "25"],
  );
  expect(buildWarnings).toEqual([expect.stringMatching(/^2005-03 has profiles on only 1 of its 31 days/)]);
  expect(warnings.at(-1)).toMatch(/^Some cells of 2005-03 have/);
  expect(values("_trend_count")[16]).toBe(39);
});

test("half a record gets anomalies, but no trend under the whole record's dates", async () => {
  const folder = scratch();
  for (let year = 0; year < 16; year++) {
    const has = ({ level, lat }) => (lat > 0 ? year !== 15 : level > 10_000 ? year >= 7 : year < 9);
    await plantedProduct(folder, String(2002 + year), {
      dry_temperature: (cell) => (has(cell) ? 220 + year / 10 : Number.NaN),
    });
  }
  const { values, warnings } = await recordOf(folder);
  expect(values("_trend")).toEqual([Number.NaN, expect.closeTo(1, 3), Number.NaN, expect.closeTo(1, 3)]);
  expect(values("_anomaly")[0]).toBeCloseTo(-0.75, 3);
  expect(warnings).toEqual([expect.stringContaining("lacks the start or the end of the record in 2 of its cells")]);
});
