// The colour scale of a variable. Its name decides the palette, and its values the levels.
import { type ColourScale, type Palette, scaleOver } from "./colours.js";
import { edgesFor } from "./levels.js";
import type { ScaleChoice } from "./look.js";

/** What a variable says of its quantity. It decides the palette. */
export type Kind =
  | "mean"
  | "count"
  | "coverage"
  | "error"
  | "anomaly"
  | "trend"
  | "correlation"
  | "deviation"
  | "random"
  | "uncertainty"
  | "trend error";

/** The first that matches a name, less any `_relative`. */
const KINDS: [RegExp, Kind][] = [
  [/_count$/, "count"],
  [/_time_coverage$/, "coverage"],
  [/_(trend|response)_error$/, "trend error"],
  [/_(trend|response)$/, "trend"],
  [/_autocorrelation$/, "correlation"],
  [/_anomaly$/, "anomaly"],
  [/_(standard_error|uncertainty)$/, "uncertainty"],
  [/_random_error$/, "random"],
  [/_stddev$/, "deviation"],
  [/_(sampling_error|resolution_error|bias|bias_matched|total_error|difference)$/, "error"],
];

const PALETTES: Record<Kind, Palette> = {
  mean: "sequential",
  count: "count",
  coverage: "count",
  error: "diverging",
  anomaly: "diverging",
  trend: "diverging",
  correlation: "diverging",
  deviation: "spread",
  random: "spread",
  uncertainty: "spread",
  "trend error": "spread",
};

/** The quantities that fall off exponentially with height. */
const LOGARITHMIC = /^(refractivity|(dry_)?pressure|bending_angle|specific_humidity|hus)(_|$)/;

/** What has ends of its own. */
const RANGES: Partial<Record<Kind, [number, number]>> = { correlation: [-1, 1], coverage: [0, 1] };

export function kindOf(name: string): Kind {
  return KINDS.find(([ending]) => ending.test(name.replace(/_relative(?=_|$)/, "")))?.[1] ?? "mean";
}

/** Whether a variable spans decades with height, as refractivity and its absolute errors do. */
export function isLogarithmic(name: string, units: string): boolean {
  const plain = ["count", "coverage", "correlation"].includes(kindOf(name)) || /^(percent|%)/.test(units);
  return !plain && LOGARITHMIC.test(name);
}

/** The `units` attribute as a reader expects it. */
export function unitLabel(name: string, units: string): string {
  if (kindOf(name) === "count") return name.endsWith("_trend_count") ? "periods" : "profiles";
  if (["coverage", "correlation"].includes(kindOf(name))) return "";
  const perDecade = /^(.*) \(10 year\)-1$/.exec(units);
  if (perDecade) return `${unitLabel(name, perDecade[1])} per decade`;
  if (/^refractivity/.test(name) && /^1?$/.test(units)) return "N-units";
  if (/^(specific_humidity|hus)/.test(name) && units === "1") return "kg/kg";
  return units.replace(/^percent/, "%").replace("kg kg-1", "kg/kg");
}

/** The scale that fits some values of a variable. Figures that are compared share one, fitted to all their values. */
export function scaleFor(
  name: string,
  units: string,
  values: ArrayLike<number>,
  choice: ScaleChoice = {},
): ColourScale {
  const kind = kindOf(name);
  const palette = kind === "mean" && units === "K" ? "temperature" : PALETTES[kind];
  const log = isLogarithmic(name, units);
  const edges = edgesFor(values, palette, log, { ...choice, range: choice.range ?? RANGES[kind] });
  return { ...scaleOver(edges, palette, unitLabel(name, units)), log: log && edges[0] > 0 };
}
