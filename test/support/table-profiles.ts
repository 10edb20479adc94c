const singles = (...values) => Float32Array.from(values);
const doubles = (...values) => Float64Array.from(values);
const common = {
  timeMs: Date.parse("2003-07-01T06:00:00.5Z"),
  latitudeDeg: 5.25,
  longitudeDeg: -170,
  qualityFlag: 0,
  receiver: "SIMU",
  processing: "1.0",
  simulated: true,
  impossibleValues: 0,
};

/** What test/stored/v2 holds: a profile with every detail, one with none, and one with bending angles alone. */
export const FULL_PROFILES = [
  {
    ...common,
    id: "full",
    transmitter: "G01",
    direction: "rising",
    altitudeM: singles(10_000, 11_000),
    values: [singles(220, 218), singles(90, 80), singles(255, Number.NaN)],
    extras: {
      temperature_K: singles(221, 218.5),
      specific_humidity: singles(1e-4, Number.NaN),
      pressure_hPa: singles(254, 224),
      dry_density_kg_m3: singles(0.4, 0.36),
      geopotential_height_m: singles(9960, 10_955),
    },
    bending: {
      impactParameterM: doubles(6_381_000.125, 6_382_000, 6_383_000),
      angleRad: doubles(0.007, Number.NaN, 0.005),
      optimisedRad: doubles(0.0071, 0.006, 0.0051),
      errorRad: doubles(1e-6, 2e-6, 3e-6),
      curvatureRadiusM: 6_371_000,
      undulationM: 0,
    },
    diagnostics: { noise_rad: 1.5e-6, background_factor: -0.25 },
  },
  {
    ...common,
    id: "plain",
    transmitter: "G02",
    altitudeM: singles(12_000),
    values: [singles(210), singles(70), singles(189.5)],
  },
  {
    ...common,
    id: "rays",
    transmitter: "G03",
    direction: "setting",
    altitudeM: singles(),
    values: [singles(), singles(), singles()],
    bending: {
      impactParameterM: doubles(6_390_000),
      angleRad: doubles(0.002),
      curvatureRadiusM: 6_360_000,
      undulationM: 50,
    },
  },
];
