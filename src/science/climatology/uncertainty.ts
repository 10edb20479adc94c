// One standard uncertainty of the sampling-corrected mean, in the three parts of Scherllin-Pirscher et al. (2011).
import { type Channel, roughAltitudeM } from "../grid/layout.js";
import { type GriddedName, griddedQuantity } from "../physics/gridded-quantities.js";
import type { Statistics } from "./statistics.js";

export interface UncertaintyModel {
  /** The fraction of the estimated sampling error that is taken to remain after its subtraction. */
  residualSampling: number;
  /** Replaces a quantity's own stated value. */
  systematic: Partial<Record<GriddedName, number>>;
}

export const USUAL_UNCERTAINTY: UncertaintyModel = { residualSampling: 0.3, systematic: {} };

const CONSTANT_UP_TO_M = 20_000;
const GROWTH_HEIGHT_M = 15_000;

/** The stated value holds up to 20 km, and grows exponentially above.  */
function growthAt({ axis }: Channel, level: number): number {
  return Math.exp(Math.max(0, roughAltitudeM(axis, level) - CONSTANT_UP_TO_M) / GROWTH_HEIGHT_M);
}

/** Adds the uncertainty and its parts to statistics whose cells are the levels of `channels`. */
export function withUncertainty(
  statistics: Statistics,
  channels: readonly Channel[],
  model: UncertaintyModel,
): Statistics {
  const { corrected, standard_error: statistical, sampling_error: samplingError } = statistics;
  if (!corrected || !statistical || !samplingError) return statistics;
  const stated = channels.flatMap((channel) => {
    const { name, systematic, relative } = griddedQuantity(channel.quantity);
    return channel.levels.map((level) => ({
      relative,
      size: (model.systematic[name] ?? systematic) * growthAt(channel, level),
    }));
  });
  const sampling = samplingError.map((error) => model.residualSampling * Math.abs(error));
  const systematic = corrected.map((mean, cell) => {
    const { relative, size } = stated[cell % stated.length];
    return Number.isNaN(mean) ? mean : relative ? (size * Math.abs(mean)) / 100 : size;
  });
  return {
    ...statistics,
    uncertainty: statistical.map((error, cell) => Math.sqrt(error ** 2 + sampling[cell] ** 2 + systematic[cell] ** 2)),
    statistical_uncertainty: statistical,
    sampling_uncertainty: sampling,
    systematic_uncertainty: systematic,
  };
}
