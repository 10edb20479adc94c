import { mean, rootMeanSquare } from "simple-statistics";
import type { Gridded } from "./assemble.js";
import type { CoreErrors, ErrorSummary } from "./report.js";

const CORE_M = [10_000, 30_000];

/** Sums up a product's errors over its cells from 10 to 30 km, each cell counting equally. */
export function coreErrors({ levelsM, variables }: Gridded): CoreErrors {
  const over = (name: string, reduce: (values: number[]) => number): number | null => {
    const data = variables.find((variable) => variable.name === name)?.data ?? [];
    const values = Array.from(data).filter((value, cell) => {
      const levelM = levelsM[Math.floor((cell * levelsM.length) / data.length)];
      return levelM >= CORE_M[0] && levelM <= CORE_M[1] && !Number.isNaN(value);
    });
    return values.length > 0 ? Number(reduce(values).toPrecision(4)) : null;
  };
  const summary = (quantity: string, form: string): ErrorSummary => ({
    sampling_error_rms: over(`${quantity}_sampling_error${form}`, rootMeanSquare),
    bias_mean: over(`${quantity}_bias${form}`, mean),
    random_error_mean: over(`${quantity}_random_error${form}`, mean),
    total_error_rms: over(`${quantity}_total_error${form}`, rootMeanSquare),
  });
  return {
    dry_temperature_K: summary("dry_temperature", ""),
    refractivity_percent: summary("refractivity", "_relative"),
    dry_pressure_percent: summary("dry_pressure", "_relative"),
  };
}
