import { expect, test } from "vitest";
import { bufrMessage } from "../../support/profile-formats.mjs";
import { range, read, readEverything, textFile } from "../../support/profiles.js";

const file = (...parts) => textFile("messages", Buffer.concat(parts.map((part) => Buffer.from(part))));
const LEVELS = [
  [10_000, 90.125],
  [11_000, undefined],
  [12_000, 70],
];
const RAYS = [
  [6_381_000.5, 0.00712345, 1e-6],
  [6_430_000, -0.0000025, undefined],
];
const good = bufrMessage([{ levels: LEVELS, rays: RAYS }]);

test.each([3, 4])("edition %d gives its identity, refractivity and corrected bending angles", async (edition) => {
  const [profile] = (await readEverything(file(bufrMessage([{ levels: LEVELS, rays: RAYS }], { edition })))).items;
  expect(profile).toMatchObject({
    timeMs: Date.parse("2003-07-01T03:02:40.5Z"),
    latitudeDeg: 45.5,
    longitudeDeg: -120.25,
    receiver: "CHAMP",
    transmitter: "G05",
    altitudeM: Float32Array.of(10_000, 11_000, 12_000),
  });
  expect(profile.values[1]).toEqual(Float32Array.of(90.125, Number.NaN, 70));
  expect(profile.bending).toEqual({
    impactParameterM: Float64Array.of(6_381_000.5, 6_430_000),
    angleRad: Float64Array.of(0.00712345, -0.0000025),
    errorRad: Float64Array.of(1e-6, Number.NaN),
    curvatureRadiusM: 6_371_000,
    undulationM: 50,
  });
});

test.each([
  [32_768, 1, "setting"],
  [8192, 0, "rising"],
  [16_384 + 256, 0, "setting"],
  [1024, 1, "setting"],
  [1, 0, "setting"],
  [65_535, 1, undefined],
])("quality word %d is flag %d, %s", async (flags, qualityFlag, direction) => {
  const [profile] = (await read(file(bufrMessage([{ flags, levels: LEVELS }])))).items;
  expect([profile.qualityFlag, profile.direction]).toEqual([qualityFlag, direction]);
});

test("dry temperature comes from refractivity, never from the physical temperature beside it", async () => {
  // Isothermal air at 250 K, under the gravity of 45.5° N, which falls off with height.
  const geopotentialM = (z) => (6_356_500 * z) / (6_356_500 + z);
  const levels = range(0, 60_000, 500).map((z) => [z, 300 * Math.exp((-9.80665 * geopotentialM(z)) / (287.05 * 250))]);
  const states = range(0, 40_000, 1000).map((gpm) => [gpm, 50_000, 300 - gpm / 1000, 0.001]);
  const [{ values, extras }] = (await readEverything(file(bufrMessage([{ levels, states }])))).items;
  for (const k of [0, 20, 60]) expect(Math.abs(values[0][k] - 250)).toBeLessThan(0.1);
  expect(values[0][90]).toBeNaN();
  // 30 km of altitude are 29,859 gpm.
  expect(extras.temperature_K[60]).toBeCloseTo(270.141, 2);
});

test("without refractivity the moist state serves, unless it is a model's background", async () => {
  const states = [
    [1000, 90_000, 290, 0.01],
    [2000, 80_000, 280, 0],
  ];
  const { items } = await read(file(bufrMessage([{ states }, { states, flags: 2 }])));
  expect([...items[0].values[0]].map((t) => t.toFixed(1))).toEqual(["232.7", "280.0"]);
  expect(items[1].altitudeM).toHaveLength(0);
});

test("many messages with bulletin headers, padding and other templates between them", async () => {
  const other = bufrMessage([{}], { category: 11, descriptor: [3, 0, 4] });
  const heading = "\x01\r\r\n777\r\r\nIUTX14 KWBC 010302\r\r\n";
  const { items } = await read(
    file(heading, other, Buffer.alloc(2000), good, `\r\r\n\x03${heading}`, good, "\r\r\n\x03"),
  );
  expect(items).toHaveLength(2);
});

