// Times the search for pairs: profiles spread evenly over the globe against as many others, within 300 km and 3 hours.
//
//   node bench/pairs.mjs
import { fileURLToPath } from "node:url";
import { Random } from "../dist/science/simulation/random.js";
import { PlaceIndex } from "../dist/science/validation/place-index.js";

/** The seconds that it takes to index one set and find the nearest of it for each of the other. */
export function benchPairs({ count = 1_000_000, days = 365 } = {}) {
  const random = new Random(1);
  const scattered = () =>
    Array.from({ length: count }, (_, i) => ({
      timeMs: ((i + random.uniform()) / count) * days * 86_400_000,
      latitudeDeg: (Math.asin(2 * random.uniform() - 1) * 180) / Math.PI,
      longitudeDeg: 360 * random.uniform() - 180,
    }));
  const [ours, theirs] = [scattered(), scattered()];
  const [start, cpuStart] = [performance.now(), process.cpuUsage()];
  const index = new PlaceIndex(theirs, { maxDistanceKm: 300, maxTimeMs: 3 * 3_600_000 });
  const pairs = ours.reduce((sum, place) => sum + (index.nearest(place) >= 0 ? 1 : 0), 0);
  const { user, system } = process.cpuUsage(cpuStart);
  return { count, days, pairs, seconds: (performance.now() - start) / 1000, cpuSeconds: (user + system) / 1e6 };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.table([365, 1].map((days) => benchPairs({ days })));
