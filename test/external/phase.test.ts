// The one real occultation with excess phase, against what ROPP retrieved from it in the same file.
import { expect, test } from "vitest";
import { build, retrieve } from "../../dist/index.js";
import { readProfileFile } from "../../src/io/profiles/read-files.js";
import { valueAtLevel } from "../../src/science/physics/interpolation.js";
import { shared } from "../support/external.js";
import { range } from "../support/profiles.js";
import { scratch } from "../support/scratch.js";

const FILE = shared("data/profiles/ropp-phase/ropp_pp_wopt_tool.nc");
const read = async (path) => (await readProfileFile({ path, named: true }, (profile) => profile)).items[0];
const at = (profile, quantity, z) => valueAtLevel(profile.altitudeM, profile.values[quantity], z, quantity > 0);

async function retrieved(options) {
  const out = scratch("profiles.arrow");
  await retrieve({ files: FILE, out, jobs: 1, strict: true, ...options });
  const [ours, theirs] = [await read(out), await read(FILE)];
  const kelvin = range(10_000, 25_000, 100).map((z) => at(ours, 0, z) - at(theirs, 0, z));
  return { out, ours, theirs, rmsK: Math.hypot(...kelvin) / Math.sqrt(kelvin.length) };
}

test("it comes within 0.5 K rms of the file's dry temperature from 10 to 25 km, and goes on through build", async () => {
  const { out, ours, theirs, rmsK } = await retrieved({});
  expect(ours).toMatchObject({ qualityFlag: 0, receiver: "C001", transmitter: "G02", direction: "setting" });
  expect(ours.latitudeDeg).toBeCloseTo(theirs.latitudeDeg, 2);
  expect(ours.longitudeDeg).toBeCloseTo(theirs.longitudeDeg, 2);
  // The file starts at 00:41:59, and its time_offset is 45.727 s.
  expect(Math.abs(ours.timeMs - Date.parse("2009-01-07T00:42:44.727Z"))).toBeLessThan(100);
  expect(rmsK).toBeLessThan(0.5);
  const built = await build({
    profiles: out,
    period: "2009-01",
    grids: ["zonal-18"],
    minCount: 1,
    out: scratch("products"),
  });
  expect(built.reports[0].profiles.used).toBe(1);
});

test("by wave optics it reaches 2 km, within 2 % of the file's refractivity", async () => {
  const { ours, theirs, rmsK } = await retrieved({ optics: "wave" });
  expect(ours.qualityFlag).toBe(0);
  for (const z of range(2000, 25_000, 100)) expect(Math.abs(at(ours, 1, z) / at(theirs, 1, z) - 1)).toBeLessThan(0.02);
  expect(rmsK).toBeLessThan(0.5);
});
