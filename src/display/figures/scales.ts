// The colour scale of each variable, by its name. Those of dry temperature and refractivity are Gobiet's (2005, appendix).
import { type ColourScale, fittedScale, logEdges, type Palette, scaleOver, steppedScale } from "./colours.js";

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

type Steps = [from: number, to: number, step: number];

const MEAN_TEMPERATURES: [RegExp, Steps][] = [
  [/^dry_temperature(_|$)/, [180, 280, 5]],
  [/^(temperature|ta)(_|$)/, [180, 300, 10]],
];

/** By unit and kind. What is not here is fitted to its values. */
const STEPS: Record<string, Partial<Record<Kind, Steps>>> = {
  K: {
    error: [-2.4, 2.4, 0.3],
    random: [0, 4.8, 0.3],
    deviation: [0, 12, 1],
    uncertainty: [0, 1.6, 0.1],
  },
  "": { correlation: [-1, 1, 0.2], coverage: [0, 1, 0.1] },
  "%": { error: [-2, 2, 0.25], random: [0, 4, 0.25], uncertainty: [0, 0.8, 0.05] },
};

/** Humidity is known far less well than the quantities that the steps in percent suit. */
const HUMIDITY_STEPS: Partial<Record<Kind, Steps>> = {
  error: [-40, 40, 5],
  random: [0, 80, 5],
  uncertainty: [0, 32, 2],
};

/** The quantities that fall off exponentially with height, and the range of their means. */
const LOGARITHMIC: [RegExp, number, number][] = [
  [/^refractivity(_|$)/, 1, 300],
  [/^(dry_)?pressure(_|$)/, 2, 1000],
  [/^bending_angle(_|$)/, 5e-5, 0.03],
  [/^(specific_humidity|hus)(_|$)/, 1e-6, 0.02],
];

const COUNT_EDGES = [1, 2, 3, 5, 10, 20, 30, 50, 100, 200, 300, 500, 1000, 2000];

export function kindOf(name: string): Kind {
  return KINDS.find(([ending]) => ending.test(name.replace(/_relative(?=_|$)/, "")))?.[1] ?? "mean";
}

/** Whether a variable spans decades with height, as refractivity and its absolute errors do. */
export function isLogarithmic(name: string, units: string): boolean {
  const plain = ["count", "coverage", "correlation"].includes(kindOf(name)) || /^(percent|%)/.test(units);
  return !plain && LOGARITHMIC.some(([start]) => start.test(name));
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

/**
 * The scale of a variable: the same in every figure where the table has one, and otherwise fitted to `values`.
 * `fit` fits it in any case, which suits a mean at one height.
 */
export function scaleFor(name: string, units: string, values: ArrayLike<number> = [], fit = false): ColourScale {
  const kind = kindOf(name);
  const label = unitLabel(name, units);
  const log = isLogarithmic(name, units);
  if (kind === "count" && !fit) return { ...scaleOver(COUNT_EDGES, "count", label), under: "#ffffff" };
  const ofKelvins = MEAN_TEMPERATURES.find(([start]) => start.test(name))?.[1];
  const isHumidity = label === "%" && /^(specific_humidity|hus)_/.test(name);
  const ofUnit = isHumidity ? HUMIDITY_STEPS[kind] : Object.hasOwn(STEPS, label) ? STEPS[label][kind] : undefined;
  const steps = label === "K" && kind === "mean" ? ofKelvins : ofUnit;
  if (steps && !fit) return steppedScale(...steps, PALETTES[kind], label);
  const range = LOGARITHMIC.find(([start]) => start.test(name));
  if (range && log && kind === "mean" && !fit) return scaleOver(logEdges(range[1], range[2], 16), "sequential", label);
  return fittedScale(values, PALETTES[kind], label, log);
}
