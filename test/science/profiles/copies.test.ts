import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { portableCrc32 } from "../../../src/base/crc32.js";
import { centreName } from "../../../src/science/profiles/centres.js";
import { GIVES, resolveCopies } from "../../../src/science/profiles/copies.js";
import { possibleCopies } from "../../../src/science/profiles/identity.js";
import { seenIn, unmatchedNames, wantedOf } from "../../../src/science/profiles/wanted.js";
import { Random } from "../../../src/science/simulation/random.js";

const PLAIN = { timeMs: 0, latitudeDeg: 0, longitudeDeg: 0, qualityFlag: 0, checksum: 0, gives: GIVES.dry };
const record = (id, more) => ({ ...PLAIN, id, receiver: "CHAM", transmitter: "G05", processing: "1", ...more });

/** The names of the records that are used, which must not depend on their order. */
function used(records, centres) {
  const [one, other] = [records, records.toReversed()].map((all) => {
    const { fates } = resolveCopies(all, centres);
    return records.flatMap((each) => (fates.has(each) ? [] : each.id)).join("");
  });
  expect(other).toBe(one);
  return one;
}

test.each([
  ["another spelling, 2 minutes and 200 km away", { receiver: "champ", timeMs: 120_000, longitudeDeg: 1.8 }, "b"],
  ["the same satellites far away", { longitudeDeg: 30 }, "ab"],
  ["the same satellites an orbit later", { timeMs: 5_600_000 }, "ab"],
  ["another transmitter", { transmitter: "G06" }, "ab"],
  ["another receiver", { receiver: "GRC1" }, "ab"],
  ["no transmitter, nearby", { transmitter: "", timeMs: 60_000, latitudeDeg: 1 }, "b"],
  ["no transmitter, 400 km away", { transmitter: "", latitudeDeg: 3.6 }, "ab"],
  ["no receiver, but that transmitter", { receiver: "" }, "b"],
  ["no name in common", { receiver: "", transmitter: "" }, "ab"],
])("a newer record with %s", (_, more, expected) => {
  expect(used([record("a"), record("b", { processing: "2", ...more })])).toBe(expected);
});

test.each(["", "NA", "unknown", "-", "G00", "0", "-999", "GPS"])(
  "with the transmitter %j, neighbours in one processing are two occultations, and a repeat is one",
  (transmitter) => {
    const near = [record("a", { transmitter }), record("b", { transmitter, timeMs: 30_000, latitudeDeg: 1 })];
    expect(used(near)).toBe("ab");
    expect(used([...near, { ...near[0], checksum: 1 }])).toBe("ab");
  },
);

test("an occultation that one centre lacks does not take its neighbour's partner", () => {
  const wegc = (id, latitudeDeg) => record(id, { centre: "WEGC", transmitter: "", latitudeDeg });
  expect(used([record("a", { centre: "UCAR" }), wegc("b", 0.2), wegc("c", 1.5)])).toBe("ac");
});

test("centres go by preference, never by the spelling of their versions", () => {
  const versions = { JPL: "v2.6", "ROM SAF": "2305.0010", UCAR: "2021.0390", "": "9999" };
  const records = Object.entries(versions).map(([centre, processing], i) => record("jru-"[i], { centre, processing }));
  expect([used(records), used(records, ["jpl", "ucar"]), used(records, ["romsaf"])]).toEqual(["u", "j", "r"]);
  expect(["UCAR/CDAAC", "DMI (ROM SAF)", "GFZ Potsdam", "TACC "].map(centreName)).toEqual([
    "UCAR",
    "ROM SAF",
    "GFZ",
    "TACC",
  ]);
});

test("the dry half leads whatever its version, and takes only its own centre's newest moist half", () => {
  const moist = (id, more) => record(id, { half: "moist", gives: GIVES.dry | GIVES.physical, centre: "UCAR", ...more });
  const records = [
    record("dry", { centre: "UCAR" }),
    moist("new", { processing: "3" }),
    moist("old", { processing: "2" }),
    moist("foreign", { centre: "JPL", processing: "4" }),
  ];
  const { fates, supplements } = resolveCopies(records);
  expect(records.map((one) => fates.get(one))).toEqual([undefined, "other_half", "duplicate", "other_centre"]);
  expect(supplements.get(records[0])).toEqual([{ record: records[1], gives: GIVES.physical }]);
  expect(resolveCopies([records[0], records[3]]).supplements.size).toBe(0);
});

test("a name that matches nothing is told, with what there is", () => {
  const seen = seenIn([{ receiver: "MTPA", centre: "UCAR" }, { receiver: "C001" }]);
  expect(unmatchedNames(wantedOf({ missions: ["Metop", "COSMC"], centres: ["ucar", "gfz"] }), seen)).toEqual([
    "--mission COSMC matches no profile. The missions in the input are COSMIC-1, Metop.",
    "--centre gfz matches no profile. The centres in the input are UCAR.",
  ]);
});

test("the checksum without Node is zlib's", () => {
  const values = Float32Array.of(1, 2.5, Number.NaN, -7).subarray(1);
  expect(portableCrc32(values, 12_345)).toBe(crc32(values, 12_345));
});

test.each([
  ["named satellites", ["G05", "g5", "G06", "G07"], ["1", "2"], 60_000, true],
  ["one source without names", [""], ["1"], 250, true],
  ["one source with some names", ["", "G05"], ["1"], 250, false],
  ["two sources with some names", ["", "G05", "G06"], ["1", "2"], 60_000, false],
])(
  "setting aside the records that can have no copy changes no fate, with %s",
  (_, transmitters, processings, stepMs, setsAside) => {
    const random = new Random(5);
    const one = (list) => list[Math.floor(list.length * random.uniform())];
    let timeMs = 0;
    const records = Array.from({ length: 500 }, (_, checksum) => {
      timeMs += stepMs * one([0, 1, 2, 4, 5, 10, 11]);
      return record(one(["a", "b"]), {
        timeMs,
        checksum,
        transmitter: one(transmitters),
        processing: one(processings),
      });
    });
    const { fates } = resolveCopies(records);
    expect(fates.size).toBeGreaterThan(20);
    const kept = possibleCopies(records);
    const { fates: ofKept } = resolveCopies(kept);
    expect(records.map((each) => ofKept.get(each))).toEqual(records.map((each) => fates.get(each)));
    if (setsAside) expect(kept.length).toBeLessThan(records.length);
  },
);
