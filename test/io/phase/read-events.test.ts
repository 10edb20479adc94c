import { writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readEvents } from "../../../src/io/phase/read-events.js";
import { readEachFile } from "../../../src/io/profiles/read-files.js";
import { fromJ2000 } from "../../../src/science/retrieval/bending/frames.js";
import { retrieveProfile } from "../../../src/science/retrieval/retrieve.js";
import { errorsOf, largest, simulateEvent } from "../../support/excess-phase.js";
import { atmPhs, calibratedPhase, level1b, roppPhase } from "../../support/phase-files.js";
import { scratch } from "../../support/scratch.js";

const read = async (path, choices) =>
  readEachFile({ path: await path, named: false }, (source, file) =>
    readEvents(source, file, (event) => event, choices),
  );
const timeMs = Date.UTC(2007, 6, 1, 12);
// Looking east from the equator, where the Earth's turn moves the transmitter most across the ray.
const setting = simulateEvent({ latitude: 3, azimuth: 88, timeMs });
const rising = simulateEvent({ latitude: -70, longitude: -100, timeMs, rising: true });
/** The largest error of refractivity from 10 to 30 km, in percent. A metre of height is 0.015 %. */
const errorOf = (event, { air }) => largest(errorsOf(retrieveProfile(event, { background: air }), air).percent);

describe("the transmitter's Earth-fixed frame", () => {
  test.each([
    [calibratedPhase, "reception", { processing_center: "eumetsat" }],
    [calibratedPhase, "reception", { processing_center: "ucar", processing_center_path: "cosmic1/atmPhs_C001_nc" }],
    [calibratedPhase, "sending", { processing_center: "ucar", processing_center_path: "cosmic2/conPhs_C2E1_nc" }],
    [level1b, "reception", { institution: "eumetsat" }],
    [level1b, "sending", { institution: "ucar", institution_path: "spire/conPhs_S117_nc" }],
  ])("is told by an AWS file's origin (%#)", async (write, frame, attributes) => {
    const [event] = (await read(write(setting, { frame, attributes }))).items;
    expect(errorOf(event, setting)).toBeLessThan(0.02);
    expect(event.cautions).toEqual([]);
  });

  test("is the user's to choose where the file does not tell, and the assumption is named", async () => {
    const path = calibratedPhase(setting, { frame: "reception", attributes: { processing_center: "jpl" } });
    const [[assumed], [chosen]] = [
      (await read(path)).items,
      (await read(path, { transmitterFrame: "reception" })).items,
    ];
    expect(assumed.cautions).toEqual([expect.stringMatching(/sending was assumed.*--transmitter-frame/)]);
    expect(errorOf(assumed, setting)).toBeGreaterThan(0.2);
    expect(chosen.cautions).toEqual([]);
    expect(errorOf(chosen, setting)).toBeLessThan(0.02);
  });
});

describe("inertial orbits in J2000", () => {
  const towards = (ascensionDeg, declinationDeg) => {
    const [a, d] = [ascensionDeg, declinationDeg].map((degrees) => (degrees * Math.PI) / 180);
    return Float64Array.of(Math.cos(d) * Math.cos(a), Math.cos(d) * Math.sin(a), Math.sin(d));
  };

  test("are precessed as θ Persei is in Meeus's Astronomical Algorithms, example 21.b", () => {
    const star = towards(41.054063, 49.22775);
    fromJ2000(star, Date.UTC(2028, 10, 13, 4, 34));
    expect([...star]).toEqual([...towards(41.547214, 49.348483)].map((value) => expect.closeTo(value, 7)));
  });

  // At 45° N and a right ascension near 0, where the pole's move changes the ellipsoid's height most.
  const ofDate = simulateEvent({ latitude: 45, longitude: 0, timeMs: Date.UTC(2024, 2, 21, 12) });
  const inJ2000 = structuredClone({ event: ofDate.event });
  const axes = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  fromJ2000(axes, ofDate.event.startMs);
  for (const orbit of [inJ2000.event.receiverOrbit, inJ2000.event.transmitterOrbit]) {
    for (const [key, v] of Object.entries(orbit)) {
      orbit[key] = v.map((_, i) => [0, 1, 2].reduce((sum, j) => sum + axes[3 * (i % 3) + j] * v[i - (i % 3) + j], 0));
    }
  }
  const ropp = (label) => roppPhase([inJ2000], { frame: "inertial", label });

  test.each([
    ["ROPP's label", () => read(ropp("J2000"))],
    ["the user's word on ROPP", () => read(ropp("ECI"), { inertialFrame: "j2000" })],
    ["the user's word on atmPhs", () => read(atmPhs(inJ2000), { inertialFrame: "j2000" })],
  ])("give the true air by %s", async (_, reading) => {
    const [event] = (await reading()).items;
    expect(errorOf(event, ofDate)).toBeLessThan(0.02);
    expect(event.cautions ?? []).toEqual([]);
  });

  test("are 0.5 % off without either, and the assumption is named", async () => {
    const [event] = (await read(ropp("ECI"))).items;
    expect(errorOf(event, ofDate)).toBeGreaterThan(0.5);
    expect(event.cautions).toEqual([expect.stringMatching(/date was assumed.*--inertial-frame/)]);
  });
});

test("AWS 2.0 level 1b gives its names, its time in UTC, and its amplitudes", async () => {
  const [first, second] = rising.event.signals;
  const event = { ...rising.event, signals: [{ ...first, amplitude: first.excessPhaseM.map(() => 700) }, second] };
  const { items, formats } = await read(level1b({ event }));
  expect(Object.keys(formats)[0]).toContain("AWS 2.0 level 1b");
  expect(items[0].signals[0].amplitude[9]).toBe(700);
  expect(retrieveProfile(items[0])).toMatchObject({
    timeMs,
    receiver: "metopa",
    transmitter: "G07",
    direction: "rising",
  });
});

describe("ROPP level 1a", () => {
  test.each([
    [{ frame: "reception", label: "ECF" }],
    [{ frame: "inertial", label: "ECI" }],
    [{ frame: "inertial", label: "ECF" }],
    [{ frame: "reception", label: "ECI" }],
    [{ frame: "sending", label: "" }, { transmitterFrame: "sending" }],
  ])("gives each record's air, time and place, whatever the label (%j)", async (layout, choices) => {
    const { items } = await read(roppPhase([setting, rising], layout), choices);
    for (const [i, longitude] of [10, -100].entries()) {
      expect(retrieveProfile(items[i])).toMatchObject({ timeMs, longitudeDeg: expect.closeTo(longitude, 3) });
      expect(errorOf(items[i], [setting, rising][i])).toBeLessThan(0.02);
    }
  });

  test("without orbits it is named as unreadable, and the user is not sent to retrieve", async () => {
    const { unreadable, passedOver } = await read(roppPhase([setting], { without: ["r_gns"] }));
    expect(passedOver).toEqual([]);
    expect(unreadable[0].cause).toMatch(/orbits are missing/);
    expect(unreadable[0].cause).not.toMatch(/retrieve/);
  });

  test("a file in no known format is answered with the formats that can be retrieved", async () => {
    const path = scratch("atmPhs_C001");
    writeFileSync(path, "<html>Not found</html>");
    expect((await read(path)).unreadable[0].cause).toMatch(/no known format. Give excess phase/);
  });
});
