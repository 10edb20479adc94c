export type QuantityName = "dry_temperature" | "refractivity" | "dry_pressure";

export interface Quantity {
  name: QuantityName;
  /** Its name in profile tables. */
  column: string;
  label: string;
  /** As UDUNITS reads them. */
  units: string;
  definition: string;
  /** Falls off exponentially with height: interpolated in its logarithm, and its errors also given in percent. */
  logarithmic: boolean;
  /** A value is impossible unless it is above the first and at most the second. */
  possible: readonly [number, number];
}

export const DRY_TEMPERATURE = 0;
export const REFRACTIVITY = 1;
export const DRY_PRESSURE = 2;

/** Wherever the quantities share an array, they follow each other in this order. */
export const QUANTITIES: readonly Quantity[] = [
  {
    name: "dry_temperature",
    column: "dry_temperature_K",
    label: "dry temperature",
    units: "K",
    definition:
      "The temperature retrieved if water vapour is neglected. It is colder than the air where that is moist.",
    logarithmic: false,
    possible: [80, 450],
  },
  {
    name: "refractivity",
    column: "refractivity",
    label: "refractivity",
    units: "1",
    definition: "In N-units: 1e6 (n - 1), for the refractive index n.",
    logarithmic: true,
    possible: [0, 600],
  },
  {
    name: "dry_pressure",
    column: "dry_pressure_hPa",
    label: "dry pressure",
    units: "hPa",
    definition: "The pressure retrieved if water vapour is neglected. It is higher than the true one in moist air.",
    logarithmic: true,
    possible: [0, 1500],
  },
];
