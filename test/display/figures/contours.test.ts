import { expect, test } from "vitest";
import { steppedScale } from "../../../src/display/figures/colours.js";
import { contoursOf } from "../../../src/display/figures/contours.js";
import { fieldOf } from "../../../src/display/figures/field.js";
import { mapOf, sectionOf } from "../../../src/display/figures/field-figures.js";
import { loadCoastlines } from "../../../src/display/figures/node/assets.js";
import { scaleFor } from "../../../src/display/figures/scales.js";
import { toSvg } from "../../../src/display/figures/svg.js";
import { product, ZONAL } from "../../support/drawn-products.js";
import { isBlue, isGrey, isRed, labelsOf, picture } from "../../support/pictures.js";
import { range } from "../../support/profiles.js";

const ruler = { edges: range(0, 10, 1), limits: [0, 10] };

test("the isolines of a plane are straight and at their value, also on uneven levels", () => {
  const centres = [0.5, 1, 3, 9];
  const up = { edges: [0, 0.75, 2, 6, 10], centres, limits: [0, 10] };
  const found = contoursOf(
    ruler,
    up,
    (column, row) => column + 0.5 + 2 * centres[row],
    steppedScale(8, 16, 4, "spread", ""),
  );
  for (const [i, { lines }] of found.entries()) {
    const inner = lines.flat().filter(([x, y]) => x >= 0.5 && x <= 9.5 && y >= 0.5 && y <= 9);
    expect(inner.length).toBeGreaterThan(15);
    for (const [x, y] of inner) expect(x + 2 * y).toBeCloseTo(8 + 4 * i, 5);
  }
});

test("what falls off exponentially is interpolated in its logarithm", () => {
  const scale = scaleFor("refractivity", "1", [], { levels: [10, 100] });
  const [{ lines }] = contoursOf(ruler, ruler, (_, row) => 300 * Math.exp(-(row + 0.5)), scale);
  for (const [, y] of lines.flat()) expect(y).toBeCloseTo(Math.log(30), 5);
});

test("contours fill the cells with data to their edges, and neither enter nor feel an empty one", () => {
  const of = product({ x_anomaly: [ZONAL, "K", ({ lat }) => (lat === 15 ? Number.NaN : lat < 15 ? 2 : -2)] });
  const { section } = picture(toSvg(sectionOf(fieldOf(of, "x_anomaly"))));
  expect([section(-0.7, 21), section(30.7, 21)]).toEqual([section(-60, 21), section(60, 21)]);
  expect([isRed(section(-0.7, 21)), isBlue(section(30.7, 21))]).toEqual([true, true]);
  expect(range(1, 29, 2).every((lat) => isGrey(section(lat, 21)))).toBe(true);
});

test("a label gives the value of the place where it stands, and the zero line is the heavy one", () => {
  const of = product({ x_anomaly: [ZONAL, "K", ({ altitude }) => altitude / 10_000 - 2] });
  const figure = sectionOf(fieldOf(of, "x_anomaly"));
  const labels = [...figure.body.matchAll(/translate\(([\d.]+) ([\d.]+)\) rotate\(0\)[^>]*>([^<]+)/g)];
  expect(new Set(labels.map(([, , , words]) => words)).size).toBeGreaterThan(6);
  for (const [, x, y, words] of labels) {
    expect(figure.valuesAt(Number(x), Number(y))[1] / 10_000 - 2).toBeCloseTo(Number(words.replace("−", "-")), 2);
  }
  const [, y] = /d="M[\d.]+ ([\d.]+)[^"]*" fill="none" stroke="#1a1a1a" stroke-width="1.1"/.exec(figure.body);
  expect(Number(y)).toBeCloseTo(figure.yOf(20_000), 0);
});

test("beyond the scale, a few isolines still give the size", () => {
  const of = product({ x_anomaly: [ZONAL, "K", ({ altitude }) => altitude / 5000] });
  const figure = sectionOf(fieldOf(of, "x_anomaly"), { scale: steppedScale(-1, 1, 0.5, "diverging", "K") });
  const [, y] = /translate\([\d.]+ ([\d.]+)\) rotate\(0\)[^>]*>5</.exec(figure.body);
  expect(Number(y)).toBeCloseTo(figure.yOf(25_000), 0);
});

