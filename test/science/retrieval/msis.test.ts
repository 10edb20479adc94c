import { expect, test } from "vitest";
import { msisAt, msisZonalMean } from "../../../src/science/retrieval/background/msis.js";

const at = ({ altitudeM, refractivity }, km) => refractivity[altitudeM.indexOf(1000 * km)];

// Densities in kg/m³ at 31, 55 and 79 km from Orekit 13.1, by scripts/msis/Densities.java. None is a point of the table.
test.each([
  [20.3, 65, 100, [1.2555e-2, 4.3698e-4, 1.4459e-5]],
  [190.8, -77, -30, [8.8596e-3, 2.7059e-4, 1.1884e-5]],
  [100.6, 3, 170, [1.566e-2, 6.3112e-4, 2.3143e-5]],
  [300.1, -41, -120, [1.5524e-2, 6.1545e-4, 2.3508e-5]],
])("on day %d at %d° N, %d° E the table is within 2 % of NRLMSISE-00", (day, latitudeDeg, longitudeDeg, densities) => {
  const air = msisAt({ timeMs: Date.UTC(2007, 0) + 864e5 * day, latitudeDeg, longitudeDeg });
  for (const [k, km] of [31, 55, 79].entries()) {
    expect(Math.abs(at(air, km) / (0.776 * 287.05 * densities[k]) - 1)).toBeLessThan(0.02);
  }
});

test("a month's zonal mean is the mean over longitude and local time in its middle", () => {
  const logs = Array.from({ length: 16 }, (_, i) => {
    const timeMs = Date.UTC(2007, 3, 17, 6 * (i % 4));
    return Math.log(at(msisAt({ timeMs, latitudeDeg: 62, longitudeDeg: 90 * (i >> 2) }), 78));
  });
  expect(Math.log(at(msisZonalMean(4, 62), 78))).toBeCloseTo(logs.reduce((sum, log) => sum + log) / 16, 2);
});
