import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { pack } from "tar-stream";
import { expect, test } from "vitest";
import { writeClassic } from "../../../src/io/containers/netcdf/classic-writer.js";
import { toLevels } from "../../../src/science/profiles/levelled.js";
import { atmPrf, read, textFile, variable } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";

const first = async (path) => (await read(path)).items[0];
const kelvinAt = (profile, levels) =>
  Array.from(toLevels(profile, levels).values.subarray(0, levels.length), (t) => Math.round(1000 * t) / 1000);

test("atmPrf gives its stated time, place and identity, in ascending metres and kelvin", async () => {
  const profile = await first(
    atmPrf({ path: scratch("atmPrf_CHAM.2003.182.03.02.G13_2016.2430_nc"), lon: 350, start_time: 1 }),
  );
  expect(profile).toMatchObject({
    timeMs: Date.parse("2003-07-01T03:02:40Z"),
    latitudeDeg: 5,
    longitudeDeg: -10,
    qualityFlag: 0,
    receiver: "CHAM",
    transmitter: "G13",
    processing: "2016.2430",
    simulated: false,
  });
  expect([...profile.altitudeM]).toEqual([10_000, 11_000, 12_000]);
  expect([...profile.values[1]]).toEqual([90, 80, 70]);
  expect(kelvinAt(profile, [10_000, 12_000])).toEqual([220, 216]);
});

test("without calendar attributes, GPS seconds are converted with their leap seconds", async () => {
  expect((await first(atmPrf({ year: undefined, start_time: 885859210 }))).timeMs).toBe(
    Date.parse("2008-01-31T23:59:56Z"),
  );
});

test.each([
  ["1", 1],
  [1, 1],
  ["0", 0],
  [0, 0],
  [undefined, 0],
])("bad = %j is flag %d", async (bad, flag) => {
  expect((await first(atmPrf({ bad }))).qualityFlag).toBe(flag);
});

test("padding, fill values, impossible values and disorder never reach a level", async () => {
  const profile = await first(
    atmPrf({
      columns: {
        MSL_alt: [11, 10, 10.5, 10.7, 12, Number.NaN, -999],
        Temp: [-55.15, -53.15, -999, 5000, -57.15, Number.NaN, 0],
        Ref: [80, 90, -3, 0, 70, Number.NaN, 1],
        Pres: [1, 1, 1, 1, 1, 1, 1],
      },
    }),
  );
  expect(kelvinAt(profile, [9500, 10_500, 11_500, 13_000])).toEqual([Number.NaN, 219, 217, Number.NaN]);
  expect(toLevels(profile, [10_500]).values[1]).toBeCloseTo(Math.sqrt(80 * 90), 6);
  expect(profile.impossibleValues).toBe(3);
});

test("an airborne occultation is left out and named, even in a folder", async () => {
  const { items, unreadable } = await read(atmPrf({ columns: { Aircraft_height: [1, 1, 1] } }), false);
  expect(items).toEqual([]);
  expect(unreadable[0].cause).toMatch(/airborne/);
});

function wegc(fields) {
  const path = scratch("day.nc");
  const units = {
    temperature: "K",
    specific_humidity: "kg kg**-1",
    density: "kg m**-3",
    pressure: "Pa",
    refractivity: "1",
    dry_temperature: "K",
  };
  writeClassic(path, {
    dimensions: { n_event: 1, altitude: 2 },
    attributes: { receiver_id: "METOP-A" },
    variables: [
      variable("time", ["n_event"], Float64Array.of(90), { units: "seconds since 2020-01-01T00:00:00+00:00" }),
      ...["latitude", "longitude", "qc_total"].map((name) => variable(name, ["n_event"], Float64Array.of(0))),
      variable("altitude", ["altitude"], Float64Array.of(1000, 2000), { units: "m" }),
      ...Object.entries(fields).map(([name, values]) =>
        variable(name, ["n_event", "altitude"], Float64Array.from(values), { units: units[name] }),
      ),
    ],
  });
  return path;
}

