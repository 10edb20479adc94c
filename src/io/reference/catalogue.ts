// Puts the fields of many files together as one series of time steps on one mesh.

import { type ChampclimError, fileError } from "../../base/errors.js";
import { isoTime } from "../../base/time.js";
import { compareText, counted, someOf } from "../../base/words.js";
import type { Mesh } from "../../science/colocation/mesh.js";
import { Timeline } from "../../science/colocation/timeline.js";
import { MODEL_CALENDARS } from "../containers/model-calendars.js";
import type { ReferenceChoice } from "./choice.js";
import { type Field, ROLE_WORDS, ROLES, type Role } from "./fields.js";
import { carriedHybrid, isSameHybrid, usableLevels, type Vertical, verticalOf } from "./levels/vertical.js";
import { pathsOf, selectFields } from "./select.js";
import { dropRepeats, gatherSteps, levelsOf, type Step } from "./steps.js";
import { boundMeans } from "./time-means.js";

export interface Catalogue {
  files: string[];
  mesh: Mesh;
  /** The levels that have both temperature and geopotential, from the top down. On model levels, only nominal. */
  pressuresHPa: number[];
  vertical: Vertical;
  steps: Step[];
  timeline: Timeline;
  hasHumidity: boolean;
  simulated: boolean;
  warnings: string[];
}

function hasSameFields(step: Step, other: Step): boolean {
  return ROLES.every(
    (role) =>
      step.sources[role].length === other.sources[role].length &&
      step.sources[role].every(({ field }, i) => field === other.sources[role][i].field),
  );
}

/** A change of levels, or humidity that comes and goes, would put a false step into the means. */
function checkUniform(steps: Step[], { levels, roles, hybrid }: Vertical): void {
  const [first] = steps;
  const fileOf = (step: Step): string => step.sources.temperature[0].field.path;
  const onModelLevels = first.sources.temperature[0].field.levelType === "model";
  const humid = levelsOf(first.sources.humidity);
  const humidTop = levels.findIndex((level) => humid.includes(level));
  const dry = humid.length > 0 ? levels.filter((level, k) => k > humidTop && !humid.includes(level)) : [];
  if (dry.length > 0) {
    const where = onModelLevels ? `on levels ${someOf(dry.map(String))}` : `at ${someOf(dry.map(String))} hPa`;
    throw fileError(first.sources.humidity[0].field.path, `it lacks humidity ${where}. Download those levels`);
  }
  const coefficients = hybrid && (carriedHybrid(first.sources.temperature, levels) ?? hybrid);
  const usable = usableLevels(first).join();
  const aloft = roles.filter((role) => !role.startsWith("surface"));
  for (const [index, step] of steps.entries()) {
    if (index > 0 && hasSameFields(step, steps[index - 1])) continue;
    const differs = (what: string): ChampclimError =>
      fileError(
        fileOf(step),
        `the ${what} at ${isoTime(step.timeMs)} differ from those at ${isoTime(first.timeMs)} in ${fileOf(first)}. ` +
          "Give the same variables and levels for all times",
      );
    const hasAll = (role: Role): boolean => {
      const held = new Set(levelsOf(step.sources[role]));
      return levels.every((level) => held.has(level));
    };
    if (usableLevels(step).join() !== usable || !aloft.every(hasAll)) {
      throw differs(`levels of ${aloft.map((role) => ROLE_WORDS[role]).join(" and ")}`);
    }
    if (levelsOf(step.sources.humidity).join() !== humid.join()) throw differs("levels of humidity");
    const carried = hybrid && carriedHybrid(step.sources.temperature, levels);
    if (coefficients && carried && !isSameHybrid(coefficients, carried))
      throw differs("coefficients of the model levels");
  }
}

function checkRoles(found: Field[], fields: Field[], choice: ReferenceChoice): void {
  const type = choice.levelType ?? (fields.some(({ levelType }) => levelType !== "pressure") ? "model" : "pressure");
  const needed: Role[] = type === "model" ? ["temperature"] : ["temperature", "geopotential"];
  const absent = needed.filter((role) => !fields.some((field) => field.role === role));
  if (absent.length > 0) {
    throw fileError(pathsOf(found), `there is no ${absent.join(" or ")} on ${type} levels. Add a file that has it`);
  }
}

