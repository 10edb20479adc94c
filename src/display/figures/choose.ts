// From a place in degrees, metres or hectopascals to the figure that shows it.

import { ContentError } from "../../base/errors.js";
import { parsePeriod } from "../../base/period.js";
import { parseTime } from "../../base/time.js";
import { wrapDegrees } from "../../science/physics/longitude.js";
import { cellOf, formatLatitude, formatLongitude } from "./axes.js";
import { type Field, longitudeBounds, meanOverLongitudes, periodLabel } from "./field.js";
import { mapOf, meridianOf, profileOf, sectionOf, seriesOf, timeSectionOf, type View } from "./field-figures.js";
import type { Coastlines } from "./map.js";
import type { Place } from "./place.js";
import type { Figure } from "./svg.js";

function nearest(distances: number[]): number {
  return distances.indexOf(Math.min(...distances));
}

function columnAt({ product, lons }: Field, lon: number): number {
  if (!lons) throw new ContentError("it holds zonal means. Leave out --lon, or give a product with longitudes");
  if (!(Math.abs(lon) <= 360)) throw new ContentError(`${lon} is not a longitude. Give −180 to 360 degrees east`);
  const column = nearest(lons.map((centre) => Math.abs(wrapDegrees(lon - centre))));
  const [west, east] = longitudeBounds(product)[column];
  const offset = wrapDegrees(lon - lons[column]);
  if (offset < west - lons[column] - 1e-6 || offset > east - lons[column] + 1e-6) {
    const [asked, found] = [lon, lons[column]].map(formatLongitude);
    throw new ContentError(`it has no bin at ${asked}. The nearest is at ${found}`);
  }
  return column;
}

function rowAt({ product: { latitudeEdgesDeg: edges } }: Field, lat: number): number {
  const row = cellOf(edges, lat);
  if (row >= 0) return row;
  const [south, north] = [edges[0], edges[edges.length - 1]].map(formatLatitude);
  throw new ContentError(`it has no band at latitude ${lat}. Give a --lat from ${south} to ${north}`);
}

function levelAt({ name, vertical }: Field, { altitude, pressure }: Place): number {
  if (!vertical) throw new ContentError(`${name} has no levels. Leave out --altitude and --pressure`);
  const { dimension, levels, edges, label } = vertical;
  const [wanted, other] = dimension === "plev" ? [pressure, altitude] : [altitude, pressure];
  if (wanted === undefined || other !== undefined) {
    const [kind, wrong] = dimension === "plev" ? ["pressure", "altitude"] : ["altitude", "pressure"];
    throw new ContentError(`${name} is on ${kind} levels. Give --${kind}, not --${wrong}`);
  }
  if (dimension !== "plev" && wanted > 0 && wanted < 100 && !levels.includes(wanted)) {
    throw new ContentError(`it has no level at ${wanted} m. For ${wanted} km, give --altitude ${1000 * wanted}`);
  }
  const level = cellOf(edges, dimension === "plev" ? 100 * wanted : wanted);
  if (level >= 0) return level;
  const asked = `${wanted} ${dimension === "plev" ? "hPa" : "m"}`;
  throw new ContentError(
    `it has no level near ${asked}. Its levels are from ${label(0)} to ${label(levels.length - 1)}`,
  );
}

function timeAt({ name, product, times }: Field, spelling: string): number {
  if (times.length === 0) throw new ContentError(`${name} has no times. Leave out --time`);
  const dayMs = /^\d{4}-\d\d-\d\d$/.test(spelling) ? parseTime(spelling) : undefined;
  const span = dayMs === undefined ? parsePeriod(spelling) : { startMs: dayMs, endMs: dayMs + 1 };
  const time = times.findIndex(
    ({ startMs, endMs }) => typeof span !== "string" && span.startMs >= startMs && span.endMs <= endMs,
  );
  if (time >= 0) return time;
  throw new ContentError(`none of its times holds ${spelling}. Give one within ${periodLabel(product)}`);
}

export function figureAt(whole: Field, place: Place, coastlines: () => Coastlines, look: View = {}): Figure {
  const { lon, lat, altitude, pressure } = place;
  const view: View = {
    ...look,
    column: lon === undefined ? undefined : columnAt(whole, lon),
    row: lat === undefined ? undefined : rowAt(whole, lat),
    level: (altitude ?? pressure) === undefined ? undefined : levelAt(whole, place),
    time: place.time === undefined ? undefined : timeAt(whole, place.time),
  };
  const overTime = whole.times.length > 1 && view.time === undefined;
  const overHeight = whole.vertical !== undefined && view.level === undefined;
  const overLatitude = view.row === undefined;
  const onMap = view.column === undefined && (whole.lons || whole.vertical);
  if (onMap && overLatitude && !overHeight && !overTime) return mapOf(whole, coastlines(), view);

  if (look.pole)
    throw new ContentError(`that figure is no map. Leave out --pole${overHeight ? ", or give a level" : ""}`);

  const averaged = whole.lons !== undefined && view.column === undefined;
  const field = averaged ? meanOverLongitudes(whole) : whole;
  if (averaged) {
    view.place = "mean of the bins in each band";
    view.note = "Every bin that has a value counts equally. This is not the statistic of a zonal grid.";
  }
  if (overTime && overHeight && overLatitude) {
    throw new ContentError(`it holds ${whole.times.length} times. Give --time, --lat or a level to draw`);
  }
  if (overTime) {
    return overHeight || overLatitude
      ? timeSectionOf(field, overHeight ? "level" : "row", view)
      : seriesOf(field, view);
  }
  if (overHeight) return overLatitude ? sectionOf(field, view) : profileOf(field, view);
  if (overLatitude) return meridianOf(field, view);
  throw new ContentError(
    `that place is a single value of ${whole.name}. Leave out --lat${whole.vertical ? " or the level" : ""}`,
  );
}
