import { expect, test } from "vitest";
import { readSingles, readValues } from "../../../src/io/containers/packing.js";
import { findConversion } from "../../../src/io/containers/units.js";
import { airTable } from "../../support/air.js";
import { worst } from "../../support/model-values.js";
import { built } from "../../support/products.js";
import { modelFile } from "../../support/reference.js";

const X = Number.NaN;
const TYPES = { float32: Float32Array, int16: Int16Array, int8: Int8Array };
const KELVIN = { valid_range: [150, 350] };
const packed = (scale, offset) => ({ scale_factor: [scale], add_offset: [offset] });

test.each([
  ["a range", "float32", KELVIN, [150, 222, 350, 999.9, 0], [150, 222, 350, X, X]],
  ["markers alone", "float32", KELVIN, [999.9, 999.9], [X, X]],
  ["an end in single precision", "float32", { valid_max: [0.1] }, [0.1, 0.2], [0.1, X]],
  ["a minimum, as text", "int16", { valid_min: "0" }, [-1, 0], [X, 0]],
  ["bytes without a fill value", "int8", { valid_range: [0, 100] }, [-1, 5], [X, 5]],
  ["a packed range", "int16", { ...packed(0.1, 0), valid_range: [1500, 3500] }, [2220, 9999], [222, X]],
  ["a packed range from 0", "int16", { ...packed(0.01, 150), valid_range: [0, 20_000] }, [7200, 32_000], [222, X]],
  ["NCEP's range in kelvin", "int16", { ...packed(0.01, 477.66), ...KELVIN }, [-25_566, 200], [222, X]],
  ["that range near the offset", "int16", { ...packed(0.01, 220), ...KELVIN }, [200, 500, 20_000], [222, 225, X]],
  [
    "NCEP's range of heights",
    "int16",
    { ...packed(1, 32_066), valid_range: [-700, 35_000] },
    [-31_066, 9000],
    [1000, X],
  ],
  [
    "unpacked_valid_range",
    "float32",
    { valid_range: [-32_765, -10_260], unpacked_valid_range: [150, 350] },
    [222, 999],
    [222, X],
  ],
  ["a range that a conversion left behind", "float32", KELVIN, [-50, -51], [-50, -51]],
  [
    "CDAAC's noisy bending angles",
    "float32",
    { valid_range: [0, 10], units: "rad" },
    [-1e-3, 0.01, -999],
    [-1e-3, 0.01, X],
  ],
])("valid values by %s", async (_, type, attributes, stored, expected) => {
  const variable = { name: "x", type, dimensions: ["n"], attributes, read: async () => TYPES[type].from(stored) };
  for (const read of [readValues, readSingles]) expect(worst(await read(variable), expected)).toBeLessThan(1e-5);
});

test("a model column outside the valid range is in no mean", async () => {
  const reference = await modelFile({
    t: ({ lat, lon }) => (lat === 0 && lon === 90 ? 999.9 : 222),
    edit: (dataset) => {
      dataset.variables.find(({ name }) => name === "t").attributes.valid_range = Float32Array.of(150, 350);
      return dataset;
    },
  });
  const { at } = await built({
    profiles: await airTable([{ lat: 5, kelvin: () => 222 }]),
    reference,
    externalQc: false,
  });
  expect(at("dry_temperature_reference", 15_000, 5)).toBeCloseTo(222, 3);
});

test.each([
  ["Hectopascal(hPa)", "hPa", 1],
  ["pascal [Pa]", "hPa", 0.01],
  ["N m-2", "hPa", 0.01],
  ["hPa (Pa)", "hPa", undefined],
  ["K (x100)", "K", undefined],
  ["m² s⁻²", "gpm", 1 / 9.80665],
  ["g kg^{-1}", "kg/kg", 0.001],
])("the units %s", (units, target, scale) => expect(findConversion(units, target)?.scale).toBe(scale));
