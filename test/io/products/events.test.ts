import { expect, test } from "vitest";
import { eventRows } from "../../../src/io/products/events.js";
import { Random } from "../../../src/science/simulation/random.js";

test("rows are spelt as toISOString and toFixed would spell them", () => {
  const random = new Random(5);
  const awkward = [0, -0, -0.00001, 0.00005, 1.00005, -2.03125, 9.99996, 99.99995, -179.99999, -180];
  const degrees = [...awkward, ...Array.from({ length: 2000 }, () => 360 * random.uniform() - 180)];
  const times = degrees.map(
    (_, i) => [-1, 0, 3_599_999, 3_600_000, 8e15][i] ?? Math.round(1e12 + 1e7 * random.uniform()),
  );
  const events = {
    timeMs: Float64Array.from(times),
    latitudeDeg: Float64Array.from(degrees, (value) => value / 2),
    longitudeDeg: Float64Array.from(degrees),
  };
  const row = (value, i) =>
    `${new Date(times[i]).toISOString().slice(0, -5)}Z,${(value / 2).toFixed(4)},${value.toFixed(4)}\n`;
  expect(eventRows(events).toString()).toBe(degrees.map(row).join(""));
});
