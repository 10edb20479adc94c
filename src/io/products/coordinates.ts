import type { Period } from "../../base/period.js";
import { DAY_MS } from "../../base/time.js";
import { bandCentresDeg, binCentreDeg, binCount, type Grid } from "../../science/grid/grid.js";
import type { OutputAttributes, OutputVariable } from "../containers/dataset.js";

export const BIN_CENTRES = "bin_longitude";

function axis(name: string, values: number[], attributes: OutputAttributes, bounds?: number[]): OutputVariable[] {
  const described = { ...attributes, coverage_content_type: "coordinate", ...(bounds && { bounds: `${name}_bnds` }) };
  const coordinate = { name, dimensions: [name], attributes: described, data: Float64Array.from(values) };
  if (!bounds) return [coordinate];
  return [
    coordinate,
    { name: `${name}_bnds`, dimensions: [name, "bnds"], attributes: {}, data: Float64Array.from(bounds) },
  ];
}

/** CF cells cannot overlap or vary with latitude, so the bounds are the plain spacing and the true widths go beside. */
function longitudeAxis(centres: number[], binWidthsDeg: number[]): OutputVariable[] {
  const half = Math.min(...binWidthsDeg) / 2;
  const bounds = centres.flatMap((centre, i) => [
    Math.max(centre - half, (centre + (centres[i - 1] ?? centres[centres.length - 1] - 360)) / 2),
    Math.min(centre + half, (centre + (centres[i + 1] ?? centres[0] + 360)) / 2),
  ]);
  const attributes = {
    standard_name: "longitude",
    long_name: "longitude of the bin centre",
    units: "degrees_east",
    axis: "X",
    bin_width: Float64Array.from(binWidthsDeg),
    comment:
      "bin_width is the width of a bin in degrees, in each latitude band. Bins wider than lon_bnds overlap and are not independent.",
  };
  return axis("lon", centres, attributes, bounds);
}

function verticalAxis(name: string, { levelsM, pressuresHPa = [] }: Grid): OutputVariable[] {
  if (name === "plev") {
    const attributes = {
      standard_name: "air_pressure",
      long_name: "pressure",
      units: "Pa",
      positive: "down",
      axis: "Z",
    };
    return axis(
      name,
      pressuresHPa.map((pressure) => Number((100 * pressure).toPrecision(12))),
      attributes,
    );
  }
  const upwards = { units: "m", positive: "up", axis: "Z" };
  if (name === "impact_altitude") {
    const comment = "The impact parameter less the radius of curvature and the geoid's undulation.";
    return axis(name, levelsM, { long_name: "impact altitude", ...upwards, comment });
  }
  const comment = "Occultations resolve about 1 km, so levels closer than that are not independent.";
  return axis(name, levelsM, {
    standard_name: "altitude",
    long_name: "altitude above mean sea level",
    ...upwards,
    comment,
  });
}

/** Where bands have different numbers of bins, this tells which longitudes repeat one bin. */
function binCentres(grid: Grid): OutputVariable {
  const attributes = {
    long_name: "longitude of the centre of the bin that this column repeats",
    units: "degrees",
    coverage_content_type: "auxiliaryInformation",
    comment: "The bins do not overlap. Columns of a band with the same value here hold the same bin: count it once.",
  };
  const data = Float64Array.from({ length: binCount(grid) }, (_, bin) => binCentreDeg(grid, bin));
  return { name: BIN_CENTRES, dimensions: ["lat", "lon"], attributes, data };
}

export function coordinatesOf(grid: Grid, verticalAxes: string[], { startMs, endMs }: Period): OutputVariable[] {
  const edges = grid.latitudeEdgesDeg;
  return [
    ...axis(
      "time",
      [(startMs + endMs) / 2 / DAY_MS],
      {
        standard_name: "time",
        long_name: "middle of the period",
        units: "days since 1970-01-01 00:00:00",
        calendar: "standard",
        axis: "T",
      },
      [startMs / DAY_MS, endMs / DAY_MS],
    ),
    ...verticalAxes.flatMap((name) => verticalAxis(name, grid)),
    ...axis(
      "lat",
      bandCentresDeg(grid),
      { standard_name: "latitude", long_name: "latitude of the band centre", units: "degrees_north", axis: "Y" },
      edges.slice(1).flatMap((north, band) => [edges[band], north]),
    ),
    ...(grid.longitudeCentresDeg ? longitudeAxis(grid.longitudeCentresDeg, grid.binWidthsDeg) : []),
    ...(grid.binsInBands ? [binCentres(grid)] : []),
  ];
}