function when(steps: Step[]): string {
  const shown = steps.map(({ timeMs }, i) => (i < 2 ? isoTime(timeMs) : ""));
  return `${counted(steps.length, "time step")} (${someOf(shown, 2)})`;
}

function timeWarnings(fields: Field[], repeated: Step[]): string[] {
  const calendar = fields.find((field) => MODEL_CALENDARS.has(field.calendar))?.calendar;
  const isForecast = fields.some(({ times }) => times.some(({ forecastHours }) => forecastHours));
  const forecasts = isForecast ? ", then the shortest forecast (see --forecast-hour)" : "";
  return [
    repeated.length > 0 &&
      `The reference repeats ${when(repeated)}. Each is used once: final before preliminary data${forecasts}, then the first file by name.`,
    calendar !== undefined &&
      `The reference has the ${calendar} calendar. Each of its dates stands for the real day of that name, if there is one.`,
  ].filter((warning) => warning !== false);
}

function rangeWarnings(fields: Field[]): string[] {
  const stale = fields.filter((field) => field.hasStaleRange);
  if (stale.length === 0) return [];
  const names = someOf([...new Set(stale.map(({ name }) => name))]);
  return [
    `The reference gives ${names} a valid range that excludes its values, in ${someOf(pathsOf(stale))}. ` +
      "The range is taken for a leftover of other units or packing, and is ignored. Check the units.",
  ];
}

/** With `heightsOptional`, pressure levels need no geopotential. Without it, they serve for nothing on altitudes. */
export function assembleCatalogue(found: Field[], choice: ReferenceChoice = {}, heightsOptional = false): Catalogue {
  const selection = selectFields(
    found.toSorted((a, b) => compareText(a.path, b.path)),
    choice,
  );
  const { fields } = selection;
  const byPressureAlone =
    heightsOptional &&
    fields.some(({ role, levelType }) => role === "temperature" && levelType === "pressure") &&
    fields.every(({ role }) => role !== "geopotential");
  if (!byPressureAlone) checkRoles(found, fields, choice);
  const files = pathsOf(fields);
  const means = boundMeans(selection, choice);
  const { mesh, steps: all } = gatherSteps({ ...selection, fields: means.fields });
  const has = ({ sources }: Step, roles: Role[]): boolean => roles.every((role) => sources[role].length > 0);
  const ways: Role[][] = [["surfacePressure"], ["geopotential"]];
  const onModelLevels = fields[0].levelType !== "pressure";
  const typical =
    all.find((step) => ways.some((roles) => has(step, ["temperature", ...roles]))) ??
    all.find((step) => (onModelLevels || byPressureAlone) && has(step, ["temperature"]));
  if (!typical)
    throw fileError(files, "no time has both temperature and geopotential. Download them for the same times");
  const vertical = verticalOf(typical, choice);
  const steps = all.filter((step) => has(step, vertical.roles));
  const unused = ROLES.filter((role) => role !== "humidity" && !vertical.roles.includes(role));
  for (const role of unused) {
    const none: Step["sources"][Role] = [];
    for (const { sources } of steps) sources[role] = none;
  }
  const repeated = steps.filter(dropRepeats);
  checkUniform(steps, vertical);

  const hasHumidity = steps[0].sources.humidity.length > 0;
  const timeline = new Timeline(steps);
  const warnings = [...vertical.warnings];
  if (!hasHumidity) {
    warnings.push(
      "The reference has no specific humidity, so its air is taken as dry. Its error fields do not hold in the moist troposphere.",
    );
  }
  if (steps.length < all.length) {
    const needs = vertical.roles.filter((role) => role !== "surfaceGeopotential").map((role) => ROLE_WORDS[role]);
    const lacking = all.filter((step) => !has(step, vertical.roles));
    warnings.push(`The reference lacks ${needs.join(" or ")} at ${when(lacking)}. These are not used.`);
  }
  warnings.push(...means.warnings, ...timeWarnings(fields, repeated), ...rangeWarnings(fields));
  const simulated = fields.some((field) => field.simulated);
  return {
    files,
    mesh,
    pressuresHPa: vertical.pressuresHPa,
    vertical,
    steps,
    timeline,
    hasHumidity,
    simulated,
    warnings,
  };
}
