// The ensemble of Gobiet (2005, 4.3.2): its events, and each scheme's errors by latitude band.
import type { Period } from "../../base/period.js";
import { Moments } from "../climatology/moments.js";
import { RADIANS_PER_DEGREE } from "../physics/constants.js";
import type { Scheme } from "../retrieval/schemes.js";
import type { Mission } from "../simulation/missions.js";
import { findOccultations, type SimulatedEvent, thinned } from "../simulation/occultations.js";
import { STUDY_LEVELS_M } from "./levels.js";
import type { TrialResult } from "./trial.js";

export const BAND_CENTRES_DEG: readonly number[] = Array.from({ length: 17 }, (_, band) => 10 * band - 80);

/** For each band, on `STUDY_LEVELS_M`. */
export interface SchemeErrors {
  scheme: Scheme;
  count: Float64Array[];
  biasK: Float64Array[];
  spreadK: Float64Array[];
  /** For dry temperature and refractivity: the share of the stated 95 % intervals that hold the truth. */
  covered: Float64Array[][];
  /** The mean factor on the background in each band. */
  backgroundScale: Float64Array;
}

export const LEAST_IN_BAND = 3;

/** Beyond 85° it is outside the list of bands. */
const bandOf = ({ latitudeDeg }: SimulatedEvent): number => Math.floor((latitudeDeg + 85) / 10);

/** From each band's bin on the Greenwich meridian, 15° wide at the equator. A bin with too few events is widened. */
export function drawSlice(mission: Mission, period: Period, perBand: number, seed: number): SimulatedEvent[] {
  const all = findOccultations(mission, period);
  return BAND_CENTRES_DEG.flatMap((centreDeg, band) => {
    const offsetDeg = (event: SimulatedEvent): number => Math.abs(event.longitudeDeg);
    const nearestFirst = all.filter((event) => bandOf(event) === band).sort((a, b) => offsetDeg(a) - offsetDeg(b));
    const halfWidthDeg = 7.5 / Math.cos(centreDeg * RADIANS_PER_DEGREE);
    return thinned(
      nearestFirst.filter((event, rank) => rank < perBand || offsetDeg(event) < halfWidthDeg),
      perBand,
      seed,
    );
  }).sort((a, b) => a.timeMs - b.timeMs);
}

export function errorsOf(results: TrialResult[], scheme: Scheme, index: number): SchemeErrors {
  const levels = STUDY_LEVELS_M.length;
  const moments = new Moments(BAND_CENTRES_DEG.length * levels);
  const covered = [0, 1].map(() => new Moments(BAND_CENTRES_DEG.length * levels));
  const scales = new Moments(BAND_CENTRES_DEG.length);
  for (const { event, retrieved } of results) {
    const { errorK, standardised, backgroundScale } = retrieved[0][index];
    moments.add(bandOf(event) * levels, errorK);
    for (const [q, errors] of standardised.entries()) {
      covered[q].add(
        bandOf(event) * levels,
        errors.map((error) => (Number.isNaN(error) ? error : +(Math.abs(error) < 1.96))),
      );
    }
    scales.add(bandOf(event), Float64Array.of(backgroundScale));
  }
  const byBand = (cells: Float64Array): Float64Array[] =>
    BAND_CENTRES_DEG.map((_, band) => cells.subarray(band * levels, (band + 1) * levels));
  return {
    scheme,
    count: byBand(moments.count),
    biasK: byBand(moments.mean(LEAST_IN_BAND)),
    spreadK: byBand(moments.standardDeviation(LEAST_IN_BAND)),
    covered: covered.map((shares) => byBand(shares.mean(1))),
    backgroundScale: scales.mean(LEAST_IN_BAND),
  };
}

/** The levels from one height to another. */
function levelsIn([lowM, highM]: readonly number[]): number[] {
  return [...STUDY_LEVELS_M.keys()].filter((k) => STUDY_LEVELS_M[k] >= lowM && STUDY_LEVELS_M[k] <= highM);
}

/** The root mean square over all bands, and over the levels of a span. */
export function pooledOver(bands: Float64Array[], spanM: readonly number[]): number {
  const values = bands.flatMap((band) => levelsIn(spanM).map((k) => band[k])).filter(Number.isFinite);
  return Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
}

/** At each level of a span, the share of all the events' intervals that hold the truth. */
export function coverageOver({ count, covered }: SchemeErrors, quantity: number, spanM: readonly number[]): number[] {
  return levelsIn(spanM).map((k) => {
    const bands = [...count.keys()].filter((band) => Number.isFinite(covered[quantity][band][k]));
    const sumOf = (valueIn: (band: number) => number): number =>
      bands.reduce((sum, band) => sum + count[band][k] * valueIn(band), 0);
    return sumOf((band) => covered[quantity][band][k]) / sumOf(() => 1);
  });
}
