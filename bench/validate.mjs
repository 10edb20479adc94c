// Times all of `validate`: simulated two-level profiles against as many others, from a CSV table for each day.
//
//   node bench/validate.mjs FOLDER [PROFILES]
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DAY_MS, isoTime } from "../dist/base/time.js";
import { validate } from "../dist/commands/validate/validate.js";
import { Random } from "../dist/science/simulation/random.js";

const PER_DAY = 2500;
const HEADER = "profile,time,latitude,longitude,altitude_m,refractivity,dry_temperature_K,dry_pressure_hPa,simulated\n";

function writeSide(folder, count, random) {
  mkdirSync(folder, { recursive: true });
  for (let first = 0; first < count; first += PER_DAY) {
    let text = HEADER;
    for (let i = first; i < Math.min(count, first + PER_DAY); i++) {
      const time = isoTime(Date.UTC(2010, 0) + Math.floor(((i + random.uniform()) / PER_DAY) * DAY_MS));
      const place = [(Math.asin(2 * random.uniform() - 1) * 180) / Math.PI, 360 * random.uniform() - 180];
      const start = `p${i},${time},${place.map((degrees) => degrees.toFixed(4))}`;
      const kelvin = (220 + random.uniform()).toFixed(2);
      text += `${start},10000,90,${kelvin},255,true\n${start},10500,84,${kelvin},238,true\n`;
    }
    writeFileSync(join(folder, `${first / PER_DAY}.csv`), text);
  }
  return folder;
}

const [folder, count = 200_000] = process.argv.slice(2);
if (!folder) throw new Error("Name a folder for the input and the results.");
const random = new Random(1);
const [profiles, against] = ["ours", "theirs"].map((side) => writeSide(join(folder, side), Number(count), random));
const start = process.cpuUsage();
const { pairs } = await validate({ profiles, against, out: join(folder, "out"), maxDistanceKm: 1000, jobs: 2 });
const { user, system } = process.cpuUsage(start);
const peakMB = Math.round(process.resourceUsage().maxRSS / 1024);
console.table([{ count, pairs: pairs.global, cpuSeconds: (user + system) / 1e6, peakMB }]);
