// The regional means of one period's difference. Their variance is Σᵢⱼ wᵢ wⱼ σᵢ σⱼ ρᵢⱼ over the cells, with the
// correlation ρ the product of one along the vertical, one between bands and one between the bins of a band.
import { dot } from "../../base/linear-algebra.js";
import { RADIANS_PER_DEGREE } from "../physics/constants.js";
import { MEAN_RADIUS_M } from "../physics/earth.js";
import { wrapDegrees } from "../physics/longitude.js";
import type { Difference } from "./difference.js";
import { type Cells, type Domain, domainMeans, type Finding, findingIn } from "./regions.js";

/** The residual sampling error is the weather's, and is taken to be correlated as exp(−distance / this). */
const WEATHER_SCALE_M = 1_000_000;
/** Below this, moisture makes errors of another kind. */
const LOWEST_M = 8000;
const FEWEST_PAIRS = 20;

/**
 * The correlation of the errors of levels 0, 1, 2 … apart, from the difference itself. Each value is taken in units of its
 * uncertainty, less the mean of its northern and southern neighbours, which removes what is smooth in latitude. The
 * correlation ends where it first falls to 0. Where it cannot be told it stays at its last value, at first 1.
 */
export function verticalCorrelation({ values, statistical, sampling }: Difference, cells: Cells): number[] {
  const {
    heightsM,
    longitudesDeg: { length: columns },
  } = cells;
  const bins = values.length / heightsM.length;
  const scaled = values.map((value, cell) => value / Math.hypot(statistical[cell], sampling[cell]));
  const rough = scaled.map((value, cell) => {
    const bin = cell % bins;
    const isInside = bin >= columns && bin < bins - columns && heightsM[Math.floor(cell / bins)] >= LOWEST_M;
    return isInside ? value - (scaled[cell - columns] + scaled[cell + columns]) / 2 : Number.NaN;
  });
  const correlations = [1];
  for (let lag = 1; lag < heightsM.length && correlations[lag - 1] > 0; lag++) {
    let [pairs, products, lower, upper] = [0, 0, 0, 0];
    for (let cell = lag * bins; cell < rough.length; cell++) {
      const below = rough[cell - lag * bins];
      if (!Number.isFinite(below + rough[cell])) continue;
      pairs++;
      products += below * rough[cell];
      lower += below ** 2;
      upper += rough[cell] ** 2;
    }
    const isKnown = pairs >= FEWEST_PAIRS && lower * upper > 0;
    correlations.push(isKnown ? Math.max(0, products / Math.sqrt(lower * upper)) : correlations[lag - 1]);
  }
  return correlations;
}

/** The share of their profiles that two columns of a band have in common. */
function overlapOf({ longitudesDeg, binWidthsDeg, binsInBands }: Cells, band: number, i: number, j: number): number {
  const width = binWidthsDeg[band];
  const binOf = (column: number): number => Math.floor((wrapDegrees(longitudesDeg[column]) + 180) / width + 1e-9);
  if (binsInBands) return Number(binOf(i) === binOf(j));
  const apart = Math.abs(wrapDegrees(longitudesDeg[i] - longitudesDeg[j]));
  return Math.min(1, Math.max(0, 1 - apart / width) + Math.max(0, 1 - (360 - apart) / width));
}

/** The variance of Σ w·x in each domain, for errors that are correlated over `scaleM` besides sharing profiles. */
function variancesOf(
  errors: Float32Array,
  cells: Cells,
  domains: Domain[],
  vertical: number[],
  scaleM: number,
): number[] {
  const { latitudeEdgesDeg: edges, longitudesDeg: lons, heightsM } = cells;
  const latitudes = edges.slice(1).map((north, band) => (edges[band] + north) / 2);
  const near = (degrees: number): number =>
    degrees === 0 ? 1 : Math.exp((-Math.abs(degrees) * RADIANS_PER_DEGREE * MEAN_RADIUS_M) / scaleM);
  // By band and level: the error of the sum over the columns, each with its share of the band.
  const ofBands = latitudes.map((latitude, band) => {
    const cosine = Math.cos(latitude * RADIANS_PER_DEGREE);
    const along = lons.map((one, i) =>
      lons.map((other, j) => Math.max(overlapOf(cells, band, i, j), near(wrapDegrees(one - other) * cosine))),
    );
    return heightsM.map((_, k) => {
      const row = errors.subarray((k * latitudes.length + band) * lons.length);
      let variance = 0;
      for (let i = 0; i < lons.length; i++)
        for (let j = 0; j < lons.length; j++) variance += along[i][j] * row[i] * row[j];
      return Math.sqrt(variance) / lons.length;
    });
  });
  const across = latitudes.map((one) => latitudes.map((other) => near(one - other)));
  return domains.map((domain) => {
    const [bands, levels] = [domain.bands, domain.levels].map((shares) =>
      [...shares.keys()].filter((i) => shares[i] > 0),
    );
    const weighted = bands.map((band) => levels.map((k) => domain.bands[band] * domain.levels[k] * ofBands[band][k]));
    const spread = weighted.map((column) =>
      levels.map((k) => levels.reduce((sum, m, i) => sum + column[i] * (vertical[Math.abs(k - m)] ?? 0), 0)),
    );
    let variance = 0;
    for (const [i, one] of bands.entries()) {
      for (const [j, other] of bands.entries())
        if (across[one][other] > 0) variance += across[one][other] * dot(weighted[i], spread[j]);
    }
    return variance;
  });
}

/** The `difference` of each domain, and its `systematic_uncertainty`, which does not shrink on averaging. */
export function regionalDifference(difference: Difference, cells: Cells, domains: Domain[]): Finding[] {
  const { values, statistical, sampling, systematic } = difference;
  const vertical = verticalCorrelation(difference, cells);
  // A cell that has a value but no uncertainty, as of one profile, leaves those of its domains unknown.
  const unknown = domainMeans(
    values.map((value, cell) => 0 * value + Number(Number.isNaN(statistical[cell] + sampling[cell]))),
    cells,
    domains,
  );
  const [own, weather] = [statistical, sampling].map((errors, part) =>
    errors.some((error) => error > 0)
      ? variancesOf(
          errors.map((error) => error || 0),
          cells,
          domains,
          vertical,
          part * WEATHER_SCALE_M,
        )
      : domains.map(() => 0),
  );
  const stated = systematic && domainMeans(systematic, cells, domains);
  return domainMeans(values, cells, domains).flatMap(({ mean, coverage }, d) => {
    const uncertainty = unknown[d].mean > 0 ? Number.NaN : Math.sqrt(own[d] + weather[d]) / coverage;
    return [
      ...findingIn(domains[d], { statistic: "difference", value: mean, uncertainty, coverage }),
      ...findingIn(domains[d], {
        statistic: "systematic_uncertainty",
        value: stated?.[d].mean ?? Number.NaN,
        uncertainty: Number.NaN,
        coverage,
      }),
    ];
  });
}
