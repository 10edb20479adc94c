import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { plot } from "../../../dist/index.js";
import { isBlue, isGrey, isPale, isRed, labelsOf, picture, plantedProducts } from "../../support/pictures.js";
import { built, champclim } from "../../support/products.js";
import { csvTable } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";

const { out, zonal, binned } = await plantedProducts();
const variable = "dry_temperature_bias";
const scale = { range: [-2.4, 2.4], levels: 16 };
const drawn = async (place) =>
  picture((await plot({ product: binned, variable, ...scale, style: "cells", ...place })).svg);

describe("a planted feature is drawn at its place, in the colour that the bar gives its value", () => {
  test("in a section", async () => {
    const { section, bar } = await drawn({ lon: 120 });
    expect(section(35, 28)).toEqual(bar("1.2", "1.8", 0.25));
    expect(isRed(section(35, 28))).toBe(true);
    // Mirrored in latitude and in height, in the next band, and just above and below.
    for (const [lat, km] of [
      [-35, 28],
      [35, 12],
      [25, 28],
      [35, 31],
      [35, 25],
    ]) {
      expect(section(lat, km), `${lat}°, ${km} km`).toEqual(bar("0", "0.6", 0.25));
    }
    expect(isPale((await drawn({ lon: -120 })).section(35, 28))).toBe(true);
  });

  test("on a map, on both sides of the date line and at the poles", async () => {
    const { at, pixelOnMap, bar } = await drawn({ altitude: 28_000 });
    const colour = (lon, lat) => at(...pixelOnMap(lon, lat));
    expect(colour(114.5, 35)).toEqual(bar("1.2", "1.8", 0.25));
    expect([colour(176, -25), colour(-176, -25)]).toEqual([bar("−2.4", "−1.8", 0.75), bar("−2.4", "−1.8", 0.75)]);
    expect(isBlue(colour(176, -25))).toBe(true);
    for (const [lon, lat] of [
      [-125, 33],
      [124, -37],
      [176, 25],
      [160, 83],
    ]) {
      expect(isPale(colour(lon, lat)), `${lon}°, ${lat}°`).toBe(true);
    }
    expect(isGrey(colour(-150, 5))).toBe(true);
  });

  test("in a profile", async () => {
    const { svg } = await plot({ product: binned, variable, lon: 120, lat: 35 });
    const { x, y } = picture(svg);
    const line = /<path d="([^"]+)" fill="none" stroke="#0072b2"/.exec(svg)[1];
    const points = [...line.matchAll(/([\d.]+) ([\d.]+)/g)].map(([, a, b]) => [Number(a), Number(b)]);
    const across = (km) => points.find(([, up]) => Math.abs(up - y("0", "40", km / 40)) < 0.1)[0];
    expect(across(28)).toBeCloseTo(x("0", "1", 1.35), 0);
    expect(across(12)).toBeCloseTo(x("0", "1", 0.1), 0);
  });

  test("beyond the scale it has the colour of the bar's pointed end, which no step has", async () => {
    const { section, bar } = await drawn({ lon: 300 });
    expect(section(-55, 28)).toEqual(bar("1.8", "2.4", 1.08));
    expect(section(-55, 28)).not.toEqual(bar("1.8", "2.4", 0.75));
  });
});

test("a missing cell is grey, and an error near zero is not", async () => {
  const { section } = picture((await plot({ product: zonal, variable, ...scale })).svg);
  expect([isGrey(section(5, 20)), isGrey(section(25, 20)), isPale(section(25, 20))]).toEqual([true, false, true]);
});

test("titles give the quantity, unit, period and the place that is drawn, not the one asked for", async () => {
  const title = async (options) => (await plot({ product: binned, variable, ...options })).title;
  expect(await title({ lon: -178 })).toBe("Measurement bias of dry temperature (K). 2003-07-01, longitude 180°");
  expect(await title({ altitude: 20_200 })).toMatch(/, 20 km$/);
  expect(await title({ lat: 30, lon: 211 })).toMatch(/, 30°N to 40°N, longitude 150°W$/);
  expect(await title({})).toMatch(/, mean of the bins in each band$/);
  expect(await title({ product: zonal, variable: "refractivity_bias_relative" })).toMatch(/\(%\)\. .*zonal mean$/);
});

test("a Zarr store gives the same figure as its NetCDF file", async () => {
  const [a, b] = [
    await plot({ product: zonal, variable }),
    await plot({ product: zonal.replace(/nc$/, "zarr"), variable }),
  ];
  expect(b.svg).toBe(a.svg);
});

test("the ending picks the format", async () => {
  for (const [ending, start] of [
    ["svg", "<svg "],
    ["PNG", "\x89PNG"],
    ["pdf", "%PDF-"],
  ]) {
    const file = scratch(`new/figure.${ending}`);
    await plot({ product: zonal, variable, out: file });
    expect(readFileSync(file, "latin1").slice(0, start.length)).toBe(start);
  }
});

test("the command takes kilometres, a negative latitude and several variables", () => {
  const file = scratch("figure.svg");
  const args = ["plot", binned, "--out", file, "--variable"];
  expect(champclim([...args, "dry_temperature,refractivity", "--altitude", "28km"])).toMatchObject({ status: 0 });
  expect(labelsOf(readFileSync(file, "utf8")).filter(({ words }) => words === "2003-07-01, 28 km")).toHaveLength(1);
  const look = ["--range", "-3,3", "--levels", "4", "--width", "single", "--style", "cells"];
  expect(champclim([...args, variable, ...look])).toMatchObject({ status: 0 });
  expect(readFileSync(file, "utf8")).toMatch(/^<svg [^>]*width="336".*>−3<.*>−1.5<.*>0<.*>1.5<.*>3</);
  expect(champclim([...args, variable, "--lat", "-25", "--lon", "-60"]).stdout).toContain(
    "30°S to 20°S, longitude 60°W",
  );
});

test.each([
  [{ variable: "dry_temperature_bais" }, /no variable "dry_temperature_bais". Choose from .*dry_temperature_bias/],
  [{ lon: 10 }, /it holds zonal means/],
  [{ altitude: 20 }, /For 20 km, give --altitude 20000/],
  [{ altitude: 50_000 }, /levels are from 0 km to 40 km/],
  [{ altitude: Number.NaN }, /no level near/],
  [{ pressure: 100 }, /Give --altitude, not --pressure/],
  [{ lat: 91 }, /no band at latitude 91/],
  [{ lat: 5, altitude: 1000 }, /a single value/],
  [{ time: "2003-08" }, /none of its times holds 2003-08/],
  [{ product: out }, /several products/],
  [{ out: scratch("figure.jpg") }, /names no picture format/],
  [{ range: [2, -2] }, /lower and its upper end/],
  [{ levels: [0, 1, 1] }, /ascending/],
  [{ style: "smooth" }, /contours or cells/],
  [{ pole: "south" }, /no map/],
  [{ width: 10 }, /320 to 4000/],
])("wrong usage is explained, and nothing is written: %#", async (options, message) => {
  const all = { product: zonal, variable, out: scratch("figure.svg"), ...options };
  await expect(plot(all)).rejects.toMatchObject({ kind: "usage", message: expect.stringMatching(message) });
  expect(existsSync(all.out)).toBe(false);
});

test("an error field of a product without a reference points to --reference", async () => {
  const { files } = await built({ profiles: csvTable([{}]) });
  await expect(plot({ product: files[0], variable })).rejects.toThrow(
    /no error fields: build it again with --reference/,
  );
});
