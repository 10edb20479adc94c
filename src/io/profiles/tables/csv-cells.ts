// The columns of the CSV table, and the names of its profiles.

export const CSV_LEVEL_COLUMNS: readonly string[] = [
  "altitude_m",
  "refractivity",
  "dry_temperature_K",
  "dry_pressure_hPa",
];

export const CSV_COLUMNS: readonly string[] = [
  ...["profile", "time", "latitude", "longitude", "quality_flag"],
  ...CSV_LEVEL_COLUMNS,
  ...["receiver", "transmitter", "processing", "simulated", "format_version", "direction", "centre", "half"],
];

/** Rows are grouped by name, so the second profile of a name is written `name~2`. */
export function nthName(id: string, n: number): string {
  return n > 1 || /~\d+$/.test(id) ? `${id}~${n}` : id;
}

export function withoutOrdinal(name: string): string {
  return name.replace(/~\d+$/, "");
}