test.each([false, true])(
  "a satellite sub-identifier before the template changes nothing (compressed: %s)",
  async (compressed) => {
    const subsets = [5, 6].map((transmitter) => ({ satellite: 269, transmitter, levels: LEVELS, rays: RAYS }));
    const { items } = await readEverything(file(bufrMessage(subsets, { before: [0, 1, 16], compressed })));
    expect(items).toHaveLength(2);
    expect(items).toEqual((await readEverything(file(bufrMessage(subsets)))).items);
  },
);

test("a message that is not read is named and counted, and the others are kept", async () => {
  const [local, unknown] = [{ descriptor: [3, 61, 160] }, { before: [0, 1, 250], category: 255 }];
  const path = file(good, bufrMessage([{}], local), bufrMessage([{}], unknown), good);
  expect(await read(path, false)).toMatchObject({
    items: [{}, {}],
    unreadable: [
      { file: `${path}, message 2`, cause: expect.stringContaining("3 61 160") },
      { file: `${path}, message 3`, cause: expect.stringContaining("unknown descriptors") },
    ],
  });
});

test("NCEP's tables and the empty message after them are passed over, but its occultations are not", async () => {
  const tables = bufrMessage([{}], { category: 11, descriptor: [3, 0, 4] });
  const local = (levels) => bufrMessage([{ levels }], { descriptor: [3, 61, 160] });
  const path = file(tables, local([]), local(range(0, 20_000, 100).map((z) => [z, 100])), good);
  expect((await read(path)).unreadable).toMatchObject([{ file: `${path}, message 3` }]);
});

test("compressed subsets equal plain ones", async () => {
  const subsets = [
    { levels: LEVELS, rays: RAYS },
    { levels: LEVELS.map(([z]) => [z, z / 200]), rays: RAYS, transmitter: 18, constellation: 402, satellite: 741 },
  ];
  const { items } = await readEverything(file(bufrMessage(subsets, { compressed: true })));
  expect(items[1]).toMatchObject({ receiver: "C002", transmitter: "R18" });
  expect(items[1].values[1]).toEqual(Float32Array.of(50, 55, 60));
  expect(items).toEqual((await readEverything(file(bufrMessage(subsets)))).items);
});

test("a fleet under one satellite number names no transmitter, or its members would be copies of each other", async () => {
  const [profile] = (await read(file(bufrMessage([{ satellite: 269, levels: LEVELS }])))).items;
  expect(profile).toMatchObject({ id: "SPIRE.2003-07-01T03:02:40.500Z.G05", receiver: "SPIRE", transmitter: "" });
});

test("bending angles alone are kept for those who ask, and otherwise point to retrieve", async () => {
  const path = file(bufrMessage([{ rays: RAYS }]));
  expect((await readEverything(path)).items[0].bending.angleRad).toHaveLength(2);
  expect((await read(path, false)).unreadable[0].cause).toMatch(/only bending angles. Run champclim retrieve/);
});

const long = bufrMessage([{ levels: range(0, 20_000, 100).map((z) => [z, 100]) }]);
const changed = (bytes, at, value) => Buffer.from(bytes).fill(value, at, at + 1);

test.each([
  ["cut inside a message", [good, good.subarray(0, -5)], /cut short/],
  ["cut inside the word BUFR", [good, "BU"], /cut short/],
  ["with a spoilt ending", [good, changed(good, good.length - 1, 0)], /does not end where it should/],
  ["with a spoilt beginning", [good, changed(long, 0, 0), good], /no BUFR message starts/],
  ["with a spoilt beginning of a short message", [good, changed(good, 0, 0), good], /no BUFR message starts/],
  ["with too many subsets", [changed(good, 35, 2)], /holds less than its template/],
  ["with too few subsets", [changed(bufrMessage([{}, {}]), 35, 1)], /holds more than its template/],
  ["in a local template", [bufrMessage([{}], { descriptor: [3, 61, 160] })], /template 3 61 160, not/],
])("a file %s gives nothing and is named", async (_, parts, cause) => {
  expect(await read(file(...parts), false)).toMatchObject({
    items: [],
    unreadable: [{ cause: expect.stringMatching(cause) }],
  });
});

test("BUFR of other observations is a stray", async () => {
  const path = file(bufrMessage([{}], { category: 0, descriptor: [3, 7, 80] }));
  expect((await read(path, false)).passedOver).toEqual([path]);
});
