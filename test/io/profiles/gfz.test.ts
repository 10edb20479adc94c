import { writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { gfzDescription, gfzText } from "../../support/profile-formats.mjs";
import { read, readEverything, textFile } from "../../support/profiles.js";

const TEXT = gfzText([
  [9.9, 98, 304, -32, 1],
  [10, 97, 300, -33.15, 0],
  [10.1, 96, 296, -33.65, 0],
]);

function pair(flag) {
  const path = textFile("renamed.dat", TEXT);
  writeFileSync(path.replace(/dat$/, "dsc"), gfzDescription(flag));
  return path;
}

test("a .dat file is read with the .dsc beside it, without its flagged levels", async () => {
  const path = pair();
  const [profile] = (await readEverything(path)).items;
  expect(profile).toMatchObject({
    timeMs: Date.parse("2009-08-28T01:10:08Z"),
    ...{ latitudeDeg: -61, longitudeDeg: -10, qualityFlag: 0, direction: "rising" },
    ...{ receiver: "GRACE-A", transmitter: "G07", centre: "GFZ", processing: "6" },
    altitudeM: Float32Array.of(10_000, 10_100),
    values: [Float32Array.of(240, 239.5), Float32Array.of(97, 96), Float32Array.of(300, 296)],
    bending: { angleRad: Float64Array.of(0.007, 0.007), curvatureRadiusM: 6_371_000, undulationM: 50 },
  });
  expect(profile.extras.temperature_K).toBeUndefined();
  expect(await read(path.replace(/dat$/, "dsc"))).toMatchObject({ filesRead: 0, unreadable: [], passedOver: [] });
  expect((await read(pair(1))).items[0].qualityFlag).toBe(1);
});

test("the two are paired in an archive, in either order, and a lone description is named", async () => {
  const [data, rejected] = [Buffer.from(TEXT), Buffer.from(gfzDescription(1))];
  const members = {
    "a.dat": data,
    "b.dsc.gz": gzipSync(rejected),
    "b.dat": data,
    "a.dsc": rejected,
    "c.dat": data,
    "d.dsc": rejected,
  };
  const { items, unreadable } = await read(textFile("day.zip", zipSync(members)));
  expect(items.map(({ qualityFlag }) => qualityFlag)).toEqual([1, 1, 0]);
  expect(unreadable).toEqual([{ file: expect.stringMatching(/d\.dsc$/), cause: expect.stringContaining(".dat file") }]);
});

test("without a description, the name gives the receiver and the levels give the radius", async () => {
  const [{ receiver, bending }] = (await readEverything(textFile("CH-AI-3-ATM+2003_182_01_0110_006.dat", TEXT))).items;
  expect([receiver, Math.round(bending.curvatureRadiusM + bending.undulationM)]).toEqual(["CHAMP", 6_371_050]);
});

test.each([
  ["cut between rows", TEXT.replace(/[^\n]*\n$/, ""), /cut short/],
  ["with a spoilt number", TEXT.replace("296", "2g6"), /line 15/],
  ["with other columns", TEXT.replace("Pressure(mbar)|Temperature(C)", "Temperature(C)|Pressure(mbar)"), /column Temp/],
  ["of excess phase", TEXT.replace("Alt_MSL(km)", " t|SNR_CA"), /not the level 2 text/],
])("a file %s is named", async (_, text, cause) => {
  expect((await read(textFile("a.dat", text), false)).unreadable[0].cause).toMatch(cause);
});
