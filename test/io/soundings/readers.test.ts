import { describe, expect, test } from "vitest";
import { fileSource, memorySource } from "../../../dist/io/containers/bytes.js";
import { openSoundings } from "../../../dist/io/soundings/open-soundings.js";
import { saturationPressureHPa } from "../../../dist/science/validation/sounding.js";
import { scratch } from "../../support/scratch.js";
import { igraText, mlsFile, netcdfFile } from "../../support/soundings.mjs";

async function soundingsIn(source) {
  try {
    return [...(await openSoundings(source)).soundings];
  } finally {
    source.close();
  }
}
const fromText = (text, encoding = "utf8") => soundingsIn(memorySource(Buffer.from(text, encoding)));
const fromFile = (path) => soundingsIn(fileSource(path));
const iso = ({ timeMs }) => new Date(timeMs).toISOString();
const near = (values, digits = 6) =>
  values.map((value) => (Number.isNaN(value) ? value : expect.closeTo(value, digits)));

test("saturation is 6.117 hPa at the triple point and 23.39 hPa at 20 °C", () => {
  expect(saturationPressureHPa(273.16)).toBeCloseTo(6.117, 2);
  expect(saturationPressureHPa(293.15)).toBeCloseTo(23.39, 2);
});

describe("IGRA 2", () => {
  const levels = [
    { pa: 100_000, gph: 111, temp: 250, dpd: 50 },
    { pa: 85_000, gph: -8888, temp: 200, rh: 500 },
    { pa: 1000, gph: 31_760, temp: -8888 },
  ];
  const text = igraText({ levels, lat: -9999, lon: -1_701_234 });

  test("reads touching columns, both missing values and both humidities", async () => {
    const [sounding] = await fromText(text);
    expect([sounding.latitudeDeg, sounding.longitudeDeg]).toEqual([-0.9999, -170.1234]);
    expect(sounding.significantToHPa).toBe(850);
    expect([...sounding.pressureHPa]).toEqual([1000, 850, 10]);
    expect([...sounding.geopotentialHeightM]).toEqual([111, NaN, 31_760]);
    expect([...sounding.temperatureK]).toEqual(near([298.15, 293.15, NaN]));
    expect([...sounding.vapourPressureHPa]).toEqual(near([23.39, 23.39 / 2, NaN], 2));
  });

  test.each([
    ["2004 01 01 00", "2315", "2003-12-31T23:15"],
    ["2003 12 31 23", "0010", "2004-01-01T00:10"],
    ["2003 07 01 12", "9999", "2003-07-01T12:00"],
    ["2003 07 01 99", "0599", "2003-07-01T05:30"],
  ])("a sounding of %s released at %s left at %s", async (date, release, expected) => {
    expect(iso((await fromText(igraText({ date, release, levels })))[0])).toContain(expected);
  });

  test("line ends, byte-order marks and trimmed blanks change nothing, in a file of many blocks", async () => {
    const expected = await fromText(text);
    for (const end of ["\r\n", "\r"]) {
      const many = await fromText(
        `\uFEFF${text.replaceAll(" \n", "\n").replaceAll("\n", end).repeat(1500)}`,
        "utf16le",
      );
      expect([many.length, many[1499]]).toEqual([1500, expected[0]]);
    }
  });

  test("a cut, a lost line and shifted columns are refused", async () => {
    const lines = text.split("\n");
    await expect(fromText(lines.slice(0, 3).join("\n"))).rejects.toThrow("line 1 has 2 of its 3 levels");
    await expect(fromText(`${lines.slice(0, 2).join("\n")}\n${text}`)).rejects.toThrow("has 1 of its 3 levels");
    await expect(fromText(text.slice(0, -20))).rejects.toThrow("line 4 is not a level");
    await expect(fromText(text.replace(/ +/g, " "))).rejects.toThrow("line 1 is not the header");
  });
});

