import { readFileSync, writeFileSync } from "node:fs";
import { mean } from "simple-statistics";
import { describe, expect, test } from "vitest";
import { loadGrid } from "../../../src/io/definitions/grid-file.js";
import { gpsConstellation, loadMission, parseMission } from "../../../src/io/definitions/orbits-file.js";
import { binsHolding } from "../../../src/science/grid/grid.js";
import { findOccultations, findProfiles, thinned } from "../../../src/science/simulation/occultations.js";
import { orbitFrom, ratesOf } from "../../../src/science/simulation/orbits.js";
import { inRepository } from "../../support/products.js";
import { scratch } from "../../support/scratch.js";

const DAY = 86_400_000;
const days = (start, count) => ({ startMs: Date.parse(start), endMs: Date.parse(start) + count * DAY });
const STORED = inRepository("test/stored/orbits-v1/orbits.json");
const champ = loadMission("champ");

describe("orbits", () => {
  test("GPS goes round in 11 h 58 min, and CHAMP's node moves an hour of local time in 11 days (Gobiet 2005)", () => {
    const gps = ratesOf(champ.transmitters[0]);
    expect((2 * Math.PI) / (gps.anomaly + gps.perigee) / 60).toBeCloseTo(718, 0);
    const againstSun = (2 * Math.PI) / 365.2422 - ratesOf(champ.receivers[0]).node * 86_400;
    expect(Math.PI / 12 / againstSun).toBeCloseTo(11, 0);
  });

  test("velocity is the rate of position, in an eccentric orbit and decades from its epoch", () => {
    const orbit = orbitFrom({ ...champ.receivers[0], semiMajorAxisM: 8e6, eccentricity: 0.15 }, Date.UTC(2040, 0));
    for (const t of [0, 1000, 3000, 5000]) {
      const [before, after] = [orbit(t - 0.01).positionM, orbit(t + 0.01).positionM];
      for (const i of [0, 1, 2]) expect(orbit(t).velocityMS[i]).toBeCloseTo((after[i] - before[i]) / 0.02, 5);
    }
  });

  test("Metop stays with the Sun: ten years on, it still crosses the equator southwards near 09:30", () => {
    const [metop] = loadMission("metop").receivers;
    const orbit = orbitFrom(metop, Date.UTC(2013, 2, 22, 12));
    let t = 0;
    while (!(orbit(t).positionM[2] > 0 && orbit(t + 1).positionM[2] <= 0)) t++;
    // On that day the mean Sun is at the equinox, so noon lies along x.
    const [x, y] = orbit(t).positionM;
    expect(Math.abs(12 + (Math.atan2(y, x) * 12) / Math.PI - 9.5)).toBeLessThan(0.25);
  });
});

