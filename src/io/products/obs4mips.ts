// The names and global attributes of obs4MIPs, from the project's list of required attributes.

import { monthsOf, type Period } from "../../base/period.js";
import type { Grid } from "../../science/grid/grid.js";
import type { Channel } from "../../science/grid/layout.js";
import type { GriddedName } from "../../science/physics/gridded-quantities.js";
import type { OutputAttributes } from "../containers/dataset.js";
import type { Report } from "./report.js";

/** Only physical quantities have such names, so `ta` cannot be a dry temperature. */
export const OBS4MIPS_NAMES: Partial<Record<GriddedName, { name: string; label: string; units?: string }>> = {
  temperature: { name: "ta", label: "Air Temperature" },
  geopotential_height: { name: "zg", label: "Geopotential Height" },
  specific_humidity: { name: "hus", label: "Specific Humidity", units: "1" },
};

/** These are registered with obs4MIPs by the maker of a dataset, whose recipe gives them. */
export const OBS4MIPS_OWN = [
  "institution_id",
  "source_id",
  "source_version_number",
  "dataset_version_number",
  "variant_label",
  "further_info_url",
  "contact",
  "tracking_id",
  "data_specs_version",
  "has_aux_unc",
  "nominal_resolution",
  "processing_code_location",
  "region",
  "source_data_url",
  "source_type",
  "source_label",
  "variant_info",
  "aux_uncertainty_id",
];

export function obs4mipsAttributes(
  report: Report,
  period: Period,
  grid: Grid,
  channels: readonly Channel[],
): OutputAttributes {
  const [month] = monthsOf(period);
  const isMonth = month.startMs === period.startMs && month.endMs === period.endMs;
  const bandDeg = grid.latitudeEdgesDeg[1] - grid.latitudeEdgesDeg[0];
  return {
    activity_id: "obs4MIPs",
    mip_era: "CMIP6",
    product: report.simulated ? "simulated observations" : "observations",
    realm: "atmos",
    ...(isMonth && { frequency: "mon", table_id: "obs4MIPs_Amon" }),
    variable_id: channels.flatMap(({ quantity }) => OBS4MIPS_NAMES[quantity]?.name ?? []).join(" "),
    grid: grid.description || grid.name,
    grid_label: grid.longitudeCentresDeg ? "gn" : "gnz",
    grid_resolution: `${Number(bandDeg.toFixed(3))} degrees of latitude`,
    creation_date: report.created,
  };
}
