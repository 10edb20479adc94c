// Differences over many periods: their mean and trend, each side's own trend, and the spread of several.
import { baseCycle, fitCells } from "./cells.js";
import { subtract } from "./difference.js";
import { meanOf, stddevOf } from "./estimate.js";
import { type RegionalFitting, regionalTrends } from "./regional-trends.js";
import { type Finding, findingIn } from "./regions.js";
import type { Series } from "./timeline.js";

const OF_DIFFERENCES: Record<string, string | undefined> = { mean: "difference", trend: "difference_trend" };

/**
 * For each side, its `trend` and `anomaly`; and for each but the first, the `difference` of the first from it and the
 * `difference_trend`. All take only the cells and periods that every side has, so that none gains a trend from its gaps.
 */
export function comparedTrends(sides: Series[], fitting: RegionalFitting, base?: number[]): Finding[][] {
  const { timeline, model, relative } = fitting;
  const first = timeline.steps.map((_, step) =>
    sides.map((side) => side(step)).reduce((kept, values) => kept.map((value, cell) => value + 0 * values[cell])),
  );
  const findingsOf = (steps: Float32Array[], inPercent: boolean): Finding[] => {
    const series: Series = (step) => steps[step].slice();
    // Only the cells' annual cycles are needed, and not their errors.
    const fits = fitCells(steps, { ...model, autocorrelation: false }, timeline);
    return regionalTrends(
      series,
      fits,
      { ...fitting, relative: inPercent },
      base && baseCycle(series, base, model.perYear),
    );
  };
  return sides.map((side, i) => {
    const steps = first.map((common, step) => side(step).map((value, cell) => value + 0 * common[cell]));
    const differences =
      i === 0
        ? []
        : findingsOf(
            steps.map((values, step) => subtract(first[step], values, relative)),
            false,
          );
    return [
      ...differences.flatMap((finding) => {
        const statistic = OF_DIFFERENCES[finding.statistic];
        return statistic ? { ...finding, statistic } : [];
      }),
      ...findingsOf(steps, relative).filter(({ statistic }) => statistic !== "mean"),
    ];
  });
}

/** The findings that are of one statistic and domain, together. */
function alike(findings: Finding[]): Finding[][] {
  const groups = new Map<string, Finding[]>();
  for (const finding of findings) {
    const key = `${finding.statistic} ${finding.region} ${finding.layer}`;
    if (!groups.get(key)?.push(finding)) groups.set(key, [finding]);
  }
  return [...groups.values()];
}

/** The mean of n periods, whose errors are independent: √(Σσ²) / n. */
export function meansOverPeriods(findings: Finding[]): Finding[] {
  return alike(findings).flatMap((periods) =>
    findingIn(periods[0], {
      statistic: periods[0].statistic,
      value: meanOf(periods.map(({ value }) => value)),
      uncertainty: Math.hypot(...periods.map(({ uncertainty }) => uncertainty)) / periods.length,
      coverage: meanOf(periods.map(({ coverage }) => coverage)),
    }),
  );
}

/**
 * The standard deviation (n − 1) of a statistic among some subjects, under the name `as`. That of the trends of three or
 * more records of one atmosphere is their structural uncertainty (Steiner et al. 2020).
 */
export function spreadAmong(subjects: Finding[][], statistic: string, as: string): Finding[] {
  const found = subjects.flat().filter((finding) => finding.statistic === statistic && finding.step === undefined);
  return alike(found)
    .filter((all) => all.length === subjects.length)
    .flatMap((all) =>
      findingIn(all[0], {
        statistic: as,
        value: stddevOf(all.map(({ value }) => value)),
        uncertainty: Number.NaN,
        coverage: all[0].coverage,
      }),
    );
}