describe("occultations", () => {
  test("they are those that a search second by second finds", () => {
    const mission = loadMission(STORED);
    const span = days("2020-03-01T18:00:00Z", 0.5);
    const expected = [];
    const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    for (const receiver of mission.receivers) {
      for (const transmitter of mission.transmitters) {
        const [near, far] = [receiver, transmitter].map((elements) => orbitFrom(elements, span.startMs));
        let wasHidden = false;
        for (let t = 0; t <= 43_200; t++) {
          const { positionM: r, velocityMS: v } = near(t);
          const line = far(t).positionM.map((x, i) => x - r[i]);
          const [p, d] = [r, line].map(([x, y, z]) => [x / 6378137, y / 6378137, z / 6356752.314]);
          const hidden = dot(p, d) < 0 && dot(p, d) ** 2 > dot(d, d) * (dot(p, p) - 1);
          if (t > 0 && hidden !== wasHidden) {
            const [a, b] = [line, v].map((u) => u.map((x, i) => x - (r[i] * dot(u, r)) / dot(r, r)));
            const ahead = (Math.acos(dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b))) * 180) / Math.PI;
            const direction = hidden ? "setting" : "rising";
            if (receiver.antennas.includes(direction) && (hidden ? 180 - ahead : ahead) < receiver.halfAngleDeg) {
              expected.push([t, receiver.name, transmitter.name, direction]);
            }
          }
          wasHidden = hidden;
        }
      }
    }
    const found = findOccultations(mission, span);
    expect(found.length).toBeGreaterThan(20);
    expect(
      found.map((e) => [Math.ceil((e.timeMs - span.startMs) / 1000), e.receiver, e.transmitter, e.direction]),
    ).toEqual(expected.sort((a, b) => a[0] - b[0]));
  });

  test("cutting the span changes nothing", () => {
    const [whole, cut] = [days("2003-06-01", 2), Date.parse("2003-06-01T17:03:00Z")];
    const parts = [
      { ...whole, endMs: cut },
      { ...whole, startMs: cut },
    ];
    expect(parts.flatMap((part) => findProfiles(champ, part))).toEqual(findProfiles(champ, whole));
  });

  test("Metop's aft antenna and 24 transmitters give the 8,649 a month of Gobiet (2005, figure 2.3) within 5 %", () => {
    const { receivers } = loadMission("metop");
    const { transmitters } = parseMission(
      { ...JSON.parse(readFileSync(STORED, "utf8")), transmitters: gpsConstellation(24) },
      "",
    );
    const events = findOccultations({ name: "", yield: 1, receivers, transmitters }, days("2003-07-01", 31));
    expect(Math.abs(events.filter((e) => e.direction === "setting").length / 8649 - 1)).toBeLessThan(0.05);
  });

  test("CHAMP's season, thinned to 13,566: some 25 a bin at the equator, over 150 at the poles, and 77 within 10 %", () => {
    const events = thinned(findOccultations(champ, days("2003-06-01", 92)), 13_566);
    const grid = loadGrid("equal-area-18x24");
    const counts = Array(432).fill(0);
    for (const e of events) for (const bin of binsHolding(grid, e.latitudeDeg, e.longitudeDeg)) counts[bin]++;
    expect(events).toHaveLength(13_566);
    expect(Math.abs(mean(counts.slice(8 * 24, 10 * 24)) - 25)).toBeLessThan(3);
    expect(Math.min(mean(counts.slice(0, 24)), mean(counts.slice(-24)))).toBeGreaterThan(150);
    // The simulator gives 71. The mean counts a polar event in 11 bins, so it follows the share of events near the poles.
    // Those lie near the antenna's axis, and equatorial ones over 30° off it, as GPS stays within 55° of the equator. So
    // a view of ±34° gives 75 but leaves 8 at the equator, and recording all in view gives 68. A yield that is lower in
    // moist air would raise the mean, but the thesis gives no figure for it.
    expect(Math.abs(mean(counts) / 77 - 1)).toBeLessThan(0.1);
  });
});

describe("orbits files", () => {
  test("the stored one of version 1 opens", () => {
    const { name, receivers, transmitters, yield: share } = loadMission(STORED);
    expect([name, share, transmitters.map((t) => t.name)]).toEqual(["tropical-pair", 0.8, ["G07", "G08"]]);
    expect(receivers[0]).toMatchObject({ antennas: ["rising", "setting"], halfAngleDeg: 45, busyS: 0 });
    expect(receivers[1]).toMatchObject({ semiMajorAxisM: 7_078_137, eccentricity: 0.01, nodeDeg: 60, busyS: 90 });
  });

  test.each([
    ['"format_version": 1', '"format_version": 2', /version is 2.*Upgrade/],
    ['"altitude_km": 550', '"altitude_km": 550000', /receivers\[0\].altitude_km is 550000/],
    ['"eccentricity": 0.01', '"eccentricity": 0.1', /receivers\[1\] comes below 200 km/],
    ['"node_deg": 60', '"node_deg": null', /node_deg is null/],
    ['"EQA2"', '"EQA1"', /two receivers are called EQA1/],
    ['"EQA2"', '"../a"', /four capitals or digits/],
    ['["rising"]', '["aft"]', /antennas must be/],
    ['"node_deg": 60', '"raan": 60', /unknown key "raan"/],
    ["2020-01-01T00:00:00Z", "yesterday", /epoch must be/],
    ['"yield": 0.8,', '"yield": 0.8', /not valid JSON/],
  ])("%s turned into %s is refused", (from, to, message) => {
    const path = scratch("orbits.json");
    writeFileSync(path, readFileSync(STORED, "utf8").replace(from, to));
    expect(() => loadMission(path)).toThrow(message);
    expect(() => loadMission(path)).toThrow(path);
  });

  test("an unknown name lists the missions", () => {
    expect(() => loadMission("grace")).toThrow(/champ, metop, cosmic/);
  });
});
