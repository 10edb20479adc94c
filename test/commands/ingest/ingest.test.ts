import { readFileSync } from "node:fs";
import { tableFromIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { ingest } from "../../../dist/index.js";
import { atmPrf, csvTable, HEADER, range, read, textFile } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";

const AWKWARD = `${HEADER},receiver,simulated
"=SUM(A1), ""é""",2003-07-01T00:00:00.125Z,5.123456789,10,12,10000.5,90.123456,220.1,255.6,-x,true
no levels,2003-07-01T01:00:00Z,5,10,1,,,,,,false
undated~7~1,,,,0,1000,300,250,966,,false
p0,2003-07-03T00:00:00Z,1,2,0,1000,300,250,966,,false
`;

test.each(["arrow", "nc", "csv"])("a .%s table gives back exactly what went in", async (ending) => {
  // More profiles than one Arrow batch or one NetCDF read holds, and a name that two files share.
  const many = csvTable(
    range(0, 599, 1).map((i) => ({ kelvin: 200 + i / 7, altitudes: range(1000, 1000 + 100 * (i % 5), 100) })),
  );
  const inputs = [atmPrf({ bad: "1" }), textFile("awkward.csv", AWKWARD), many].sort();
  const out = scratch(`table.${ending}`);
  expect(await ingest({ profiles: inputs, out })).toMatchObject({ profiles: 605, flagged: 3, filesRead: 3 });
  const expected = (await Promise.all(inputs.map((path) => read(path)))).flatMap(({ items }) => items);
  expect(expected.map(({ id }) => id)).toEqual(expect.arrayContaining(['=SUM(A1), "é"', "undated~7"]));
  expect((await read(out)).items).toEqual(expected);

  const cut = textFile(`cut.${ending}`, readFileSync(out).subarray(0, -30));
  expect(await read(cut)).toMatchObject({ items: [], unreadable: [{ file: cut }] });
});

test("the CSV starts with the documented columns, and its text is never a formula", async () => {
  const out = scratch("table.csv");
  await ingest({ profiles: textFile("awkward.csv", AWKWARD), out });
  expect(readFileSync(out, "utf8").split("\n").slice(0, 3)).toEqual([
    `${HEADER},receiver,transmitter,processing,simulated,format_version,direction,centre,half`,
    `"'=SUM(A1), ""é""",2003-07-01T00:00:00.125Z,5.123456789,10,12,10000.5,90.12346,220.1,255.6,'-x,,,true,3,,,`,
    "no levels,2003-07-01T01:00:00Z,5,10,1,,,,,,,,false,3,,,",
  ]);
});

test("the Arrow file is an ordinary table with a row a profile", async () => {
  const out = scratch("table.arrow");
  await ingest({ profiles: atmPrf(), out });
  const table = tableFromIPC(readFileSync(out));
  expect(table.numRows).toBe(1);
  expect(table.get(0).time).toBe(Date.parse("2003-07-01T03:02:40Z"));
  expect([...table.get(0).refractivity]).toEqual([90, 80, 70]);
});

test("an input is never overwritten, and a failed run leaves an earlier table alone", async () => {
  const table = scratch("table.csv");
  await ingest({ profiles: csvTable([{}]), out: table });
  const before = readFileSync(table, "utf8");
  await expect(ingest({ profiles: table, out: table })).rejects.toThrow(/one of the inputs/);
  await expect(ingest({ profiles: textFile("x_nc", "junk"), out: table })).rejects.toThrow(/No profile could be read/);
  expect(readFileSync(table, "utf8")).toBe(before);
});
