// NetCDF-4 files with groups, written by the HDF5 library.
import * as h5 from "h5wasm/node";
import { expect, test } from "vitest";
import { fileSource } from "../../../src/io/containers/bytes.js";
import { openWithLibrary } from "../../../src/io/containers/netcdf/netcdf4-library-reader.js";
import { read, readEverything } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";

await h5.ready;
const FILL = -9.99e20;

/** An object is a group. A number is a scalar, and lists lie along the first list of their group. */
function fill(group, content) {
  let axis = null;
  for (const [name, value] of Object.entries(content)) {
    if (typeof value === "string") group.create_attribute(name, value);
    else if (typeof value === "number") group.create_dataset({ name, data: Float64Array.of(value), shape: [] });
    else if (!Array.isArray(value)) fill(group.create_group(name), value);
    else {
      const variable = group.create_dataset({ name, data: Float64Array.from(value) });
      variable.create_attribute("_FillValue", Float64Array.of(FILL));
      if (axis) variable.attach_scale(0, axis.path);
      else variable.make_scale(name);
      axis ??= variable;
    }
  }
}

function grouped(content) {
  const path = scratch("file");
  const file = new h5.File(path, "w");
  fill(file, content);
  file.close();
  return path;
}

const AWS = {
  ...{ receiver: "cosmic1c1", transmitter: "G05", institution: "romsaf", institution_version: "2305.0010" },
  ...{ time: 885_859_210, reference_latitude: 45, reference_longitude: 315, setting: 1 },
};
const STATED = {
  timeMs: Date.parse("2008-01-31T23:59:56Z"),
  longitudeDeg: -45,
  centre: "ROM SAF",
  direction: "setting",
};

test("AWS 2.0 level 2a", async () => {
  const path = grouped({
    ...AWS,
    pre_Abel: {
      impact_parameter: [6_382_000, 6_381_000],
      bending_angle: [0.006, 0.007],
      bending_angle_uncertainty: [1e-6, FILL],
      radius_of_curvature: 6_371_000,
      geoid_undulation: 50,
    },
    post_Abel: {
      altitude: [9000, 10_000, 11_000],
      refractivity: [110, 97, 77.6],
      dry_pressure: [34_000, 30_000, 22_000],
      quality: [0, 1, FILL],
    },
  });
  const [profile] = (await readEverything(path)).items;
  expect(profile).toMatchObject({
    ...STATED,
    values: [Float32Array.of(240, 220), Float32Array.of(97, 77.6), Float32Array.of(300, 220)],
    bending: { angleRad: Float64Array.of(0.007, 0.006), errorRad: Float64Array.of(Number.NaN, 1e-6), undulationM: 50 },
  });
  expect(profile.half).toBeUndefined();

  const source = fileSource(path);
  const [root, inner] = [await openWithLibrary(source), await openWithLibrary(source, "/post_Abel")];
  for (const { variables } of [await root.groups.get("post_Abel")(), inner])
    expect([...(await variables.get("refractivity").read())]).toEqual([110, 97, 77.6]);
  for (const opened of [root, inner, source]) opened.close();
});

test("AWS 2.0 level 2b is the moist half", async () => {
  const levels = { geopotential: [9806.65, 19_613.3], altitude: [1000, 2000], temperature: [290, 280] };
  const path = grouped({ ...AWS, ...levels, pressure: [90_000, 80_000], water_vapor_partial_pressure: [1438.21, 0] });
  const [profile] = (await readEverything(path)).items;
  expect(profile).toMatchObject({ ...STATED, half: "moist", extras: { temperature_K: Float32Array.of(290, 280) } });
  expect(profile.extras.specific_humidity[0]).toBeCloseTo(0.01, 6);
});

test.each([
  ["EUMETSAT's level 1", { data: { occultation: {}, level_1a: {}, level_1b: {} } }, /not read/],
  ["those groups at the root", { occultation: {}, level_1a: {}, level_1b: {} }, /not read/],
  ["IODA", { MetaData: { latitude: [0] }, ObsValue: { bendingAngle: [0.01] } }, /not read/],
  ["a layout of its own", { title: "Radio occultation profiles", z: [1], refractivity: [300] }, /not read/],
  ["AWS 2.0 level 1b", { time: [0], excess_phase: [0] }, /champclim retrieve/],
])("%s is skipped by name", async (_, content, cause) => {
  expect(await read(grouped(content), false)).toMatchObject({ unreadable: [{ cause: expect.stringMatching(cause) }] });
});

test("a file with other groups is a stray", async () => {
  expect((await read(grouped({ swath: { temperature: [250] } }), false)).passedOver).toHaveLength(1);
});
