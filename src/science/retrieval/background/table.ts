// A climatology that the user supplies, such as MSIS or CIRA, brought to one form.
import { ContentError } from "../../../base/errors.js";
import { lowerBound } from "../../physics/interpolation.js";
import { type Library, libraryOf } from "./library.js";

const ALTITUDES_M = Float64Array.from({ length: 131 }, (_, k) => 1000 * k);
const SPAN_M = [29_000, 60_000];
/** Refractivity at 30 km is 4 in the standard atmosphere. A value outside these bounds is in other units. */
const AT_30_KM = [2, 7];
const MOST_LATITUDES = 1000;

export interface BackgroundPoint {
  month: number;
  latitudeDeg: number;
  altitudeM: number;
  refractivity: number;
}

/** Plain data, so that it can go to a thread. */
export interface BackgroundTable {
  name: string;
  latitudesDeg: number[];
  /** By month and latitude, for every kilometre from 0 to 130. NaN beyond a profile's ends. */
  logRefractivity: Float64Array[][];
}

/** Points at the same altitude, as from several longitudes or hours, are averaged. */
function onCommonAltitudes(points: BackgroundPoint[], where: string): Float64Array {
  const sums = new Map<number, number[]>();
  for (const { altitudeM, refractivity } of points) {
    const [sum, count] = sums.get(altitudeM) ?? [0, 0];
    sums.set(altitudeM, [sum + refractivity, count + 1]);
  }
  const levels = [...sums].sort(([a], [b]) => a - b);
  const heights = levels.map(([altitudeM]) => altitudeM);
  const logs = levels.map(([, [sum, count]]) => Math.log(sum / count));
  if (!(heights[0] <= SPAN_M[0] && heights[heights.length - 1] >= SPAN_M[1])) {
    throw new ContentError(`it does not span 29 to 60 km ${where}. Give every month and latitude, best up to 120 km`);
  }
  const values = ALTITUDES_M.map((z) => {
    const k = Math.max(1, lowerBound(heights, z));
    if (z < heights[0] || k === heights.length) return Number.NaN;
    return logs[k - 1] + ((logs[k] - logs[k - 1]) * (z - heights[k - 1])) / (heights[k] - heights[k - 1]);
  });
  const at30 = Math.exp(values[30]);
  if (!(at30 > AT_30_KM[0] && at30 < AT_30_KM[1])) {
    throw new ContentError(
      `it gives a refractivity of ${at30.toPrecision(3)} at 30 km ${where}, not about 4. Check its units`,
    );
  }
  const rising = values.findIndex((value, k) => k >= 30 && value >= values[k - 1]);
  if (rising >= 0)
    throw new ContentError(`its density does not fall at ${rising} km ${where}. Give more digits, or correct it`);
  return values;
}

export function tableOf(name: string, points: readonly BackgroundPoint[]): BackgroundTable {
  const latitudesDeg = [...new Set(points.map(({ latitudeDeg }) => latitudeDeg))].sort((a, b) => a - b);
  if (!(latitudesDeg.length > 0 && latitudesDeg.length <= MOST_LATITUDES)) {
    throw new ContentError(`it has values at ${latitudesDeg.length} latitudes. Give from 1 to ${MOST_LATITUDES}`);
  }
  const groups = Array.from({ length: 12 }, () => latitudesDeg.map((): BackgroundPoint[] => []));
  for (const point of points) groups[point.month - 1][lowerBound(latitudesDeg, point.latitudeDeg)].push(point);
  const logRefractivity = groups.map((row, month) =>
    row.map((group, j) => onCommonAltitudes(group, `in month ${month + 1} at latitude ${latitudesDeg[j]}`)),
  );
  return { name, latitudesDeg, logRefractivity };
}

/** Linear between the table's latitudes. Poleward of its last, that one. */
export function libraryFrom({ name, latitudesDeg, logRefractivity }: BackgroundTable): Library {
  return libraryOf(name, (month, latitudeDeg) => {
    const north = Math.min(lowerBound(latitudesDeg, latitudeDeg), latitudesDeg.length - 1);
    const south = latitudesDeg[north] > latitudeDeg ? Math.max(0, north - 1) : north;
    const share = south < north ? (latitudeDeg - latitudesDeg[south]) / (latitudesDeg[north] - latitudesDeg[south]) : 0;
    const [from, to] = [logRefractivity[month - 1][south], logRefractivity[month - 1][north]];
    return { altitudeM: ALTITUDES_M, refractivity: from.map((value, k) => Math.exp(value + share * (to[k] - value))) };
  });
}
