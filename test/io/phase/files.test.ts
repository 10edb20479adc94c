import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { readBackground } from "../../../src/io/backgrounds/background-file.js";
import { memorySource } from "../../../src/io/containers/bytes.js";
import { loadMissionSettings, missionOfJson } from "../../../src/io/definitions/mission-file.js";
import { readEvents } from "../../../src/io/phase/read-events.js";
import { readEachFile } from "../../../src/io/profiles/read-files.js";
import { libraryFrom } from "../../../src/science/retrieval/background/table.js";
import { MISSIONS } from "../../../src/science/retrieval/missions.js";
import { retrieveProfile } from "../../../src/science/retrieval/retrieve.js";
import { errorsOf, largest, simulateEvent } from "../../support/excess-phase.js";
import { atmPhs, calibratedPhase, conPhs } from "../../support/phase-files.js";

const read = (path) =>
  readEachFile({ path, named: true }, (source, file) => readEvents(source, file, (event) => event));
const timeMs = Date.UTC(2007, 6, 1, 12);
const simulated = simulateEvent({ latitude: -33, longitude: 179.5, azimuth: 80, timeMs });
const galileo = simulateEvent({ carriers: [1575.42e6, 1176.45e6], rising: true, rateHz: 100, timeMs });
galileo.event.transmitter = "E11";

test.each([
  ["CDAAC atmPhs", simulated, atmPhs],
  ["CDAAC conPhs", simulated, conPhs],
  ["CDAAC conPhs", galileo, (one) => conPhs(one, undefined, { occfreq1: 1575.42e6, occfreq2: 1176.45e6 })],
  ["AWS calibratedPhase", simulated, calibratedPhase],
  ["AWS calibratedPhase", galileo, (one) => calibratedPhase(one, { signalFirst: true })],
])("%s gives the simulated air, time and place (%#)", async (format, one, write) => {
  const { items, formats, unreadable } = await read(await write(one));
  expect(unreadable).toEqual([]);
  expect(Object.keys(formats)[0]).toContain(format);
  const profile = retrieveProfile(items[0], { background: one.air });
  const longitudeDeg = expect.closeTo(one === galileo ? 10 : 179.5, 3);
  expect(profile).toMatchObject({ qualityFlag: 0, timeMs, longitudeDeg, simulated: true });
  // A metre of height is 0.015 % of refractivity.
  expect(largest(errorsOf(profile, one.air).percent)).toBeLessThan(0.02);
});

test("carriers that a file leaves open are not guessed", async () => {
  expect((await read(atmPhs(galileo))).unreadable[0].cause).toMatch(/does not state the carriers of E11/);
});

const rows = (cells) => Array.from({ length: 12 * 25 }, (_, i) => cells(1 + Math.floor(i / 25), 5 * (i % 25)));
const refractivityAt = (km) => 290 * Math.exp(-km / 7);
const table = (header, cells) =>
  readBackground(memorySource(Buffer.from([header, ...rows(cells)].join("\n"))), "a/msis.csv");

test.each([
  ["month,latitude,altitude_km,refractivity", (month, km) => `${month},0,${km},${refractivityAt(km)}`],
  [
    "Month Latitude altitude_m density_g_cm3",
    (month, km) => ` ${month}  0 ${1000 * km} ${refractivityAt(km) / 776 / 287.05}`,
  ],
  [
    "altitude_km;month;latitude;temperature_K;pressure_hPa",
    (month, km) => `${km};${month};0;240;${(refractivityAt(km) * 240) / 77.6}`.replaceAll(".", ","),
  ],
])("a background with the header %s is read", async (header, cells) => {
  const library = libraryFrom(await table(header, cells));
  expect(library.name).toBe("msis.csv");
  // In thin exponential air, α = 1e-6·N·√(2π·a/H).
  expect(library.anglesAt(7, 60)[700] / (1e-6 * refractivityAt(70) * Math.sqrt((2 * Math.PI * 6441) / 7))).toBeCloseTo(
    1,
    3,
  );
});

test.each([
  [
    "density_kg_m3",
    (month, km) => `${month},0,${km},${refractivityAt(km) / 222751}`,
    /at 30 km in month 1 .*Check its units/,
  ],
  [
    "refractivity",
    (month, km) => `${Math.min(month, 11)},0,${km},${refractivityAt(km)}`,
    /does not span 29 to 60 km in month 12/,
  ],
  ["refractivity", (month, km) => `${month},0,${km},${km === 50 ? -999 : refractivityAt(km)}`, /"-999" on line 12/],
  ["density", (month, km) => `${month},0,${km},1`, /lacks a density/],
])("a faulty background is refused (%#)", async (column, cells, message) => {
  await expect(table(`month,latitude,altitude_km,${column}`, cells)).rejects.toThrow(message);
});

test("a mission's file changes the settings that it names, and refuses others", () => {
  const stored = fileURLToPath(new URL("../../stored/mission-settings-v1/settings.json", import.meta.url));
  expect(loadMissionSettings(stored)).toEqual({
    ...MISSIONS.champ,
    forcePositivePhase: false,
    searchM: [40_000, 60_000],
  });
  expect(() => missionOfJson('{"searchM": [35, 55]}')).toThrow(/bottom of searchM is 35/);
  expect(() => missionOfJson('{"searchKm": [35, 55]}')).toThrow(/unknown key "searchKm"/);
});
