import { expect, test } from "vitest";
import { inWorkspace, takeBytes } from "../../../src/io/containers/workspace.js";
import { fillerByKernel } from "../../../src/io/profiles/level-kernel.js";
import { toLevels } from "../../../src/science/profiles/levelled.js";
import { Random } from "../../../src/science/simulation/random.js";
import { range } from "../../support/profiles.js";

const LEVELS = range(0, 40_000, 500);

function inWork(values) {
  const { buffer, byteOffset } = takeBytes(4 * values.length);
  const array = new Float32Array(buffer, byteOffset, values.length);
  array.set(values);
  return array;
}

test("the kernel levels profiles to the same bits as the plain loop, whatever their spacing and gaps", async () => {
  const random = new Random(7);
  const byKernel = fillerByKernel(LEVELS);
  for (let trial = 0; trial < 300; trial++) {
    const spacingM = [20, 600, 1900, 3000][trial % 4];
    // Rounding puts samples on the levels, and some on each other.
    const grainM = trial % 3 ? 0.01 : 250;
    let reachedM = 6000 * random.uniform() - 800;
    const altitudes = Array.from({ length: Math.floor((random.uniform() * 50_000) / spacingM) }, () => {
      reachedM += 2 * spacingM * random.uniform();
      return grainM * Math.round(reachedM / grainM);
    });
    const column = (at) => altitudes.map((z) => (random.uniform() < (trial % 5) / 20 ? Number.NaN : at(z)));
    const falling = (z) => Math.exp(-z / 7000) * (trial % 7 ? 1 : 0.1 + 5 * random.uniform());
    const columns = [column((z) => 240 + 20 * Math.sin(z)), column(falling), column((z) => 1000 * falling(z))];
    await inWorkspace(async () => {
      const profile = { altitudeM: inWork(altitudes), values: columns.map(inWork), qualityFlag: trial % 11 ? 0 : 2 };
      const row = new Float64Array(3 * LEVELS.length);
      expect(byKernel(row, profile, profile.qualityFlag ? 25_000 : Number.POSITIVE_INFINITY)).toBe(true);
      expect(row).toEqual(toLevels(profile, LEVELS).values);
    });
  }
});

test("it declines a profile with a column that lies outside the workspace", () =>
  inWorkspace(async () => {
    const profile = { altitudeM: inWork([0, 900]), values: [inWork([1, 2]), inWork([1, 2]), Float32Array.of(1, 2)] };
    expect(fillerByKernel(LEVELS)(new Float64Array(3 * LEVELS.length), profile, 40_000)).toBe(false);
  }));
