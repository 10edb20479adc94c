import { expect, test } from "vitest";
import { HEADER, read, textFile } from "../../support/profiles.js";

const ROWS = [
  "a,2003-07-01T12:00:00Z,5.5,10,0,10000,90.5,220,256.5",
  "a,2003-07-01T12:00:00Z,5.5,10,0,11000,80,,225",
  "b,2003-07-02T00:00:00Z,-5,10,2,10000,91,221,259",
];
const TEXT = `${HEADER}\n${ROWS.join("\n")}\n`;
const readText = (content) => read(textFile("table.csv", content));

test.each([
  ["plain", TEXT],
  ["with a byte-order mark and CRLF", `\uFEFF${TEXT.replaceAll("\n", "\r\n")}`],
  ["in UTF-16 with tabs", Buffer.from(`\uFEFF${TEXT.replaceAll(",", "\t")}`, "utf16le")],
  ["with semicolons and decimal commas", TEXT.replaceAll(",", ";").replaceAll(".", ",")],
  ["with a title, capitals and empty rows", `My "profiles\n\n${HEADER.toUpperCase()}\n,,,\n${ROWS.join("\n\n")}`],
  [
    "with a header in words and a typographic minus",
    TEXT.replace("dry_pressure_hPa", "Dry pressure (hPa)").replace(",-5", ",\u22125"),
  ],
  ["with groups of thousands", TEXT.replaceAll(",10000,", ',"10,000.0",').replace("11000", "11\u00a0000")],
  ["with German groups of thousands", TEXT.replaceAll(",", ";").replaceAll(".", ",").replace("11000", "11.000,0")],
  ["with spaces and a comment", `# ${TEXT.replace(",,", ",NA,").replaceAll(",", "  ")}# the end\n`],
  ["joined from two files", `${HEADER}\n${ROWS[0]}\n${ROWS[1]}\n${HEADER}\n${ROWS[2]}`],
  ["with its rows mixed", `${HEADER}\n${[ROWS[1], ROWS[2], ROWS[0]].join("\n")}\n`],
  ["with times in another zone", TEXT.replace("T12:00:00Z", " 14:00+02:00")],
])("a table %s", async (_, content) => {
  const { items, unreadable } = await readText(content);
  expect(unreadable).toEqual([]);
  expect(items).toMatchObject([
    { id: "a", timeMs: Date.parse("2003-07-01T12:00Z"), latitudeDeg: 5.5, longitudeDeg: 10, qualityFlag: 0 },
    { id: "b", timeMs: Date.parse("2003-07-02T00:00Z"), latitudeDeg: -5, qualityFlag: 2 },
  ]);
  const columns = [items[0].altitudeM, ...items[0].values].map((column) => [...column]);
  expect(columns).toEqual([
    [10_000, 11_000],
    [220, Number.NaN],
    [90.5, 80],
    [256.5, 225],
  ]);
});

test.each([
  [TEXT.replace("80,", "8O,"), /line 3, refractivity is "8O"/],
  [TEXT.replace("80,", "0x50,"), /not a number/],
  [TEXT.replace("11000", '"11,000"'), /line 3.*one decimal mark/],
  [TEXT.replace("2003-07-02T00:00:00Z", "02/07/2003 00:00"), /line 4.*ambiguous/],
  [TEXT.replace("2003-07-02T00:00:00Z", "03-07-02"), /ambiguous/],
  [TEXT.replace("2003-07-02", "2003-02-30"), /not a time/],
  [TEXT.replace("5.5,10,0,11000", "6.5,10,0,11000"), /profile a has latitude "6.5" here and "5.5" above/],
  [TEXT.slice(0, -10), /line 4, there are 7 cells/],
  [TEXT.replace("dry_temperature_K", "dry_temperature_C"), /column dry_temperature_C is not known/],
  [TEXT.replace("quality_flag", "quality"), /column quality is not known/],
  [TEXT.replace("altitude_m", "altitude_km"), /no column altitude_m/],
  [`${HEADER},format_version\n${ROWS[0]},99\n`, /Upgrade champclim/],
])("a faulty table gives nothing, and says why (%#)", async (content, cause) => {
  expect(await readText(content)).toMatchObject({ items: [], unreadable: [{ cause: expect.stringMatching(cause) }] });
});

