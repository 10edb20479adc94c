import { join } from "node:path";
import { expect, test } from "vitest";
import { ingest } from "../../../dist/index.js";
import { built } from "../../support/products.js";
import { range, textFile } from "../../support/profiles.js";
import { modelFile } from "../../support/reference.js";
import { scratch } from "../../support/scratch.js";

/** Four profiles at 5° N that agree, with 1 K each. Four at 15° N that scatter by more than they state. Four that state nothing. */
function table() {
  const bands = [
    [5, [240, 240, 240, 240], "1,0.2"],
    [15, [237, 243, 237, 243], "1,0.2"],
    [25, [240, 240, 240, 240], ","],
  ];
  const rows = bands.flatMap(([lat, kelvins, stated]) =>
    kelvins.flatMap((kelvin, i) =>
      range(5000, 35_000, 1000).map(
        (z) =>
          `${lat}-${i},2003-07-01T0${i}:00:00Z,${lat},${40 * i},0,${z},${320 * Math.exp(-z / 7000)},${kelvin},,${stated}`,
      ),
    ),
  );
  const header =
    "profile,time,latitude,longitude,quality_flag,altitude_m,refractivity,dry_temperature_K,dry_pressure_hPa";
  return textFile(
    "table.csv",
    `${header},dry_temperature_uncertainty_K,refractivity_uncertainty\n${rows.join("\n")}\n`,
  );
}

test.each([
  ["csv", {}],
  ["arrow", { parts: 2 }],
  ["nc", { latitudeWeights: "cosine", matchResolution: true }],
])("from a .%s table with %j, four profiles of 1 K each leave at least 0.5 K", async (ending, options) => {
  const profiles = ending === "csv" ? table() : join(scratch(), `table.${ending}`);
  if (ending !== "csv") await ingest({ profiles: table(), out: profiles, jobs: 1 });
  const { at } = await built({
    profiles,
    reference: await modelFile(),
    uncertainty: true,
    externalQc: false,
    ...options,
  });
  const statistical = (lat) => at("dry_temperature_statistical_uncertainty", 15_000, lat);
  expect([5, 15, 25].map(statistical)).toEqual([0.5, Math.sqrt(3), 0].map((kelvin) => expect.closeTo(kelvin, 2)));
  expect(at("refractivity_statistical_uncertainty", 15_000, 5)).toBeCloseTo(0.1, 2);
  expect(at("dry_temperature_uncertainty", 15_000, 5)).toBeGreaterThan(0.5);
});