test("the tropopause is drawn at its altitude, and 100 hPa stands opposite 16.2 km", () => {
  const fields = {
    x: [ZONAL, "K", () => 240],
    lapse_rate_tropopause_altitude: [["time", "lat"], "m", ({ lat }) => 17_000 - 100 * Math.abs(lat)],
  };
  const figure = sectionOf(fieldOf(product(fields), "x"));
  const [, d] = /d="([^"]+)" fill="none" stroke="#ffffff" stroke-width="1.8"/.exec(figure.body);
  const points = [...d.matchAll(/([\d.]+) ([\d.]+)/g)].map(([, x, y]) => figure.valuesAt(Number(x), Number(y)));
  expect(points.map(([, altitude]) => Math.round(altitude / 100))).toEqual([95, 125, 155, 155, 125, 95]);
  // The U.S. Standard Atmosphere has 100, 10 and 300 hPa at these geometric altitudes.
  const opposite = (words) => labelsOf(figure.body).find((label) => label.words === words && label.x > 600).y - 4;
  expect(["100", "10", "300"].map((words) => Math.round(figure.valuesAt(100, opposite(words))[1] / 100))).toEqual([
    162, 312, 92,
  ]);
});

test("a map is continuous across the date line, and a polar view has its longitudes the right way round", () => {
  const axes = { lon: range(-150, 180, 30), altitude: [0] };
  const of = product({ x_anomaly: [[...ZONAL, "lon"], "K", ({ lon }) => ({ 180: 2, 90: -2 })[lon] ?? 0.1] }, { axes });
  const view = { scale: scaleFor("x_anomaly", "K", [], { levels: [-1.5, -1, 1, 1.5] }) };
  const world = picture(toSvg(mapOf(fieldOf(of, "x_anomaly"), loadCoastlines(), view)));
  // Linear from 2 at the date line to 0.1 at 150°, so 1.5 at 7.9° from it and 1 at 15.8°.
  const colours = (lons) => lons.map((lon) => String(world.at(...world.pixelOnMap(lon, 20))));
  expect(colours([-177, -168, -150])).toEqual(colours([177, 168, 150]));
  expect(new Set(colours([-177, -168, -150])).size).toBe(3);
  for (const [pole, down] of [
    ["north", -1],
    ["south", 1],
  ]) {
    const map = mapOf(fieldOf(of, "x_anomaly"), { type: "MultiLineString", coordinates: [] }, { ...view, pole });
    const { at } = picture(toSvg(map));
    const [x, y, reach] = [map.plot.x + map.plot.width / 2, map.plot.y + map.plot.height / 2, 0.42 * map.plot.width];
    expect([isBlue(at(x + reach, y + 4)), isRed(at(x + 4, y + down * reach))]).toEqual([true, true]);
  }
});

test("a bias of 2.5 standard errors is stippled with 4 profiles, and not with 40", () => {
  // Student's t at 5 % is 3.18 for 3 degrees of freedom, and 2.02 for 39.
  const of = product({
    x_bias: [ZONAL, "K", () => 0.5],
    x_standard_error: [ZONAL, "K", () => 0.2],
    x_paired_count: [ZONAL, "1", ({ lat }) => (lat < 0 ? 4 : 40)],
  });
  const figure = sectionOf(fieldOf(of, "x_bias"));
  const dots = [...figure.body.matchAll(/M([\d.]+) [\d.]+h\.01/g)].map(([, x]) => Number(x));
  expect(figure.xOf(0) - Math.max(...dots)).toSatisfy((gap) => gap >= 0 && gap < 8);
});

test("scales are round, centred where there is a sign, and not stretched by an outlier", () => {
  const noise = range(-100, 100, 1).map((i) => i / 300);
  expect(scaleFor("x_bias", "K", [...noise, 50]).edges).toEqual(range(-7, 7, 1).map((i) => i / 20));
  expect(scaleFor("x", "K", [...range(187, 262, 0.25), 999]).edges).toEqual(range(185, 265, 5));
  const { edges, colours } = scaleFor("x_bias", "K", [], { range: [-1, 4] });
  const balanced = scaleFor("x_bias", "K", [], { range: [-4, 4], levels: 32 });
  expect([edges, colours]).toEqual([range(-1, 4, 0.25), balanced.colours.slice(12)]);
});
