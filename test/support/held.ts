// Plain data for the core. The function is whole in itself, so that a browser can run its source.

/**
 * Three profiles at 5° N on 1 July 2003 at 00 h, of 244, 245 and 246 K, in a model that has 244 K then and 240 K at its
 * other three steps. So the full field is 241 K, the sampling error 3 K, the bias 1 K and the corrected mean 242 K.
 */
export function heldInputs() {
  const startMs = Date.parse("2003-07-01T00:00Z");
  const altitudes = Array.from({ length: 40 }, (_, k) => 1000 * (k + 1));
  const rows = [244, 245, 246].map((kelvin, i) => ({
    profile: `p${i}`,
    time: startMs,
    latitude: 5,
    longitude: 40 * i,
    altitude_m: altitudes,
    dry_temperature_K: altitudes.map(() => kelvin),
  }));
  const axes = {
    timesMs: [0, 6, 12, 18].map((hour) => startMs + hour * 3_600_000),
    pressuresHPa: [1000, 500, 100, 10, 1],
    latitudesDeg: [90, 45, 0, -45, -90],
    longitudesDeg: [0, 90, 180, 270],
  };
  const field = (of) =>
    Float32Array.from({ length: 400 }, (_, at) => of(Math.floor(at / 100), axes.pressuresHPa[Math.floor(at / 20) % 5]));
  const reference = {
    ...axes,
    temperatureK: field((step) => (step === 0 ? 244 : 240)),
    geopotentialHeightM: field((_, pressureHPa) => 7000 * Math.log(1000 / pressureHPa)),
    specificHumidity: field(() => 0),
  };
  const grid = { altitude_m: [10_000, 20_000], latitude_edges_deg: [-10, 0, 10] };
  return { rows, options: { period: "2003-07-01", grid, reference } };
}
