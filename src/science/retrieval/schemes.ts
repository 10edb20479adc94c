// The methods to choose from, chiefly to initialise bending angles high up (Gobiet 2005, chapter 4 and section 5.4).

import type { Optics } from "./event.js";

/** What a scheme sets, unless an option does. */
export interface Parts {
  ionosphere: IonosphericCorrection;
  optics: Optics;
  /** Each profile carries its uncertainty. */
  uncertainty: boolean;
}

export interface SchemeDefinition {
  /** As a caption would name it. */
  label: string;
  /** `search` takes the library's best fit, and `search and scale` multiplies that by a fitted factor. */
  background: "co-located" | "search" | "search and scale" | "reference";
  weighting: "extrapolation" | "variance" | "heuristic" | "covariance" | "estimation";
  /** As a fraction of the background. */
  backgroundError: number;
  /** A CCRv2 scheme takes its intervals from the mission, and its observation error from the observations alone. */
  ccr: boolean;
  parts: Parts;
}

const basic = {
  background: "co-located",
  weighting: "covariance",
  backgroundError: 0.2,
  ccr: false,
  parts: { ionosphere: "smoothed", optics: "geometric", uncertainty: false },
} as const;
const enhanced = { ...basic, background: "search and scale", backgroundError: 0.15 } as const;

export const SCHEME_DEFINITIONS = {
  exponential: { ...basic, label: "exponential extrapolation", weighting: "extrapolation" },
  "inverse-variance": { ...basic, label: "inverse variance weighting", weighting: "variance" },
  heuristic: { ...basic, label: "heuristic weighting", weighting: "heuristic" },
  "igam-basic": { ...basic, label: "basic IGAM without search" },
  "igam-search": { ...basic, label: "basic IGAM with search", background: "search" },
  "igam-enhanced": { ...enhanced, label: "enhanced IGAM" },
  "igam-msis": { ...enhanced, label: "CCRv2 with a climatological background", ccr: true },
  "igam-ecmwf": { ...enhanced, label: "CCRv2 with the reference as background", background: "reference", ccr: true },
  modern: {
    ...enhanced,
    label: "optimal estimation with measured errors",
    weighting: "estimation",
    ccr: true,
    parts: { ionosphere: "kappa", optics: "wave", uncertainty: true },
  },
} as const satisfies Record<string, SchemeDefinition>;

export type Scheme = keyof typeof SCHEME_DEFINITIONS;

export const SCHEMES = Object.keys(SCHEME_DEFINITIONS) as Scheme[];

export function partsOf(scheme: Scheme, options: Partial<Parts>): Parts {
  const { parts } = SCHEME_DEFINITIONS[scheme];
  const { ionosphere = parts.ionosphere, optics = parts.optics, uncertainty = parts.uncertainty } = options;
  return { ionosphere, optics, uncertainty };
}

export const IONOSPHERIC_CORRECTIONS = ["smoothed", "plain", "kappa"] as const;
export type IonosphericCorrection = (typeof IONOSPHERIC_CORRECTIONS)[number];

export const MOIST_METHODS = ["1dvar", "direct", "none"] as const;
export type MoistMethod = (typeof MOIST_METHODS)[number];

/** How the output names the climatology that is used unless another is given. */
export const BUILT_IN_NAME = "NRLMSISE-00";
