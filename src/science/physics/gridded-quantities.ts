// The one table of what can be gridded. Levelling, co-location, statistics and metadata all follow it.
import { QUANTITIES, type QuantityName } from "./quantities.js";

/** What a profile or a model column may hold on its altitudes. Pressures are in hPa. */
export type ColumnName = QuantityName | "temperature" | "specific_humidity" | "pressure" | "geopotential_height";

export type TropopauseName =
  | "lapse_rate_tropopause_altitude"
  | "lapse_rate_tropopause_temperature"
  | "cold_point_altitude"
  | "cold_point_temperature";

export type GriddedName = ColumnName | TropopauseName | "dry_geopotential_height" | "bending_angle";

/** The names of a product's vertical dimensions. */
export type VerticalAxis = "altitude" | "plev" | "impact_altitude" | "none";

export interface GriddedQuantity {
  name: GriddedName;
  label: string;
  /** As UDUNITS reads them. */
  units: string;
  definition: string;
  standardName?: string;
  /** Interpolated in its logarithm. */
  logarithmic: boolean;
  /** Its errors are also given in percent, and its systematic uncertainty is stated so. */
  relative: boolean;
  /** The systematic uncertainty up to 20 km, unless a recipe states another. */
  systematic: number;
  /** The axes on which it can lie. */
  axes: readonly VerticalAxis[];
  /** The column that is interpolated, if that is not its namesake. */
  column?: ColumnName;
  /** It belongs to the dry retrieval, so its pressure levels are those of dry pressure. */
  dry?: boolean;
}

const EITHER = ["altitude", "plev"] as const;
const LINEAR = { logarithmic: false, relative: false };
const DRY_SYSTEMATIC = { dry_temperature: 0.1, refractivity: 0.05, dry_pressure: 0.1 };
const TROPOPAUSE_SOURCE =
  "It is found in each profile's physical temperature, or in its dry temperature if it has no other.";

function tropopause(name: TropopauseName, label: string, definition: string): GriddedQuantity {
  const measure = name.endsWith("altitude") ? { units: "m", systematic: 50 } : { units: "K", systematic: 0.2 };
  return { name, label, definition: `${definition} ${TROPOPAUSE_SOURCE}`, ...measure, ...LINEAR, axes: ["none"] };
}

const LAPSE_RATE = "The lowest level at which the lapse rate falls to 2 K/km and stays so on average for 2 km (WMO).";
const COLD_POINT = "The coldest level between the troposphere and 22 km.";

export const GRIDDED_QUANTITIES: readonly GriddedQuantity[] = [
  ...QUANTITIES.map(
    ({ name, label, units, definition, logarithmic }): GriddedQuantity => ({
      name,
      label,
      units,
      definition,
      logarithmic,
      relative: logarithmic,
      systematic: DRY_SYSTEMATIC[name],
      axes: name === "dry_pressure" ? ["altitude"] : EITHER,
      dry: true,
    }),
  ),
  {
    name: "temperature",
    label: "temperature",
    units: "K",
    standardName: "air_temperature",
    definition: "The physical temperature, which in moist air rests partly on the provider's background.",
    ...LINEAR,
    systematic: 0.2,
    axes: EITHER,
  },
  {
    name: "specific_humidity",
    label: "specific humidity",
    units: "kg kg-1",
    standardName: "specific_humidity",
    definition: "Above the middle troposphere it is mostly the provider's background, not a measurement.",
    logarithmic: false,
    relative: true,
    systematic: 5,
    axes: EITHER,
  },
  {
    name: "pressure",
    label: "pressure",
    units: "hPa",
    standardName: "air_pressure",
    definition: "The physical pressure.",
    logarithmic: true,
    relative: true,
    systematic: 0.1,
    axes: ["altitude"],
  },
  {
    name: "geopotential_height",
    label: "geopotential height",
    units: "m",
    standardName: "geopotential_height",
    definition: "Of the levels of physical pressure.",
    ...LINEAR,
    systematic: 7,
    axes: ["plev"],
  },
  {
    name: "dry_geopotential_height",
    label: "dry geopotential height",
    units: "m",
    definition: "Of the levels of dry pressure, which lie higher than the true ones in moist air.",
    ...LINEAR,
    systematic: 7,
    axes: ["plev"],
    column: "geopotential_height",
    dry: true,
  },
  {
    name: "bending_angle",
    label: "bending angle",
    units: "rad",
    definition: "Corrected for the ionosphere, and not statistically optimised.",
    logarithmic: true,
    relative: true,
    systematic: 0.1,
    axes: ["impact_altitude"],
  },
  tropopause("lapse_rate_tropopause_altitude", "lapse-rate tropopause altitude", LAPSE_RATE),
  tropopause("lapse_rate_tropopause_temperature", "lapse-rate tropopause temperature", LAPSE_RATE),
  tropopause("cold_point_altitude", "cold-point altitude", COLD_POINT),
  tropopause("cold_point_temperature", "cold-point temperature", COLD_POINT),
];

const BY_NAME = new Map(GRIDDED_QUANTITIES.map((quantity) => [quantity.name, quantity]));

export function griddedQuantity(name: GriddedName): GriddedQuantity {
  return BY_NAME.get(name) as GriddedQuantity;
}

/** The quantities that a name stands for: itself, the four of `tropopause`, or none if it is unknown. */
export function quantitiesNamed(name: string): GriddedName[] {
  return GRIDDED_QUANTITIES.filter(
    (quantity) => quantity.name === name || (name === "tropopause" && quantity.axes[0] === "none"),
  ).map((quantity) => quantity.name);
}

export const QUANTITY_CHOICES = `${GRIDDED_QUANTITIES.flatMap(({ name, axes }) => (axes[0] === "none" ? [] : name)).join(", ")} or tropopause`;
