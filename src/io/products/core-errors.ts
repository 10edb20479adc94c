import { mean, rootMeanSquare } from "simple-statistics";
import { roughAltitudeM } from "../../science/grid/layout.js";
import type { Gridded } from "./assemble.js";
import type { CoreErrors, ErrorSummary } from "./report.js";

const CORE_M = [10_000, 30_000];

/** Sums up a product's errors over its cells from 10 to 30 km, each cell counting equally. */
export function coreErrors({ channels, variables }: Gridded): CoreErrors {
  const vertical = channels.find(({ axis }) => axis !== "none");
  const levelsM = vertical?.levels.map((level) => roughAltitudeM(vertical.axis, level)) ?? [];
  const over = (name: string, reduce: (values: number[]) => number): number | null => {
    const data = variables.find((variable) => variable.name === name)?.data ?? [];
    const bins = data.length / levelsM.length;
    const values: number[] = [];
    for (const [m, levelM] of levelsM.entries()) {
      if (levelM < CORE_M[0] || levelM > CORE_M[1]) continue;
      for (let cell = m * bins; cell < (m + 1) * bins; cell++) if (!Number.isNaN(data[cell])) values.push(data[cell]);
    }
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
