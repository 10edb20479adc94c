import { expect, test } from "vitest";
import { build } from "../../dist/index.js";
import { loadMission } from "../../dist/io/definitions/orbits-file.js";
import { writeTable } from "../../dist/io/profiles/tables/write.js";
import { cleanProfile } from "../../dist/science/profiles/profile.js";
import { findProfiles, thinned } from "../../dist/science/simulation/occultations.js";
import { Random } from "../../dist/science/simulation/random.js";
import { writeClassic } from "../../src/io/containers/netcdf/classic-writer.js";
import { shared } from "../support/external.js";
import { built, openProduct } from "../support/products.js";
import { pressureAt, range, textFile, variable } from "../support/profiles.js";
import { scratch } from "../support/scratch.js";

const [DAY, RADIANS] = [86_400_000, Math.PI / 180];

test("the tropopause of the real Metop-A day is where a plain lapse-rate search puts it", async () => {
  const grid = textFile(
    "zones.json",
    JSON.stringify({ altitude_m: [10_000], latitude_edges_deg: [-90, -70, -15, 15, 70, 90] }),
  );
  const { values } = await built({
    profiles: shared("data/profiles/wegc-ops"),
    period: "2020-01",
    grids: [grid],
    quantities: ["tropopause"],
  });
  const [south, , tropics, , north] = values.lapse_rate_tropopause_altitude;
  console.log(
    `Tropopause: ${[south, tropics, north].map(Math.round)} m, from ${values.lapse_rate_tropopause_altitude_count}`,
  );
  for (const [found, expected] of [
    [south, 8500],
    [tropics, 17_100],
    [north, 8300],
  ])
    expect(Math.abs(found - expected)).toBeLessThan(300);
});

/**
 * Simulated air without a trend: a slope towards the poles that turns with the seasons, two planetary waves, and tides.
 * The model is 1 K too warm, has 90 % of the slope, 85 % of the waves and 80 % of the tides, which it has an hour late.
 */
function kelvin(timeMs, lat, lon, isModel) {
  const days = timeMs / DAY;
  const s = Math.sin(lat * RADIANS);
  const slope = 25 * Math.abs(lat / 90) + 15 * (lat / 90) * Math.cos((2 * Math.PI * (days - 190)) / 365.25);
  const waves =
    4 * Math.sin(2 * lat * RADIANS) * (Math.cos(lon * RADIANS - days / 9) + Math.cos(2 * lon * RADIANS - days / 2.3));
  const localTime = 2 * Math.PI * (days - (isModel ? 1 / 24 : 0)) + lon * RADIANS;
  const tides = (1 - s * s) * (Math.cos(localTime) + 0.3 * Math.cos(2 * localTime));
  return isModel ? 206 + 0.9 * slope + 0.85 * waves + 0.8 * tides : 205 + slope + waves + tides;
}

function writeModelYear(folder, year) {
  const axes = {
    time: range(Date.UTC(year, 0, 1) / DAY, Date.UTC(year + 1, 0, 1) / DAY - 0.25, 0.25),
    level: [3, 900],
    latitude: range(-90, 90, 10),
    longitude: range(0, 330, 30),
  };
  const [t, z] = [[], []];
  for (const day of axes.time) {
    const plane = axes.latitude.flatMap((lat) => axes.longitude.map((lon) => kelvin(day * DAY, lat, lon, true)));
    for (const level of axes.level) {
      t.push(...plane);
      z.push(...plane.map(() => 7000 * Math.log(1000 / level)));
    }
  }
  const units = { time: "days since 1970-01-01", level: "hPa", latitude: "degrees_north", longitude: "degrees_east" };
  writeClassic(`${folder}/${year}.nc`, {
    dimensions: Object.fromEntries(Object.entries(axes).map(([name, values]) => [name, values.length])),
    attributes: { simulated: "true" },
    variables: [
      ...Object.entries(axes).map(([name, values]) =>
        variable(name, [name], new Float64Array(values), { units: units[name] }),
      ),
      variable("t", Object.keys(axes), new Float32Array(t), { units: "K" }),
      variable("zg", Object.keys(axes), new Float32Array(z), { units: "m" }),
    ],
  });
}

/** A year of the mission's real sampling, thinned anew for each of five years. */
function* profilesOf(mission, firstYear, perYear) {
  const startMs = Date.UTC(firstYear, 0, 1);
  const events = findProfiles(loadMission(mission), { startMs, endMs: startMs + 365 * DAY });
  const random = new Random(firstYear);
  const altitudeM = [19_000, 20_000];
  for (const year of range(firstYear, firstYear + 4, 1)) {
    yield thinned(events, perYear, year).map((event, i) => {
      const timeMs = event.timeMs + Date.UTC(year, 0, 1) - startMs;
      const measured = kelvin(timeMs, event.latitudeDeg, event.longitudeDeg, false) + 0.7 * random.normal();
      const occultation = { ...event, timeMs, id: `${year}-${i}`, qualityFlag: 0, processing: "", simulated: true };
      return cleanProfile(occultation, altitudeM, [[measured, measured], undefined, altitudeM.map(pressureAt)]);
    });
  }
}

test("the sampling correction removes the false step where a sparse polar mission gives way to a dense one", async () => {
  const [reference, sparse, dense] = [scratch(), scratch("sparse.arrow"), scratch("dense.arrow")];
  for (const year of range(2001, 2010, 1)) writeModelYear(reference, year);
  await writeTable(sparse, profilesOf("champ", 2001, 15_000));
  await writeTable(dense, profilesOf("cosmic", 2006, 60_000));
  const grid = textFile("bands.json", JSON.stringify({ altitude_m: [20_000], latitude_edges_deg: range(-90, 90, 10) }));
  const options = { reference, period: "months", grids: [grid], formats: ["zarr"], quantities: ["dry_temperature"] };
  const { files } = await build({ ...options, profiles: [sparse, dense], out: scratch() });
  const months = await Promise.all(files.filter((file) => file.endsWith(".zarr")).map(openProduct));
  expect(months).toHaveLength(120);

  const stepOf = (name) => {
    const mean = (some, band) => some.reduce((sum, { values }) => sum + values[name][band], 0) / some.length;
    const steps = range(0, 17, 1).map((band) => mean(months.slice(60), band) - mean(months.slice(0, 60), band));
    return Math.hypot(...steps) / Math.sqrt(steps.length);
  };
  const [raw, corrected] = [stepOf("dry_temperature"), stepOf("dry_temperature_corrected")];
  console.log(`False step, rms over the bands: ${raw.toFixed(3)} K raw, ${corrected.toFixed(3)} K corrected`);
  // Noise alone would give a step of about 0.015 K.
  expect(raw).toBeGreaterThan(0.05);
  expect(corrected).toBeLessThan(0.3 * raw);
});
