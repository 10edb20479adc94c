import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { writeClassic } from "../../../src/io/containers/netcdf/classic-writer.js";
import { writeNetcdf4 } from "../../../src/io/containers/netcdf/netcdf4-writer.js";
import { transmitterOfVehicle } from "../../../src/io/profiles/gps-vehicles.js";
import { missionOf, receiverKey, transmitterKey } from "../../../src/science/profiles/missions.js";
import { awsDataset, cdaacDataset, jplText, romSafDataset, withTextNames } from "../../support/profile-formats.mjs";
import { read, readEverything, textFile } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";

function classic(dataset, name = "file") {
  const path = scratch(name);
  writeClassic(path, dataset);
  return textFile(name, withTextNames(readFileSync(path)));
}

const first = async (path) => (await readEverything(path)).items[0];
const rounded = (values, digits = 1) => [...values].map((value) => Number(value.toFixed(digits)));

// One moist state serves every format. By hand: q = 0.01 at 900 hPa and 290 K is e = 14.3821 hPa and N = 304.615.
// Below dry air at 800 hPa and 280 K, that gives a dry pressure of 913.628 hPa and a dry temperature of 232.7 K.
const expectDryFromMoist = ({ values, extras }) => {
  expect(rounded(values[0])).toEqual([232.7, 280]);
  expect(values[2][0]).toBeCloseTo(913.628, 2);
  expect(extras.pressure_hPa).toEqual(Float32Array.of(900, 800));
};

const WET = {
  MSL_alt: [[1, 2], "km"],
  Temp: [[16.85, 6.85], "C"],
  Pres: [[900, 800], "mb"],
  Vp: [[14.3821, 0], "mb"],
};

test("wetPrf gives dry quantities from its moist state, and keeps the refractivity that was measured", async () => {
  const profile = await first(
    classic(cdaacDataset({ ...WET, Ref: [[304.6, 221.7], "N"], Ref_obs: [[305, -999], "N"] })),
  );
  expectDryFromMoist(profile);
  expect(profile.values[1]).toEqual(Float32Array.of(305, Number.NaN));
  expect(rounded(profile.extras.temperature_K)).toEqual([290, 280]);
  expect(rounded(profile.extras.specific_humidity, 6)).toEqual([0.01, 0]);
});

test("wetPf2 gives its own dry quantities", async () => {
  const dry = { ref: [[300, 250], "N"], temp_dry: [[-40.35, -23.15], "Celsius"], pres_dry: [[900, 805], "mbar"] };
  const { values, extras } = await first(classic(cdaacDataset({ ...WET, ...dry, sph: [[10, 0], "g/kg"] })));
  expect([...values, extras.temperature_K].map((column) => rounded(column))).toEqual([
    [232.8, 250],
    [300, 250],
    [900, 805],
    [290, 280],
  ]);
});

test("a model's profile in CDAAC's layout is not taken for a measurement", async () => {
  const path = classic(cdaacDataset(WET), "eraPrf_C2E3.2003.182.03.02.R18_0001.0001_nc");
  expect(await read(path, false)).toMatchObject({ items: [], passedOver: [path] });
});

// A tangent radius of 6,381,000 m is 9,950 m above a geoid 50 m over a sphere of 6,371,000 m. With N = 100, a = 6,381,638.1 m.
test.each([
  ["an impact parameter", { Impact_parm: [[6381.6381], "km"] }],
  ["an impact height above the ellipsoid", { Impact_height: [[10.6381], "km"] }],
  ["an impact height above the geoid", { Impact_height: [[10.5881], "km"] }],
])("atmPrf with %s counts the geoid once", async (_, impact) => {
  const columns = { MSL_alt: [[9.95], "km"], Ref: [[100], "N"], Bend_ang: [[0.007], "rad"], ...impact };
  const { altitudeM, bending, direction } = await first(
    classic(cdaacDataset(columns, { rfict: 6371, rgeoid: 0.05, irs: "-1" })),
  );
  expect([altitudeM[0], bending.curvatureRadiusM, bending.undulationM, direction]).toEqual([
    9950,
    6_371_000,
    50,
    "rising",
  ]);
  expect(bending.impactParameterM[0]).toBeCloseTo(6_381_638.1, 3);
});

test.each(["exL1", "excessPhase", "phase_L1"])("a file with %s points to retrieve", async (name) => {
  const dataset = {
    dimensions: { time: 1 },
    attributes: {},
    variables: [{ name, dimensions: ["time"], attributes: {}, data: Float64Array.of(1) }],
  };
  expect((await read(classic(dataset), false)).unreadable[0].cause).toMatch(/excess phases. Run champclim retrieve/);
});

