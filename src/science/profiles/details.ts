// What a profile may carry beside the dry quantities, and which of its values are possible.

/** Ionosphere-corrected bending angles on their own ascending axis, with NaN for what is missing. */
export interface Bending {
  impactParameterM: Float64Array;
  /** Before statistical optimisation. */
  angleRad: Float64Array;
  optimisedRad?: Float64Array;
  /** The provider's estimate of the error of `angleRad`. */
  errorRad?: Float64Array;
  /** Of the ellipsoid. Impact altitude is the impact parameter less this and less the undulation. */
  curvatureRadiusM: number;
  /** The geoid's height above the ellipsoid. */
  undulationM: number;
  /** The provider's mean and spread of the angles about a climatology at 60 to 80 km, from the profile's diagnostics. */
  highNoise?: { meanRad: number; deviationRad: number };
}

/** A column on a profile's altitudes, as the fields of `Extra`. A row here adds it to every table format. */
const ROWS = [
  ["temperature_K", "temperature", "physical temperature", "K", "K", 80, 2000],
  ["specific_humidity", "specific_humidity", "specific humidity", "kg/kg", "kg kg-1", -0.001, 0.1],
  ["pressure_hPa", "pressure", "physical pressure", "hPa", "hPa", 0, 1200],
  ["dry_density_kg_m3", "dry_density", "dry density", "kg/m3", "kg m-3", 0, 3],
  ["geopotential_height_m", "geopotential_height", "geopotential height", "gpm", "m", -900, 200_000],
  [
    "refractivity_uncertainty",
    "refractivity_uncertainty",
    "standard uncertainty of refractivity, without the air's change along the ray",
    "N-units",
    "1",
    0,
    500,
  ],
  [
    "dry_temperature_uncertainty_K",
    "dry_temperature_uncertainty",
    "standard uncertainty of dry temperature, without the air's change along the ray",
    "K",
    "K",
    0,
    2000,
  ],
  [
    "background_share",
    "background_share",
    "share of the background's error that the dry temperature keeps",
    "1",
    "1",
    -1,
    1,
  ],
] as const;

/** What some sources give beside `QUANTITIES`, by its name in profile tables. Temperature and pressure are physical. */
export type ExtraColumn = (typeof ROWS)[number][0];

export interface Extra {
  column: ExtraColumn;
  /** Its name in a NetCDF table. */
  variable: string;
  label: string;
  /** What a reader converts it to. */
  unit: (typeof ROWS)[number][3];
  /** As UDUNITS reads them. */
  units: string;
  /** A value is impossible unless it is above the first and at most the second. */
  possible: readonly [number, number];
}

export const EXTRAS: readonly Extra[] = ROWS.map(([column, variable, label, unit, units, low, high]) => ({
  column,
  variable,
  label,
  unit,
  units,
  possible: [low, high],
}));

/** The columns that a table's reader gives. Uncertainties go with the dry quantities, so they need not be asked for. */
export function extrasToRead(everything: boolean): readonly Extra[] {
  return everything ? EXTRAS : EXTRAS.filter(({ variable }) => variable.endsWith("_uncertainty"));
}

/** Ducting aside, a ray bends by less than 0.06 rad. Noise makes small angles negative. */
const MAX_ANGLE_RAD = 0.5;

const isNearEarthRadius = (metres: number): boolean => metres > 6e6 && metres < 8e6;

/** The indices of the possible impact parameters, from the lowest up. Nearly all files have them in one order or the other. */
function rayOrder(impactParameterM: Float64Array): number[] {
  const order: number[] = [];
  let [rises, falls] = [true, true];
  for (let k = 0; k < impactParameterM.length; k++) {
    if (!isNearEarthRadius(impactParameterM[k])) continue;
    if (order.length > 0 && impactParameterM[k] < impactParameterM[order[order.length - 1]]) rises = false;
    else if (order.length > 0) falls = false;
    order.push(k);
  }
  if (rises) return order;
  return falls ? order.reverse() : order.sort((a, b) => impactParameterM[a] - impactParameterM[b]);
}

/** Orders the rays and drops what is impossible. `undefined` if no angle is left. */
export function cleanBending(bending: Bending, diagnostics: Record<string, number> = {}): Bending | undefined {
  const { impactParameterM, curvatureRadiusM, undulationM } = bending;
  const order = rayOrder(impactParameterM);
  const within = (values: Float64Array | undefined, low: number, high: number): Float64Array | undefined => {
    if (!values) return undefined;
    const kept = new Float64Array(order.length).fill(Number.NaN);
    let any = false;
    for (let k = 0; k < order.length; k++) {
      const value = values[order[k]];
      if (!(value >= low && value <= high)) continue;
      kept[k] = value;
      any = true;
    }
    return any ? kept : undefined;
  };
  const angleRad = within(bending.angleRad, -MAX_ANGLE_RAD, MAX_ANGLE_RAD);
  const optimisedRad = within(bending.optimisedRad, -MAX_ANGLE_RAD, MAX_ANGLE_RAD);
  const errorRad = within(bending.errorRad, 0, MAX_ANGLE_RAD);
  if (!angleRad && !optimisedRad) return undefined;
  const { high_noise_mean_rad: meanRad, high_noise_deviation_rad: deviationRad } = diagnostics;
  return {
    impactParameterM: within(impactParameterM, 0, Number.POSITIVE_INFINITY) as Float64Array,
    angleRad: angleRad ?? new Float64Array(order.length).fill(Number.NaN),
    ...(optimisedRad && { optimisedRad }),
    ...(errorRad && { errorRad }),
    ...(Math.abs(meanRad) < MAX_ANGLE_RAD && deviationRad > 0 && { highNoise: { meanRad, deviationRad } }),
    curvatureRadiusM: isNearEarthRadius(curvatureRadiusM) ? curvatureRadiusM : Number.NaN,
    undulationM: Math.abs(undulationM) <= 150 ? undulationM : Number.NaN,
  };
}

/** The diagnostics that have a value. `undefined` if none has. */
export function cleanDiagnostics(diagnostics: Record<string, number>): Record<string, number> | undefined {
  const known = Object.entries(diagnostics).filter(([, value]) => Number.isFinite(value));
  return known.length > 0 ? Object.fromEntries(known) : undefined;
}
