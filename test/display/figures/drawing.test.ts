import fc from "fast-check";
import { expect, test } from "vitest";
import { atlasHtml } from "../../../src/display/atlas/page.js";
import { periodVolume } from "../../../src/display/atlas/period.js";
import { recordVolume } from "../../../src/display/atlas/record.js";
import { SharedScales } from "../../../src/display/atlas/shared-scales.js";
import { figureAt } from "../../../src/display/figures/choose.js";
import { colourOf } from "../../../src/display/figures/colours.js";
import { fieldOf, meanOverLongitudes, spanLabel } from "../../../src/display/figures/field.js";
import { mapOf, sectionOf } from "../../../src/display/figures/field-figures.js";
import { drawMap } from "../../../src/display/figures/map.js";
import { loadCoastlines } from "../../../src/display/figures/node/assets.js";
import { scaleFor } from "../../../src/display/figures/scales.js";
import { toSvg } from "../../../src/display/figures/svg.js";
import { month, product, ZONAL } from "../../support/drawn-products.js";
import { isBlue, isGrey, isPale, isRed, picture } from "../../support/pictures.js";
import { range } from "../../support/profiles.js";

const svgOf = (of, name, place = {}, look = {}) => toSvg(figureAt(fieldOf(of, name), place, loadCoastlines, look));
const lookOf = (of) => ({ coastlines: loadCoastlines(), scales: new SharedScales().add(of) });

test("a step holds its lower edge, also as float32, and missing is no colour", () => {
  const scale = scaleFor("dry_temperature_total_error", "K", [], { range: [-2.4, 2.4], levels: 16 });
  expect(scale.edges).toEqual(range(-24, 24, 3).map((tenths) => tenths / 10));
  expect(scale.edges.map((edge) => colourOf(scale, Math.fround(edge)))).toEqual([...scale.colours, scale.colours[15]]);
  expect([-2.41, 2.41, Number.NaN].map((value) => colourOf(scale, value))).toEqual([
    scale.under,
    scale.over,
    undefined,
  ]);
  expect(scaleFor("refractivity", "1", [1.2, 290]).edges).toEqual([
    1, 1.5, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300,
  ]);
});

test("colours are ordered in lightness, from one end or from zero", () => {
  const lightness = (hex) =>
    [0.2126, 0.7152, 0.0722].reduce(
      (sum, weight, i) => sum + weight * (Number.parseInt(hex.slice(1 + 2 * i, 3 + 2 * i), 16) / 255) ** 2.2,
      0,
    );
  const trend = (name) => {
    const { under, colours, over } = scaleFor(name, name === "refractivity" ? "1" : "K", [1, 7.7, 8], {
      range: /bias/.test(name) ? [-8, 8] : undefined,
    });
    const all = [under ?? [], colours, over].flat().map(lightness);
    return all
      .slice(1)
      .map((next, i) => (next > all[i] ? "+" : "-"))
      .join("");
  };
  expect(trend("dry_temperature")).toMatch(/^\++-+$/);
  expect(trend("refractivity")).toMatch(/^-+$/);
  expect(trend("dry_temperature_random_error")).toMatch(/^-+$/);
  expect(trend("dry_temperature_count")).toMatch(/^-+$/);
  expect(trend("dry_temperature_bias")).toMatch(/^\+{8}.-{8}$/);
});

test("any values of any variable give a figure without a broken number", () => {
  const names = ["x", "x_bias", "x_stddev", "x_count", "bending_angle", "refractivity_bias", "hus_uncertainty"];
  const values = fc.array(fc.oneof(fc.float(), fc.constantFrom(0, Number.NaN, 240)), { minLength: 1, maxLength: 5 });
  const holds = (name, some, place, fit) => {
    let i = 0;
    const field = fieldOf(product({ [name]: [ZONAL, "m", () => some[i++ % some.length]] }), name);
    expect(figureAt(field, place, loadCoastlines, { fit }).body).not.toMatch(/NaN|Infinity|undefined/);
    const { edges } = scaleFor(name, "m", some);
    expect(edges.length > 1 && edges.length < 45 && edges.every((edge, k) => k === 0 || edge > edges[k - 1])).toBe(
      true,
    );
  };
  fc.assert(fc.property(fc.constantFrom(...names), values, fc.constantFrom({}, { lat: 0 }), fc.boolean(), holds), {
    seed: 1,
    numRuns: 300,
  });
});