test.each([{ pressure: [90_000, 80_000] }, { density: [90_000 / (287.05 * 290 * 1.00608), 80_000 / (287.05 * 280)] }])(
  "WEGC's moist state gives the dry quantities, with dry air above the humidity: %j",
  async (third) => {
    const profile = await first(wegc({ temperature: [290, 280], specific_humidity: [0.01, Number.NaN], ...third }));
    // By hand: e = 14.3821 hPa, N = 240.828 + 63.787, and a factor of 1.27256 below and 1 above over 100 hPa.
    expect(profile.timeMs).toBe(Date.parse("2020-01-01T00:01:30Z"));
    expect(profile.values[1][0]).toBeCloseTo(304.615, 2);
    expect(profile.values[2][0]).toBeCloseTo(913.628, 2);
    expect([...profile.values[0]].map((t) => t.toFixed(1))).toEqual(["232.7", "280.0"]);
  },
);

test("a physical temperature without humidity is never passed off as a dry one", async () => {
  const state = { temperature: [290, 280], pressure: [90_000, 80_000] };
  expect((await read(wegc(state))).unreadable[0].cause).toMatch(/no variable specific_humidity/);
  expect((await first(wegc({ ...state, specific_humidity: [Number.NaN, Number.NaN] }))).altitudeM).toHaveLength(0);
});

test("WEGC's own dry quantities are used where it has them", async () => {
  const profile = await first(
    wegc({ temperature: [290, 280], refractivity: [300, 250], dry_temperature: [232.8, 250] }),
  );
  expect(profile.values[2][0]).toBeCloseTo(900, 3);
});

async function tarOf(entries) {
  const tar = pack();
  for (const [name, content] of Object.entries(entries)) tar.entry({ name }, content);
  tar.finalize();
  return buffer(tar);
}

test("a tar.gz gives its profiles, names its bad members and counts its strays", async () => {
  const whole = readFileSync(atmPrf());
  const tar = await tarOf({ "day/a_nc": whole, "day/b_nc": whole.subarray(0, -8), README: "hello", "day/c_nc": whole });
  for (const path of [textFile("day.tar", tar), textFile("renamed", gzipSync(tar))]) {
    const { items, unreadable, passedOver } = await read(path);
    expect(items).toHaveLength(2);
    expect(unreadable).toEqual([{ file: `${path}/day/b_nc`, cause: expect.stringMatching(/cut short/) }]);
    expect(passedOver).toEqual([`${path}/README`]);
  }
  expect((await read(textFile("one_nc.gz", gzipSync(whole)))).items).toHaveLength(1);
});

test("a damaged archive gives nothing, rather than a part of its day", async () => {
  const whole = readFileSync(atmPrf());
  const tar = await tarOf({ a_nc: whole, b_nc: whole });
  const packed = gzipSync(tar);
  const wrongChecksum = Buffer.from(packed).fill(1, packed.length - 8, packed.length - 4);
  const betweenMembers = tar.subarray(0, (tar.length - 1024) / 2);
  for (const bytes of [packed.subarray(0, -20), wrongChecksum, betweenMembers, tar.subarray(0, 700)]) {
    expect(await read(textFile("day.tgz", bytes))).toMatchObject({
      items: [],
      unreadable: [{ cause: expect.stringMatching(/cut short|damaged/) }],
    });
  }
});

test("in a folder, a failed download is named and a stray is passed over", async () => {
  const empty = atmPrf();
  truncateSync(empty, 0);
  expect((await read(empty, false)).unreadable[0].cause).toMatch(/empty/);
  writeFileSync(empty, "<html>404</html>");
  expect((await read(empty, false)).unreadable[0].cause).toMatch(/no known format/);
  const notes = textFile("notes.txt", "GRIB and BUFR are formats");
  expect(await read(notes, false)).toMatchObject({ unreadable: [], passedOver: [notes] });
  expect((await read(notes, true)).unreadable).toHaveLength(1);
});
