// Lays the fields of many files along one time axis and one mesh.
import { blame, fileError } from "../../base/errors.js";
import { isoTime } from "../../base/time.js";
import { describeMesh, isSameMesh, type Mesh, type MeshOrder, meshOf } from "../../science/colocation/mesh.js";
import type { StepTime } from "../../science/colocation/timeline.js";
import { type Field, ROLES, type Role } from "./fields.js";
import type { Selection } from "./select.js";

/** Where a variable's values at one step are stored. */
export interface Source {
  field: Field;
  order: MeshOrder;
  timeIndex: number;
  /** An orography of another time, or of none. */
  isStandIn?: boolean;
}

export interface Step extends StepTime {
  /** For each role, the sources that together hold all its levels. */
  sources: Record<Role, Source[]>;
}

/** Shared by all steps that lack a role, of which there may be a million. */
const NONE: Source[] = [];
const MAIN_ROLES: Role[] = ["temperature", "geopotential", "humidity"];
const NO_SOURCES = Object.fromEntries(ROLES.map((role) => [role, NONE])) as Step["sources"];

export function levelsOf(sources: Source[]): number[] {
  return [...new Set(sources.flatMap(({ field }) => field.levels))].sort((a, b) => a - b);
}

function layOut(fields: Field[]): { mesh: Mesh; orders: MeshOrder[] } {
  const same = (a: number[] = [], b: number[] = []): boolean => a.length === b.length && a.every((x, i) => x === b[i]);
  const laidOut: { field: Field; mesh: Mesh; order: MeshOrder }[] = [];
  const orders = fields.map((field) => {
    const { latitudesDeg, longitudesDeg, ringSizes, path } = field;
    const known = laidOut.find(
      ({ field: other }) =>
        same(latitudesDeg, other.latitudesDeg) &&
        same(longitudesDeg, other.longitudesDeg) &&
        same(ringSizes, other.ringSizes),
    );
    if (known) return known.order;
    try {
      laidOut.push({ field, ...meshOf(latitudesDeg, longitudesDeg, ringSizes) });
    } catch (error) {
      throw blame(path, error);
    }
    const [first, { mesh, order }] = [laidOut[0], laidOut[laidOut.length - 1]];
    if (isSameMesh(first.mesh, mesh)) return order;
    const other = first.field.path === path ? first.field.name : first.field.path;
    throw fileError(
      path,
      `its grid (${describeMesh(mesh)}) differs from that of ${other} (${describeMesh(first.mesh)}). Give files on one grid`,
    );
  });
  return { mesh: laidOut[0].mesh, orders };
}

/** Means over one span are one step, wherever in it each file puts its time stamp. */
function keyOf({ timeMs, bounds }: StepTime): string | number {
  return bounds ? `${bounds.startMs} ${bounds.endMs}` : timeMs;
}

export function gatherSteps({ fields, accepts }: Selection): { mesh: Mesh; steps: Step[] } {
  const { mesh, orders } = layOut(fields);
  const byKey = new Map<string | number, Step>();
  const byTime = new Map<number, Step>();
  for (const [index, field] of fields.entries()) {
    const { role, times, path } = field;
    for (const [timeIndex, time] of times.entries()) {
      if (role === "surfaceGeopotential" || !accepts(time)) continue;
      const { timeMs, bounds } = time;
      const step = byKey.get(keyOf(time)) ?? byTime.get(timeMs) ?? { timeMs, bounds, sources: { ...NO_SOURCES } };
      const twin = step.sources[role].find((source) => source.field === field);
      if (twin && times[twin.timeIndex].timeMs !== timeMs) {
        throw fileError(
          path,
          "it holds several means over the same span, such as monthly means by hour of day. Average them with cdo monmean, " +
            "or give --time-stamps instant if they are no means and have no bounds",
        );
      }
      if (bounds && step.bounds && keyOf(step) !== keyOf(time)) {
        throw fileError(
          path,
          `there are means over different spans at ${isoTime(timeMs)}. Give means of one kind. CDO writes such spans in GRIB: let it write NetCDF, with -f nc`,
        );
      }
      step.bounds ??= bounds;
      step.sources[role] = [...step.sources[role], { field, order: orders[index], timeIndex }];
      if (bounds) byKey.set(keyOf(time), step);
      byTime.set(step.timeMs, step);
    }
  }
  // The orography changes only with the model, so the first copy serves the steps that lack their own.
  const orographies = [...fields.entries()].filter(([, { role }]) => role === "surfaceGeopotential");
  for (const [index, field] of orographies.toReversed()) {
    for (const [timeIndex, { timeMs }] of field.times.entries()) {
      const step = byTime.get(timeMs);
      if (step) step.sources.surfaceGeopotential = [{ field, order: orders[index], timeIndex }];
    }
  }
  const standIn = orographies
    .slice(0, 1)
    .map(([index, field]) => ({ field, order: orders[index], timeIndex: 0, isStandIn: true }));
  const steps = [...byTime.values()].sort((a, b) => a.timeMs - b.timeMs);
  for (const { sources } of steps) if (sources.surfaceGeopotential === NONE) sources.surfaceGeopotential = standIn;
  return { mesh, steps };
}

/** Keeps one source for each level: final data first, then the shortest forecast. Returns whether there was a choice. */
export function dropRepeats({ sources }: Step): boolean {
  let repeated = false;
  const rank = ({ field, timeIndex }: Source): number => {
    const { expver, forecastHours = 0 } = field.times[timeIndex];
    return (expver === "5" ? 1e6 : 0) + forecastHours;
  };
  // CMIP puts a copy of the surface pressure into the file of each variable.
  const accompanies = ({ role, path }: Field): boolean =>
    !MAIN_ROLES.includes(role) && MAIN_ROLES.some((main) => sources[main].some(({ field }) => field.path === path));
  for (const role of ROLES.filter((name) => sources[name].length > 1)) {
    const covered = new Set<number>();
    const names = new Set<string>();
    sources[role] = sources[role]
      .toSorted((a, b) => rank(a) - rank(b))
      .filter(({ field }) => {
        const before = covered.size;
        for (const level of field.levels) covered.add(level);
        // Geopotential beside its height, or a pressure beside its logarithm, repeats no time.
        repeated ||= covered.size === before && names.has(field.name) && !accompanies(field);
        names.add(field.name);
        return covered.size > before;
      });
  }
  return repeated;
}