test("pressure falls upwards, on a logarithmic axis", () => {
  const of = product({
    ta_bias: [["time", "plev", "lat"], "K", ({ plev, lat }) => (plev === 5000 && lat === 45 ? 2 : 0.1)],
  });
  const { at, x, y } = picture(svgOf(of, "ta_bias", {}, { scale: scaleFor("ta_bias", "K", [], { range: [-2, 2] }) }));
  const colour = (hPa) => at(x("90°S", "90°N", 0.75), y("1000", "10", Math.log10(1000 / hPa) / 2));
  expect(y("1000", "10", 1)).toBeLessThan(y("1000", "10", 0));
  expect([isRed(colour(50)), isPale(colour(100)), isPale(colour(10.3))]).toEqual([true, true, true]);
  expect(svgOf(of, "ta_bias", { pressure: 55 })).toContain("July 2003, 50 hPa, zonal mean, simulated");
});

test("a regional grid is drawn in its region only, and a pixel leads back to its cell", () => {
  const of = product(
    { x_bias: [[...ZONAL, "lon"], "K", ({ lon }) => (lon === 200 ? -2 : 2)] },
    { axes: { lon: [80, 200] } },
  );
  const map = mapOf(fieldOf(of, "x_bias"), loadCoastlines());
  const { at, pixelOnMap } = picture(toSvg(map));
  const pixels = [80, -160, 150].map((lon) => pixelOnMap(lon, -40));
  expect([isRed(at(...pixels[0])), isBlue(at(...pixels[1])), isGrey(at(...pixels[2]))]).toEqual([true, true, true]);
  expect(pixels.map((pixel) => map.cellAt(...pixel))).toEqual([
    { column: 0, row: 1 },
    { column: 1, row: 1 },
    undefined,
  ]);
  expect(map.placeAt(map.plot.x + 2, map.plot.y + 2)).toBeUndefined();
  expect(() => svgOf(of, "x_bias", { lon: 140 })).toThrow("no bin at 140°E");
  const section = sectionOf(fieldOf(of, "x_bias"));
  const { x, y } = picture(toSvg(section));
  expect(section.cellAt(x("90°S", "90°N", 0.9), y("0", "40", 0.25))).toEqual({ column: 5, row: 5 });
});

test("coastlines pass through known capes, and nothing crosses the open ocean", () => {
  const { at, pixelOnMap } = picture(
    toSvg(drawMap({ coastlines: loadCoastlines(), width: 1600, graticule: { lat: [], lon: [] } })),
  );
  const inked = (lon, lat, reach) => {
    const [x, y] = pixelOnMap(lon, lat);
    return range(-reach, reach, 1).some((i) => range(-reach, reach, 1).some((j) => at(x + i, y + j)[0] < 200));
  };
  // Cape Agulhas, Cape York and Cape Comorin, then each mirrored.
  expect([inked(20, -34.8, 3), inked(142.5, -10.7, 3), inked(77.5, 8.1, 3)]).toEqual([true, true, true]);
  expect([inked(-20, -34.8, 3), inked(142.5, 10.7, 3), inked(77.5, -8.1, 3)]).toEqual([false, false, false]);
  // Fiji and Chukotka straddle the date line, and would streak along their parallels.
  expect([inked(-120, -16.5, 12), inked(0, 68, 12)]).toEqual([false, false]);
});

test("the mean over longitudes passes over empty bins", () => {
  const values = { 0: 1, 30: Number.NaN, 60: 4 };
  const of = product({ x: [[...ZONAL, "lon"], "K", ({ lon }) => values[lon]] }, { axes: { lon: [0, 30, 60] } });
  expect(meanOverLongitudes(fieldOf(of, "x")).at({ level: 3, row: 2 })).toBe(2.5);
});

