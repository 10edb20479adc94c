import fc from "fast-check";
import { expect, test } from "vitest";
import { matchByIdentity } from "../../../src/science/validation/identity.js";
import { distanceKm, PlaceIndex } from "../../../src/science/validation/place-index.js";

const HOUR = 3_600_000;
const at = (latitudeDeg, longitudeDeg, timeMs = 0) => ({ latitudeDeg, longitudeDeg, timeMs });

function haversineKm(a, b) {
  const [p, q, turn] = [a.latitudeDeg, b.latitudeDeg, a.longitudeDeg - b.longitudeDeg].map((d) => (d * Math.PI) / 180);
  const h = Math.sin((p - q) / 2) ** 2 + Math.cos(p) * Math.cos(q) * Math.sin(turn / 2) ** 2;
  return 2 * 6371 * Math.asin(Math.sqrt(Math.min(1, h)));
}

const degrees = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((hundredths) => hundredths / 100);
const place = fc.oneof(
  ...[
    [degrees(-90, 90), degrees(-180, 180)],
    [degrees(86, 90), degrees(-180, 180)],
    [degrees(-90, -86), degrees(-180, 180)],
    [degrees(-4, 4), fc.oneof(degrees(176, 180), degrees(-180, -176))],
    [fc.constantFrom(-90, 0, 90), fc.constantFrom(-180, 0, 180)],
  ].map(([latitudeDeg, longitudeDeg]) =>
    fc.record({ latitudeDeg, longitudeDeg, timeMs: fc.integer({ min: 0, max: 48 }).map((n) => (n * HOUR) / 2) }),
  ),
);

test("the index finds what a brute-force search does, across the date line and the poles", () => {
  const seen = { none: 0, dateLine: 0, pole: 0 };
  const places = (maxLength) => fc.array(place, { maxLength, size: "max" });
  const limits = [fc.constantFrom(50, 300, 2000, 30_000), fc.constantFrom(0.5 * HOUR, 3 * HOUR, 100 * HOUR)];
  fc.assert(
    fc.property(places(40), places(500), ...limits, (ours, theirs, maxDistanceKm, maxTimeMs) => {
      const index = new PlaceIndex(theirs, { maxDistanceKm, maxTimeMs });
      for (const one of ours) {
        const reach = (other) =>
          Math.abs(other.timeMs - one.timeMs) <= maxTimeMs ? haversineKm(one, other) : Infinity;
        const least = Math.min(...theirs.map(reach));
        const found = theirs[index.nearest(one)];
        if (least > maxDistanceKm) {
          expect(found).toBeUndefined();
          seen.none++;
          continue;
        }
        // Equally near places may differ by rounding, so the distance is compared and not the row.
        expect(reach(found)).toBeCloseTo(least, 6);
        if (Math.abs(found.longitudeDeg - one.longitudeDeg) > 340 && Math.abs(one.latitudeDeg) < 5) seen.dateLine++;
        if (Math.abs(found.longitudeDeg - one.longitudeDeg) > 90 && Math.abs(one.latitudeDeg) > 86) seen.pole++;
      }
    }),
    { seed: 6, numRuns: 200 },
  );
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(20);
});

test("a degree of great circle is 111.195 km, also over the pole and the date line", () => {
  expect(distanceKm(at(89.5, 10), at(89.5, -170))).toBeCloseTo(111.195, 3);
  expect(distanceKm(at(0, 179.5), at(0, -179.5))).toBeCloseTo(111.195, 3);
});

test("of a station's ascents the nearest in time is taken, and the time limit is included", () => {
  const ascents = Array.from({ length: 100 }, (_, i) => at(48, 16, 12 * i * HOUR));
  const index = new PlaceIndex(ascents, { maxDistanceKm: 300, maxTimeMs: 30 * HOUR });
  expect([125, 127, 126, -30, -30.001].map((hour) => index.nearest(at(49, 16, hour * HOUR)))).toEqual([
    10, 11, 10, 0, -1,
  ]);
});

const event = (receiver, transmitter, minutes, latitude = 0, id = "") => ({
  ...at(latitude, 0, minutes * 60_000),
  id,
  receiver,
  transmitter,
});

test("identity goes by receiver and transmitter in any spelling, not by nearness", () => {
  const theirs = [
    event("CHAMP", "G07", 9),
    event("champ", "G5", 11, 4),
    event("SACC", "G05", 9),
    event("CHAMP", "G09", 20),
  ];
  expect([...matchByIdentity([event("CHAM", "G05", 9), event("CHAM", "G09", 9)], theirs)]).toEqual([1, -1]);
});

test("without a transmitter the two must be each other's nearest, and without a receiver share a name", () => {
  const ours = [event("MTPA", "G01", 0, 0), event("MTPA", "G02", 1, 2), event("MTPB", "G03", 0, 0.2)];
  expect([...matchByIdentity(ours, [event("METOP-A", "", 0.5, 0.2)])]).toEqual([0, -1, -1]);
  const unnamed = [event("", "", 0, 0, "b"), event("", "", 0, 1, "a")];
  expect([...matchByIdentity([event("", "", 0, 0, "a")], unnamed)]).toEqual([1]);
});
