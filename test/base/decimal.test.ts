import { expect, test } from "vitest";
import { FLOAT32_BYTES, writeFloat32 } from "../../src/base/decimal.js";
import { seeded } from "../support/excess-phase.js";

test("a float32 is spelled as the language spells its shortest rounding of 7 to 9 digits", () => {
  const [random, bytes] = [seeded(1), Buffer.alloc(FLOAT32_BYTES)];
  const edges = [
    0, -0, 1, -240, 0.1, 1e-6, 1.0000001e-6, 9.9999999, 999999.94, 9999999, 1e7, -1.2345678e20, 3e38, 1e-45,
  ];
  const values = Float32Array.from([
    ...edges,
    ...Array.from({ length: 50_000 }, () => random.normal() * 10 ** random.between(-7, 8)),
  ]);
  const spelled = (value) => bytes.toString("latin1", 0, writeFloat32(bytes, 0, value));
  const expected = (value) =>
    String([7, 8, 9].map((digits) => Number(value.toPrecision(digits))).find((one) => Math.fround(one) === value));
  expect([...values].filter((value) => spelled(value) !== expected(value))).toEqual([]);
  expect([Number.NaN, Number.POSITIVE_INFINITY].map(spelled)).toEqual(["", ""]);
});
