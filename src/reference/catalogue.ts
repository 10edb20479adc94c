// Puts the fields of many files together as one series of time steps on one mesh.
import { blame, type ChampclimError, fileError } from "../errors.js";
import { isoTime } from "../physics/time.js";
import { compareText, counted, someOf } from "../words.js";
import type { StepTime } from "./axes.js";
import { type Field, ROLES, type Role } from "./fields.js";
import { describeMesh, isSameMesh, type Mesh, type MeshOrder, meshOf } from "./mesh.js";
import { Timeline } from "./timeline.js";

/** Where a variable's values at one step are stored. */
export interface Source {
  field: Field;
  order: MeshOrder;
  timeIndex: number;
}

export interface Step extends StepTime {
  /** For each role, the sources that together hold all its levels. */
  sources: Record<Role, Source[]>;
}

export interface Catalogue {
  files: string[];
  mesh: Mesh;
  /** The levels that have both temperature and geopotential, from the top down. */
  pressuresHPa: number[];
  steps: Step[];
  timeline: Timeline;
  hasHumidity: boolean;
  simulated: boolean;
  warnings: string[];
}

function levelsOf(sources: Source[]): number[] {
  return [...new Set(sources.flatMap(({ field }) => field.pressuresHPa))].sort((a, b) => a - b);
}

function sharedLevels({ sources }: Step): number[] {
  const heights = levelsOf(sources.geopotential);
  return levelsOf(sources.temperature).filter((pressure) => heights.includes(pressure));
}

function gatherSteps(fields: Field[]): { mesh: Mesh; steps: Step[] } {
  const steps = new Map<number, Step>();
  const laidOut = fields.map((field) => {
    try {
      return meshOf(field.latitudesDeg, field.longitudesDeg);
    } catch (error) {
      throw blame(field.path, error);
    }
  });
  const { mesh } = laidOut[0];
  for (const [index, field] of fields.entries()) {
    if (!isSameMesh(mesh, laidOut[index].mesh)) {
      const grids = `(${describeMesh(laidOut[index].mesh)}) differs from that of ${fields[0].path} (${describeMesh(mesh)})`;
      throw fileError(field.path, `its grid ${grids}. Give files on one grid`);
    }
    for (const [timeIndex, time] of field.times.entries()) {
      const step = steps.get(time.timeMs) ?? { ...time, sources: { temperature: [], geopotential: [], humidity: [] } };
      step.sources[field.role].push({ field, order: laidOut[index].order, timeIndex });
      steps.set(time.timeMs, step);
    }
  }
  return { mesh, steps: [...steps.values()].sort((a, b) => a.timeMs - b.timeMs) };
}

/** Keeps one source for each level, final data before preliminary. Returns whether there was a choice. */
function dropRepeats({ sources }: Step): boolean {
  let repeated = false;
  const rank = ({ field, timeIndex }: Source): number => Number(field.preliminary[timeIndex]);
  for (const role of ROLES.filter((name) => sources[name].length > 1)) {
    const kept: Source[] = [];
    for (const source of sources[role].toSorted((a, b) => rank(a) - rank(b))) {
      if (levelsOf([...kept, source]).length > levelsOf(kept).length) kept.push(source);
      else repeated = true;
    }
    sources[role] = kept;
  }
  return repeated;
}

/** A change of levels, or humidity that comes and goes, would put a false step into the means. */
function checkUniform(steps: Step[], pressuresHPa: number[]): void {
  const [first] = steps;
  const humid = levelsOf(first.sources.humidity);
  const fileOf = (step: Step): string => step.sources.temperature[0].field.path;
  if (pressuresHPa.length < 2) {
    throw fileError(
      fileOf(first),
      "fewer than two levels have both temperature and geopotential. Download all pressure levels",
    );
  }
  const dry = pressuresHPa.filter((pressure) => pressure > humid[0] && !humid.includes(pressure));
  if (dry.length > 0) {
    throw fileError(
      first.sources.humidity[0].field.path,
      `it lacks humidity at ${someOf(dry.map(String))} hPa. Download those levels`,
    );
  }
  for (const step of steps) {
    const differs = (what: string): ChampclimError =>
      fileError(
        fileOf(step),
        `the levels of ${what} at ${isoTime(step.timeMs)} differ from those at ${isoTime(first.timeMs)} in ${fileOf(first)}. ` +
          "Give the same variables and levels for all times",
      );
    if (sharedLevels(step).join() !== pressuresHPa.join()) throw differs("temperature and geopotential");
    if (levelsOf(step.sources.humidity).join() !== humid.join()) throw differs("humidity");
  }
}

export function assembleCatalogue(found: Field[]): Catalogue {
  const fields = found.toSorted((a, b) => compareText(a.path, b.path));
  const files = [...new Set(fields.map(({ path }) => path))];
  const absent = ROLES.slice(0, 2).filter((role) => !fields.some((field) => field.role === role));
  if (absent.length > 0) {
    throw fileError(files, `there is no ${absent.join(" or ")} on pressure levels. Add a file that has it`);
  }
  const { mesh, steps: all } = gatherSteps(fields);
  const isWhole = ({ sources }: Step): boolean => sources.temperature.length > 0 && sources.geopotential.length > 0;
  const steps = all.filter(isWhole);
  if (steps.length === 0)
    throw fileError(files, "no time has both temperature and geopotential. Download them for the same times");
  const repeated = steps.filter(dropRepeats);
  const pressuresHPa = sharedLevels(steps[0]);
  checkUniform(steps, pressuresHPa);

  const hasHumidity = steps[0].sources.humidity.length > 0;
  const warnings: string[] = [];
  const when = (some: Step[]): string =>
    `${counted(some.length, "time step")} (${someOf(
      some.map(({ timeMs }) => isoTime(timeMs)),
      2,
    )})`;
  if (!hasHumidity) {
    warnings.push(
      "The reference has no specific humidity, so its air is taken as dry. Its error fields do not hold in the moist troposphere.",
    );
  }
  if (steps.length < all.length) {
    warnings.push(
      `The reference lacks temperature or geopotential at ${when(all.filter((step) => !isWhole(step)))}. These are not used.`,
    );
  }
  if (repeated.length > 0) {
    warnings.push(
      `The reference repeats ${when(repeated)}. Each is used once: final before preliminary data, then the first file by name.`,
    );
  }
  const timeline = new Timeline(steps);
  return {
    files,
    mesh,
    pressuresHPa,
    steps,
    timeline,
    hasHumidity,
    simulated: fields.some(({ simulated }) => simulated),
    warnings,
  };
}