test("a bin that several longitudes repeat counts once, and is not said to overlap", () => {
  // Three bins of 120° on four columns: the middle one is there twice.
  const counts = { "-135": 1, "-45": 10, 45: 10, 135: 4 };
  const grid = { axes: { lon: [-135, -45, 45, 135] }, binWidthsDeg: Array(6).fill(120) };
  const fields = { x_count: [[...ZONAL, "lon"], "1", ({ lon }) => counts[lon]] };
  const of = product(fields, { ...grid, binsInBands: Array(6).fill(3) });
  expect(meanOverLongitudes(fieldOf(of, "x_count")).at({})).toBe(5);
  const map = mapOf(fieldOf(of, "x_count"), loadCoastlines());
  const { at, pixelOnMap } = picture(toSvg(map));
  const [west, middle, same] = [-65, -25, 50].map((lon) => at(...pixelOnMap(lon, -25)));
  expect([middle, west]).toEqual([same, at(...pixelOnMap(-140, -25))]);
  expect(west).not.toEqual(middle);
  expect(map.cellAt(...pixelOnMap(65, -25))).toEqual({ column: 3, row: 2 });
  const [bins, bars] = periodVolume(new Map([[of, undefined]]), lookOf(of)).chapters[0].plates;
  expect(bins.panels[0].figure.title).toContain("The 18 bins");
  expect(bars.panels[0].figure.title).toContain("(mean: 5.0)");
  expect(svgOf(of, "x_count", { altitude: 0 })).not.toContain("share profiles");
  expect(svgOf(product(fields, grid), "x_count", { altitude: 0 })).toContain("share profiles");
});

test("a record shows its gaps, and its weak trends are stippled", () => {
  const record = product(
    {
      x: [ZONAL, "K", () => 240],
      x_anomaly: [ZONAL, "K", ({ time, altitude }) => (time === 0 && altitude > 20_000 ? 2 : -2)],
      x_trend: [["altitude", "lat"], "K (10 year)-1", () => 0.5],
      x_trend_error: [["altitude", "lat"], "K", ({ lat }) => (lat > 0 ? 0.26 : 0.24)],
    },
    { times: [0, 1, 3].map(month) },
  );
  const { at, x, y } = picture(svgOf(record, "x_anomaly", { lat: 10 }));
  const colour = (day, km) => at(x("2003-01", "2003-02", day / 31), y("0", "40", km / 40));
  expect([isRed(colour(15, 30)), isBlue(colour(15, 10)), isGrey(colour(75, 30)), isBlue(colour(105, 30))]).toEqual([
    true,
    true,
    true,
    true,
  ]);
  expect(svgOf(record, "x", { time: "2003-04" })).toContain("April 2003, zonal mean");
  expect(() => svgOf(record, "x")).toThrow("it holds 3 times");
  const trend = svgOf(record, "x_trend");
  expect(trend).toContain("(K per decade)");
  const dots = [...trend.matchAll(/M([\d.]+) [\d.]+h\.01/g)].map(([, across]) => Number(across));
  expect(Math.min(...dots) - picture(trend).x("90°S", "90°N", 0.5)).toSatisfy((gap) => gap >= 0 && gap < 8);
  const { chapters, missing } = recordVolume(record, lookOf(record));
  expect([chapters.length, chapters[0].plates.map(({ panels }) => panels.length), missing]).toEqual([1, [2, 6, 5], []]);
});

test("metadata stays text, and simulated data is called so in every panel", () => {
  const markup = `<script>alert("&")</script>\u0000`;
  const of = product({ dry_temperature: [ZONAL, markup, () => 240, markup] }, { gridName: markup, periodName: markup });
  const volume = periodVolume(new Map([[of, undefined]]), lookOf(of));
  const svg = toSvg(volume.chapters[0].plates[0].panels[0].figure);
  for (const written of [svg, atlasHtml([volume])]) {
    expect(written).toContain("&lt;script&gt;alert(&quot;&amp;&quot;)");
    expect(written).toContain("simulated");
    expect(written.includes("<script") || written.includes("\u0000")).toBe(false);
  }
  expect(picture(svg).section(0, 20)).toHaveLength(3);
});

test.each([
  ["2003-12-01", "2004-03-01", "DJF 2003/04"],
  ["2003-01-01", "2004-01-01", "2003"],
  ["2003-01-01", "2010-01-01", "2003 to 2009"],
  ["2003-06-01", "2003-06-11", "2003-06-01 to 2003-06-10"],
  ["2003-01-01", "2003-04-01", "January 2003 to March 2003"],
])("%s up to %s is called %s", (start, end, label) => {
  expect(spanLabel({ startMs: Date.parse(start), endMs: Date.parse(end) })).toBe(label);
});