test("AWS refractivityRetrieval: GPS time, SI units, default fill, either order", async () => {
  const path = scratch("refractivityRetrieval.nc");
  const dataset = awsDataset({
    altitude: [["level"], [11_000, 10_000, 9.969209968386869e36], "m"],
    refractivity: [["level"], [80, 97, 1], "N-units"],
    dryPressure: [["level"], [22_000, 30_000, 1], "Pa"],
    geopotential: [["level"], [107_873.15, 98_066.5, 1], "J/kg"],
    impactParameter: [["impact"], [6_382_000, 6_381_000], "m"],
    bendingAngle: [["impact"], [0.006, 0.007], "radians"],
    radiusOfCurvature: [[], [6_371_000], "m"],
    undulation: [[], [50], "m"],
  });
  await writeNetcdf4(path, dataset);
  const profile = await first(path);
  expect(profile).toMatchObject({
    timeMs: Date.parse("2008-01-31T23:59:56Z"),
    latitudeDeg: 45,
    longitudeDeg: -45,
    receiver: "cosmic1c1",
    transmitter: "G05",
    processing: "2021.0390",
    direction: "rising",
    extras: { geopotential_height_m: Float32Array.of(10_000, 11_000) },
    bending: { angleRad: Float64Array.of(0.007, 0.006), curvatureRadiusM: 6_371_000, undulationM: 50 },
  });
  expect(profile.values.map((column) => rounded(column))).toEqual([
    [240, 213.4],
    [97, 80],
    [300, 220],
  ]);
});

test("AWS atmosphericRetrieval gives dry quantities from its moist state", async () => {
  const dataset = awsDataset({
    altitude: [["level"], [1000, 2000], "m"],
    temperature: [["level"], [290, 280], "K"],
    pressure: [["level"], [90_000, 80_000], "Pa"],
    waterVaporPressure: [["level"], [1438.21, 0], "Pa"],
  });
  expectDryFromMoist(await first(classic(dataset)));
});

const FILL = -99_999_000;
const ROM_SAF_MOIST = {
  geop: ["dim_lev2b", [1000, 2000], "geopotential metres"],
  temp: ["dim_lev2b", [290, 280], "kelvin"],
  press: ["dim_lev2b", [900, 800], "hPa"],
  shum: ["dim_lev2b", [10, 0], "gram / kilogram"],
};

test("ROM SAF: a record an occultation, with flags that count from the lowest bit", async () => {
  const { items } = await readEverything(
    classic(
      romSafDataset([4, 1], {
        alt_refrac: ["dim_lev2a", [11_000, 10_000, 9000, FILL], "metres"],
        refrac: ["dim_lev2a", [80, 97, 100, FILL], "N-units"],
        dry_temp: ["dim_lev2a", [FILL, 240, 230, FILL], "kelvin"],
        impact: ["dim_lev1b", [6_381_000, 6_382_000], "metres"],
        impact_opt: ["dim_lev1b", [6_381_000, 6_382_100], "metres"],
        bangle: ["dim_lev1b", [0.007, 0.006], "radians"],
        bangle_opt: ["dim_lev1b", [0.0071, 0.0061], "radians"],
      }),
    ),
  );
  const common = {
    timeMs: Date.parse("2000-01-02T00:00:00.5Z"),
    receiver: "META",
    transmitter: "G05",
    impossibleValues: 0,
  };
  expect(items).toMatchObject([
    { ...common, qualityFlag: 0, direction: "rising", bending: { optimisedRad: Float64Array.of(0.0071) } },
    { ...common, qualityFlag: 1, direction: "setting", altitudeM: Float32Array.of(9000) },
  ]);
  expect(items[0].values[2]).toEqual(Float32Array.of(300, Number.NaN));
  expect(items[1].bending.optimisedRad).toBeUndefined();
});

test("AWS levels of quality 0 are missing, and those of unstated quality are not", async () => {
  const dataset = awsDataset({
    altitude: [["level"], [10_000, 11_000, 12_000], "m"],
    refractivity: [["level"], [97, 80, 70], "N-units"],
    quality: [["level"], [0, 1, 9.969209968386869e36]],
  });
  expect([...(await first(classic(dataset))).values[1]]).toEqual([80, 70]);
});

test("CDAAC's calendar attributes are converted where they are GPS time", async () => {
  const timeOf = async (minute, second) => {
    const stated = { start_time: 935_439_728, year: 2009, month: 8, day: 27, hour: 20, minute, second };
    return (await first(classic(cdaacDataset({ MSL_alt: [[10]], Ref: [[97]] }, stated)))).timeMs;
  };
  const utc = Date.parse("2009-08-27T20:21:53Z");
  expect([await timeOf(22, 8), await timeOf(21, 53)]).toEqual([utc, utc]);
});

const ROM_SAF_DRY = {
  alt_refrac: ["dim_lev2a", [1000, 2000], "metres"],
  refrac: ["dim_lev2a", [300, 220], "N-units"],
};

