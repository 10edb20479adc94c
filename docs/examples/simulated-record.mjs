// Writes twelve years of simulated profiles to profiles.csv, and the index of their oscillation to indices.csv.
import { writeFileSync } from "node:fs";

let seed = 1;
function noise() {
  seed = (seed * 48271) % 2147483647;
  return seed / 2147483647 - 0.5;
}

const rows = ["profile,time,latitude,longitude,altitude_m,dry_temperature_K,simulated"];
const index = ["time,qbo"];
const weather = {};
for (let m = 0; m < 144; m++) {
  const month = new Date(Date.UTC(2007, m)).toISOString().slice(0, 7);
  const qbo = Math.sin((2 * Math.PI * m) / 28);
  index.push(`${month},${qbo.toFixed(3)}`);
  for (let lat = -85; lat < 90; lat += 10) {
    weather[lat] = 0.6 * (weather[lat] ?? 0) + noise() * (0.3 + Math.abs(lat) / 120);
    const usual = 220 - (lat / 9) * Math.cos((Math.PI * m) / 6);
    for (const day of [10, 15, 20]) {
      for (let km = 0; km <= 40; km += 2) {
        const perDecade = 0.3 - 0.8 * Math.min(1, Math.max(0, (km - 15) / 6));
        const oscillation = qbo * Math.exp(-((lat / 15) ** 2) - ((km - 24) / 5) ** 2);
        const kelvin = usual + (perDecade * m) / 120 + weather[lat] + noise() + oscillation;
        rows.push([`${m}_${lat}_${day}`, `${month}-${day}`, lat, 0, 1000 * km, kelvin.toFixed(2), true].join());
      }
    }
  }
}
writeFileSync("profiles.csv", rows.join("\n"));
writeFileSync("indices.csv", index.join("\n"));
