// Profiles with everything, of air whose pressure falls by e every 7 km of geopotential height, as `modelFile`'s does.

import { writeTable } from "../../dist/io/profiles/tables/write.js";
import { cleanProfile } from "../../dist/science/profiles/profile.js";
import { range } from "./profiles.js";
import { scratch } from "./scratch.js";

/** At 45°: WGS-84 gravity over standard gravity, and the effective radius of method.md. */
const [GRAVITY, RADIUS_M] = [9.8061978 / 9.80665, 6378137 / (1.006803 - 0.006706 / 2)];
export const geopotentialAt = (altitudeM) => (GRAVITY * RADIUS_M * altitudeM) / (RADIUS_M + altitudeM);

export function airProfile({
  id = "p",
  time = "2003-07-01T00:00Z",
  lat = 45,
  lon = 0,
  kelvin = () => 240,
  dryKelvin = kelvin,
  physical = true,
  ...rest
} = {}) {
  const altitudeM = range(500, 45_000, 100);
  const pressure = altitudeM.map((z) => 1000 * Math.exp(-geopotentialAt(z) / 7000));
  const extras = {
    temperature_K: Float32Array.from(altitudeM, kelvin),
    pressure_hPa: Float32Array.from(pressure),
    specific_humidity: Float32Array.from(altitudeM, (z) => 1e-3 - 2e-8 * z),
  };
  const occultation = {
    id,
    timeMs: Date.parse(time),
    latitudeDeg: lat,
    longitudeDeg: lon,
    qualityFlag: 0,
    receiver: "",
    transmitter: "",
    processing: "",
    simulated: true,
  };
  return cleanProfile({ ...occultation, ...(physical && { extras }), ...rest }, altitudeM, [
    altitudeM.map(dryKelvin),
    altitudeM.map((z, k) => (77.6 * pressure[k]) / dryKelvin(z)),
    pressure,
  ]);
}

export async function airTable(profiles, path = scratch("air.arrow")) {
  await writeTable(path, [profiles.map((profile, i) => airProfile({ id: `p${i}`, ...profile }))]);
  return path;
}
