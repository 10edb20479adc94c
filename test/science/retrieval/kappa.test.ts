import { expect, test } from "vitest";
import { kappaPerRad, withoutIonosphere } from "../../../src/science/retrieval/bending/ionosphere.js";
import { emptyGrid } from "../../../src/science/retrieval/impact-grid.js";
import { MISSIONS } from "../../../src/science/retrieval/missions.js";

const RADIUS_M = 6_371_000;

/** α = −2a ∫ (dn/dr) / (n·√(n²r² − a²)) dr through a Chapman layer, with n = 1 − 40.3·Nₑ/f². */
function bendingRad(heightM, hertz, { peakM, scaleM }) {
  const a = RADIUS_M + heightM;
  let sum = 0;
  for (let z = heightM + 1000; z < 2_500_000; z += 2000) {
    const u = (z - peakM) / scaleM;
    const excess = (-40.3 * 2e12 * Math.exp((1 - u - Math.exp(-u)) / 2)) / hertz ** 2;
    const slope = (excess * (Math.exp(-u) - 1)) / (2 * scaleM);
    sum += (2000 * slope) / ((1 + excess) * Math.sqrt(((1 + excess) * (RADIUS_M + z)) ** 2 - a * a));
  }
  return -2 * a * sum;
}

test("κ is about 14 a radian for GPS", () => expect(kappaPerRad(60_000, 1.5457)).toBeCloseTo(14.4, 0));

test.each([
  [1227.6e6, { peakM: 300_000, scaleM: 60_000 }],
  [1227.6e6, { peakM: 380_000, scaleM: 75_000 }],
  [1176.45e6, { peakM: 280_000, scaleM: 50_000 }],
])("with L1 and %d Hz through %j it removes two thirds of the residual from 40 to 60 km", (secondHz, layer) => {
  const carriers = [1575.42e6, secondHz];
  const bent = carriers.map((hertz) => {
    const coarse = Array.from({ length: 81 }, (_, km) => bendingRad(1000 * km, hertz, layer));
    return emptyGrid().map((_, k) => {
      const km = Math.floor(k / 10);
      return coarse[km] + (coarse[km + 1] - coarse[km]) * (k / 10 - km);
    });
  });
  const [linear, kappa] = ["smoothed", "kappa"].map((form) =>
    withoutIonosphere(bent, carriers, form, MISSIONS.generic),
  );
  for (const k of [400, 500, 600]) {
    expect(linear.angleRad[k]).toBeLessThan(-0.02e-6);
    expect(Math.abs(kappa.angleRad[k] / linear.angleRad[k])).toBeLessThan(1 / 3);
  }
});