describe("GRUAN", () => {
  const rs41 = (changes = {}) =>
    netcdfFile(
      scratch("sounding.nc"),
      { time: 5 },
      {},
      {
        time: [["time"], [0, 600, 1200, 1800, 2400], "seconds since 2020-01-01T10:45:10.500Z"],
        alt_gph: [["time"], [NaN, 3000, 6000, 9000, 8000], "m"],
        press: [["time"], [1000, 700, 470, 300, 350], "hPa"],
        temp: [["time"], [293.15, NaN, 250, 230, 260], "K"],
        rh: [["time"], [50, 50, NaN, 50, 50], "percent"],
        lat: [["time"], [NaN, 10, 11, 12, 13]],
        lon: [["time"], [NaN, 179, -179.5, -179, -178]],
        ...changes,
      },
    );

  test("an RS41 ascent ends at its burst, is placed at its middle, and has humidity in percent", async () => {
    const [sounding] = await fromFile(rs41());
    expect([...sounding.temperatureK]).toEqual([293.15, NaN, 250, 230]);
    expect([iso(sounding), sounding.latitudeDeg, sounding.longitudeDeg]).toEqual([
      "2020-01-01T11:05:10.500Z",
      11,
      -179.5,
    ]);
    expect(sounding.vapourPressureHPa[0]).toBeCloseTo(23.39 / 2, 2);
  });

  test("percentages labelled as fractions are refused", async () => {
    await expect(fromFile(rs41({ rh: [["time"], [50, 50, 50, 50, 50], "1"] }))).rejects.toThrow("far above saturation");
  });
});

describe("Aura MLS", () => {
  test("screens profiles and levels, and takes the leap seconds out of its time", async () => {
    const all = await fromFile(
      await mlsFile(scratch("MLS.he5"), [
        { status: 68, kelvin: (hPa) => (hPa === 10 ? -999.99 : 240), precision: (hPa) => (hPa < 2 ? -1 : 1) },
        { quality: 0.5 },
        { status: 1 },
        { quality: 0.1 },
        { convergence: 1.04 },
      ]),
    );
    expect(all.map(({ rejected }) => rejected)).toEqual([false, false, true, true, true]);
    expect(iso(all[0])).toBe("2003-07-01T00:00:00.000Z");
    const kept = ({ pressureHPa, temperatureK }) =>
      [...pressureHPa].filter((_, k) => temperatureK[k] === 240).map(Math.round);
    expect([kept(all[0])[0], kept(all[0]).at(-1), kept(all[0]).includes(10), kept(all[1])[0]]).toEqual([
      261,
      2,
      false,
      83,
    ]);
  });

  test("another species, or a version whose screening is not known, is refused", async () => {
    await expect(fromFile(await mlsFile(scratch("MLS.he5"), [{}], { swath: "O3" }))).rejects.toThrow(
      "of O3, not of temperature",
    );
    await expect(fromFile(await mlsFile(scratch("MLS.he5"), [{}], { version: "V03-30" }))).rejects.toThrow(
      'version is "V03-30"',
    );
  });
});

describe("HARP", () => {
  const both = ["time", "vertical"];
  const harp = (changes = {}, source_product = "MIP_NL__2P") =>
    netcdfFile(
      scratch("sounding.nc"),
      { time: 2, vertical: 3 },
      { Conventions: "HARP-1.0", source_product },
      {
        datetime: [["time"], [0, 1.5], "days since 2000-01-01"],
        latitude: [both, [1, 2, 3, 4, 5, 6]],
        longitude: [[], [20]],
        altitude: [["vertical"], [26, 23, 20], "km"],
        pressure: [both, [2000, 3000, 5000, 2000, 3000, 5000], "Pa"],
        temperature: [both, [220, 221, 222, 230, 231, NaN], "K"],
        H2O_volume_mixing_ratio: [both, [5, 5, 5, 4, 4, 4], "ppmv"],
        ...changes,
      },
    );

  test("variables that lack a dimension hold for all of it, and units are converted", async () => {
    const [, second] = await fromFile(harp());
    expect([iso(second), second.latitudeDeg, second.longitudeDeg]).toEqual(["2000-01-02T12:00:00.000Z", 5, 20]);
    expect([[...second.altitudeM], second.resolutionM]).toEqual([[26_000, 23_000, 20_000], 3000]);
    expect([...second.vapourPressureHPa]).toEqual(near([8e-5, 12e-5, 20e-5], 10));
  });

  test("validity flags are obeyed, and only errors among those of MLS", async () => {
    const flags = { temperature_validity: [both, [0, 68, 1, 0, 0, 0]] };
    expect([...(await fromFile(harp(flags)))[0].temperatureK]).toEqual([220, NaN, NaN]);
    expect([...(await fromFile(harp(flags, "MLS-Aura")))[0].temperatureK]).toEqual([220, 221, NaN]);
  });

  test("what it lacks is named", async () => {
    await expect(fromFile(harp({ temperature: null }))).rejects.toThrow("without temperature profiles");
    await expect(fromFile(harp({ altitude: null, pressure: null }))).rejects.toThrow("no variable altitude or");
  });
});