test.each([",240,300", "97,,300", "97,240,"])(
  "a quantity that a profile lacks follows from the other two: %s",
  async (cells) => {
    const [profile] = (await readText(`${HEADER}\na,2003-07-01,0,0,0,9000,${cells}\n`)).items;
    expect(profile.values.map(([value]) => value)).toEqual([240, 97, 300]);
  },
);

test("R's mark for an empty cell is one in every column", async () => {
  const text = `${HEADER},receiver,transmitter,simulated,direction,centre\n"a",NA,0,0,NA,9000,97,240,NA,NA,NA,NA,NA,NA\n`;
  const [profile] = (await readText(text)).items;
  expect(profile).toMatchObject({
    timeMs: Number.NaN,
    qualityFlag: 0,
    receiver: "",
    transmitter: "",
    simulated: false,
  });
  expect([profile.centre, profile.direction]).toEqual([undefined, undefined]);
});

test("quoted line ends and CRLF survive the borders of the blocks in which a file is read", async () => {
  const rows = Array.from({ length: 12_000 }, (_, k) => `"a\r\nb",2003-07-01,0,0,0,${k},97,240,300\r\n`);
  const { items } = await readText(`${HEADER}\r\n${rows.join("")}`);
  expect(items.map(({ id, altitudeM }) => [id, altitudeM.length])).toEqual([["a\r\nb", 12_000]]);
});

test("a table with other names for its columns is named, not passed over", async () => {
  const { unreadable } = await read(
    textFile("t.csv", "id,date,lat,lon,z,refractivity\na,2003-07-01,0,0,9,97\n"),
    false,
  );
  expect(unreadable[0].cause).toMatch(/no column profile, time/);
});

const timesOf = (...times) =>
  readText(`${HEADER}\n${times.map((time, i) => `p${i},"${time}",0,0,0,9000,97,240,300\n`).join("")}`);

test.each([
  ["2003/07/02 15:04:05"],
  ["20030702T150405Z"],
  ["02.07.2003 15:04:05"],
  ["2.7.03 15:04:05"],
  ["2003.07.02 15:04:05"],
  ["2-Jul-03 3:04:05 PM"],
  ["Wednesday, July 2nd, 2003 at 3:04:05 p.m."],
  ["2. Juli 2003 17:04:05 GMT+2"],
  ["2003-07-02 3:04:05 PM"],
  ["7/2/2003 15:04:05", "7/13/2003 0:00"],
  ["02/07/2003 15:04:05", "13/07/2003 00:00"],
  ["7/2/03 3:04:05 PM", "7/31/03 12:00 AM"],
])("the time %j is read, with the help of %j", async (...times) => {
  expect((await timesOf(...times)).items[0].timeMs).toBe(Date.parse("2003-07-02T15:04:05Z"));
});

test("12 AM is midnight, and a date that reads the same both ways is not ambiguous", async () => {
  expect((await timesOf("7/7/2003 12:30 AM")).items[0].timeMs).toBe(Date.parse("2003-07-07T00:30Z"));
});

test.each([
  [["7/7/2003", "7/2/2003"], /line 3, time is "7\/2\/2003".*ambiguous/],
  [["13/07/03"], /ambiguous/],
  [["7/13/2003", "13/07/2003"], /line 3.*differs from that above/],
  [["37804.5"], /count of days/],
  [["04:05.0"], /not a time/],
  [["2003-07-02 13:00 PM"], /not a time/],
])("the times %j are refused", async (times, cause) => {
  expect(await timesOf(...times)).toMatchObject({ items: [], unreadable: [{ cause: expect.stringMatching(cause) }] });
});