test.each([[[FILL, FILL]], [[0, 0]]])("ROPP's temp without humidity (%j) is no physical temperature", async (shum) => {
  const columns = { ...ROM_SAF_DRY, ...ROM_SAF_MOIST, shum: ["dim_lev2b", shum, "gram / kilogram"] };
  const { extras, values } = await first(classic(romSafDataset([0], columns)));
  expect([extras, [...values[1]]]).toEqual([undefined, [300, 220]]);
});

test("a ROPP occultation whose pcd is missing is one of unknown quality, whatever its title", async () => {
  const path = (id) => classic(romSafDataset([65_535], ROM_SAF_DRY, { id, title: "ROPP background data" }));
  const profile = await first(path("OC_1"));
  expect([profile.id, profile.qualityFlag, profile.direction]).toEqual(["OC_1", 0, undefined]);
  expect((await read(path("BG_1"), false)).passedOver).toHaveLength(1);
});

test("ROM SAF's moist state lies on geopotential heights, and its background files are strays", async () => {
  const profile = await first(classic(romSafDataset([0], ROM_SAF_MOIST)));
  expectDryFromMoist(profile);
  // At 45° N gravity is 9.806198 m/s² and the effective radius 6,356,209 m.
  expect(rounded(profile.altitudeM)).toEqual([1000.2, 2000.7]);
  const background = classic(romSafDataset([0], ROM_SAF_MOIST, { title: "Atmospheric background data for ROPP" }));
  expect((await read(background, false)).passedOver).toEqual([background]);
});

test.each([
  ["whole", [290, 900, 14.3821], [280, 800, 0]],
  ["with temperature or vapour left out", [-9999, 900, 14.3821], [280, 800, -9999]],
  ["with no vapour at all", [290, 900, -9999], [280, 800, -9999]],
])("JPL text %s gives the occultation's rows, not the analysis", async (_, low, high) => {
  const text = jplText([
    [1, 304.615, ...low],
    [2, 221.714286, ...high],
  ]);
  const profile = await first(textFile("a.L2.txt.gz", gzipSync(text)));
  expect(profile).toMatchObject({
    timeMs: Date.parse("2003-01-01T18:03:40.5Z"),
    latitudeDeg: -60,
    longitudeDeg: 10,
    receiver: "sacc",
    transmitter: "G18",
    direction: "setting",
  });
  expectDryFromMoist(profile);
});

test.each([
  [(text) => text.slice(0, -2), /cut short/],
  [(text) => text.replace("304.615", "3O4.615"), /line 14 is not a row of 8 numbers/],
  [(text) => text.replace("Fields(65)", "Fields(66)"), /no Fields\(65\)/],
])("faulty JPL text gives nothing (%#)", async (spoil, cause) => {
  const path = textFile("a.txt", spoil(jplText([[1, 304.615, 290, 900, 14.3821]])));
  expect(await read(path, false)).toMatchObject({ items: [], unreadable: [{ cause: expect.stringMatching(cause) }] });
});

test.each([
  ["cosmic1c1", "COSMIC-1", ["C001", "CO01", "cosmic1c1", "F3C-FM1", "COSMIC-C001"]],
  ["cosmic2e3", "COSMIC-2", ["C2E3", "cosmic2e3"]],
  ["metopa", "Metop", ["MTPA", "METOP-A", "metopa", "META"]],
  ["champ", "CHAMP", ["CHAM", "champ", "CHAMP", "CHA1"]],
  ["sacc", "SAC-C", ["SACC", "SAC-C", "sacc"]],
  ["gracea", "GRACE", ["GRC1", "GRACE-A", "gracea"]],
  ["kompsat5", "KOMPSAT-5", ["KOM5", "KOMPSAT-5"]],
  ["spires104", "Spire", ["S104", "spireS104"]],
  ["simu", "SIMU", ["SIMU"]],
  ["", "", [""]],
])("the receiver %j of %j has one key", (key, mission, spellings) => {
  for (const spelling of spellings) expect([receiverKey(spelling), missionOf(spelling)]).toEqual([key, mission]);
});

test("transmitters are spelt alike", () => {
  expect(["G05", "g5", "G005", "R18", "", "other"].map(transmitterKey)).toEqual([
    "G05",
    "G05",
    "G05",
    "R18",
    "",
    "OTHER",
  ]);
  const inYear = ([vehicle, year]) => transmitterOfVehicle(vehicle, Date.UTC(year, 5));
  const cases = [
    [13, 2002],
    [33, 2004],
    [46, 2006],
    [23, 2003],
    [23, 2008],
    [74, 2018],
    [42, 2003],
    [54, 2024],
  ];
  expect(cases.map(inYear)).toEqual(["G02", "G03", "G11", "G23", "G32", "G04", "SVN42", "SVN54"]);
});
