// Our reader of Arrow files, on tables as other programs write them.
import * as arrow from "apache-arrow";
import { expect, test } from "vitest";
import { readEverything, textFile } from "../../support/profiles.js";

const { Field, vectorFromArray: vector } = arrow;
const listOf = (type) => new arrow.List(new Field("item", type, true));
const TIME = Date.parse("2003-07-01T06:00:00.5Z");
const COLUMNS = {
  profile: vector(["a", "é"], new arrow.LargeUtf8()),
  unknown: vector(
    [
      { x: 1, y: "z" },
      { x: 2, y: "z" },
    ],
    new arrow.Struct([new Field("x", new arrow.Int8()), new Field("y", new arrow.Utf8())]),
  ),
  bytes: vector([Uint8Array.of(1), null], new arrow.Binary()),
  time: vector([TIME, null], new arrow.TimestampMicrosecond()),
  latitude: vector([5.25, null], new arrow.Float32()),
  longitude: vector([350n, 20n], new arrow.Int64()),
  receiver: vector(["CHAM", null], new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8())),
  transmitter: vector([null, null], new arrow.Null()),
  simulated: vector([false, true], new arrow.Bool()),
  altitude_m: vector(
    [
      [11_000, 10_000],
      [1000, 2000],
    ],
    new arrow.FixedSizeList(2, new Field("item", new arrow.Int32())),
  ),
  refractivity: vector([[80, null], null], listOf(new arrow.Float64())),
};

function readTable(changes) {
  const table = new arrow.Table({ ...COLUMNS, ...changes });
  return readEverything(textFile("table", arrow.tableToIPC(table, "file")));
}

test("other types, nulls, dictionaries and columns that mean nothing to us", async () => {
  const { items, unreadable } = await readTable({});
  expect(unreadable).toEqual([]);
  expect(items).toMatchObject([
    {
      id: "a",
      timeMs: TIME,
      latitudeDeg: 5.25,
      longitudeDeg: -10,
      receiver: "CHAM",
      transmitter: "",
      simulated: false,
    },
    { id: "é", timeMs: Number.NaN, latitudeDeg: Number.NaN, longitudeDeg: 20, receiver: "", simulated: true },
  ]);
  expect(items.map(({ altitudeM, values }) => [...altitudeM, ...values[1]])).toEqual([
    [10_000, 11_000, Number.NaN, 80],
    [1000, 2000, Number.NaN, Number.NaN],
  ]);
});

test.each([
  [{ refractivity: vector([[80], [1, 2]], listOf(new arrow.Float32())) }, /lists of profile a differ in length/],
  [{ refractivity: vector([80, 90], new arrow.Float32()) }, /refractivity must hold a list/],
  [{ time: vector([1, 2], new arrow.Float64()) }, /must hold timestamps/],
  [{ latitude: vector(["5", "6"], new arrow.Utf8()) }, /latitude must hold numbers/],
  [{ quality_flag: vector([0.5, 0], new arrow.Float64()) }, /quality_flag is 0.5/],
])("a faulty table gives nothing, and says why (%#)", async (changes, cause) => {
  expect(await readTable(changes)).toMatchObject({ items: [], unreadable: [{ cause: expect.stringMatching(cause) }] });
});
