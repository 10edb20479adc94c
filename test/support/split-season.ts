// Five weeks of daily files and of reference, with occultations and second copies on the edges of the dekads.
import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { csvTable, range } from "./profiles.js";
import { hours, modelFile } from "./reference.js";
import { scratch } from "./scratch.js";

export const dayOfJuly = (day, ms = 0) => new Date(Date.UTC(2003, 6, day) + ms).toISOString();

export function addDay(folder, day) {
  const one = (ms, i, rest) => ({
    id: `${day}-${i}`,
    time: dayOfJuly(day, ms),
    lat: 80 * Math.sin(i * day),
    lon: (47 * i * day) % 180,
    kelvin: 240 + 3 * Math.sin(day + i),
    receiver: "CHAM",
    transmitter: `G${i}`,
    processing: "1",
    ...rest,
  });
  const profiles = [
    ...range(1, 6, 1).map((i) => one(i * 13_000_000, i)),
    // One occultation before midnight, which the next day's file has after midnight in a newer processing.
    one(86_300_000, 30, { lat: 10, lon: 20 }),
    one(100_000, 30, { id: `${day}-again`, processing: "2", lat: 10.5, lon: 20 }),
    one(5, 31, { flag: 1 }),
    one(7, 32, { kelvin: 300 }),
  ];
  copyFileSync(csvTable(profiles), join(folder, `day-${day}.csv`));
}

export async function splitSeason({ days = 35, lons = range(0, 350, 10) } = {}) {
  const profiles = scratch("my profiles' $folder");
  mkdirSync(profiles);
  for (const day of range(1, days, 1)) addDay(profiles, day);
  const t = ({ time, lat, lon }) => 240 + 2 * Math.sin(time / 1e8 + lat + lon);
  const reference = await modelFile({ times: hours("2003-07-01T00:00Z", 125, 12), lons, t });
  return { profiles, reference };
}
