// The global attributes of a product: CF 1.8, ACDD 1.3, and how it was made.

import type { Period } from "../../base/period.js";
import { DAY_MS, isoTime } from "../../base/time.js";
import { VERSION } from "../../base/version.js";
import { someOf } from "../../base/words.js";
import { describeLosses } from "../../science/climatology/control-losses.js";
import type { Grid } from "../../science/grid/grid.js";
import type { Channel } from "../../science/grid/layout.js";
import { griddedQuantity } from "../../science/physics/gridded-quantities.js";
import { wrapDegrees } from "../../science/physics/longitude.js";
import { QUANTITIES } from "../../science/physics/quantities.js";
import { centresInWords, namesCentre } from "../../science/profiles/centres.js";
import type { OutputAttributes } from "../containers/dataset.js";
import { withSources } from "../sources/provenance.js";
import { obs4mipsAttributes } from "./obs4mips.js";
import type { Recipe } from "./recipe.js";
import type { Report } from "./report.js";

export const PRODUCT_VERSION_KEY = "champclim_product_version";
/** Version 1 has the three dry quantities on altitudes and nothing else. What fits it is still marked so. */
export const PRODUCT_FORMAT_VERSION = 2;

const THESIS =
  "Gobiet, A. (2005): Radio Occultation Data Analysis for Climate Change Monitoring and First Climatologies from CHAMP. " +
  "Scientific Report No. 6-2005, Wegener Center, University of Graz. ISBN 3-9502126-3-9.";

function isUsual(channels: readonly Channel[]): boolean {
  return channels.map(({ quantity }) => quantity).join() === QUANTITIES.map(({ name }) => name).join();
}

/** From the western edge of the first bin to the eastern edge of the last, where they are widest. */
function longitudeExtentDeg({ longitudeCentresDeg: centres = [0], binWidthsDeg }: Grid): number[] {
  const halfDeg = Math.max(...binWidthsDeg) / 2;
  const [west, east] = [centres[0] - halfDeg, centres[centres.length - 1] + halfDeg];
  if (east - west > 360 - 1e-6) return [-180, 180];
  // ACDD marks a span across the date line by a minimum above its maximum.
  return [wrapDegrees(west), -wrapDegrees(-east)].map((degrees) => Number(degrees.toFixed(9)));
}

function extent(grid: Grid, { startMs, endMs }: Period): OutputAttributes {
  const duration = `P${(endMs - startMs) / DAY_MS}D`;
  const [westDeg, eastDeg] = longitudeExtentDeg(grid);
  const levels = grid.pressuresHPa?.map((pressure) => 100 * pressure) ?? grid.levelsM;
  return {
    geospatial_lat_min: grid.latitudeEdgesDeg[0],
    geospatial_lat_max: Math.max(...grid.latitudeEdgesDeg),
    geospatial_lat_units: "degrees_north",
    geospatial_lon_min: westDeg,
    geospatial_lon_max: eastDeg,
    geospatial_lon_units: "degrees_east",
    geospatial_vertical_min: Math.min(...levels),
    geospatial_vertical_max: Math.max(...levels),
    geospatial_vertical_units: grid.pressuresHPa ? "Pa" : "m",
    geospatial_vertical_positive: grid.pressuresHPa ? "down" : "up",
    time_coverage_start: isoTime(startMs),
    time_coverage_end: isoTime(endMs),
    time_coverage_duration: duration,
    time_coverage_resolution: duration,
  };
}

function provenance(report: Report, grid: Grid, period: Period, channels: readonly Channel[]): OutputAttributes {
  const { reference, settings, profiles } = report;
  const { grids: _, formats: __, ...shared } = settings;
  const losses = report.quality_control_losses?.[grid.name];
  return {
    [PRODUCT_VERSION_KEY]: Int32Array.of(isUsual(channels) && !grid.binsInBands ? 1 : PRODUCT_FORMAT_VERSION),
    champclim_version: VERSION,
    champclim_grid: grid.name,
    champclim_period: period.name,
    champclim_settings: JSON.stringify({ grid: grid.name, ...shared }),
    input_digest: report.input_digest,
    simulated: String(report.simulated),
    profiles_used: Int32Array.of(profiles.used),
    files_read: Int32Array.of(report.files.read),
    files_skipped: Int32Array.of(report.files.unreadable.length),
    months_with_profiles: `${report.period.months_with_profiles.length} of ${report.period.months}`,
    ...(losses && { quality_control_losses: describeLosses(losses) }),
    reference_files: reference ? someOf(reference.files, 12) : "none",
    ...(reference && {
      reference_coverage: reference.coverage,
      reference_humidity: reference.humidity
        ? "specific humidity"
        : "none: the reference has no humidity and is taken as dry air",
    }),
  };
}

export function globalAttributes(
  report: Report,
  period: Period,
  grid: Grid,
  channels: readonly Channel[],
  recipe: Recipe,
): OutputAttributes {
  const sentences = (...parts: (string | false)[]): string =>
    parts
      .filter(Boolean)
      .map((part) => `${String(part).replace(/\.$/, "")}.`)
      .join(" ");
  const labels = channels.map(({ quantity }) => griddedQuantity(quantity).label);
  const title = recipe.attributes.title ?? `Radio-occultation climatology, ${period.name}, ${grid.name}`;
  const summary = sentences(
    report.simulated && "Made from simulated data, not from measurements alone",
    recipe.attributes.summary ??
      `Means of ${labels.join(", ").replace(/, ([^,]*)$/, " and $1")} from GNSS radio-occultation profiles` +
        (report.reference
          ? ", with their sampling error, bias, random error and total error against a model reference"
          : ""),
    grid.description && `Grid: ${grid.description}`,
    recipe.description && `Product: ${recipe.description}`,
  );
  const own = { title: report.simulated ? `${title} (simulated)` : title, summary };
  const attributes = {
    Conventions: "CF-1.8, ACDD-1.3",
    ...own,
    keywords: `GNSS radio occultation, climatology, ${labels.join(", ")}, sampling error`,
    source: `${report.simulated ? "Simulated " : ""}GNSS radio occultation, gridded by champclim ${VERSION}`,
    history: `${report.created}: champclim ${VERSION} build`,
    references: THESIS,
    id: `champclim_${grid.name}_${period.name}`.replaceAll(" ", "_"),
    processing_level: "Level 3",
    date_created: report.created,
    standard_name_vocabulary: "CF Standard Name Table",
    cdm_data_type: "Grid",
    ...(namesCentre(report.profiles.centres) && { processing_centres: centresInWords(report.profiles.centres) }),
    ...(report.profiles.receivers.length > 0 && { platform: report.profiles.receivers.join(", ") }),
    ...extent(grid, period),
    ...(recipe.convention && obs4mipsAttributes(report, period, grid, channels)),
    ...recipe.attributes,
    ...own,
    ...provenance(report, grid, period, channels),
  };
  return withSources(attributes, report.sources);
}
