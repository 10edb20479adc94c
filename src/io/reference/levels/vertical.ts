// The levels of a reference, and how each gets its pressure and height.
import { fileError } from "../../../base/errors.js";
import { someOf } from "../../../base/words.js";
import type { ReferenceChoice } from "../choice.js";
import type { HybridLevel, Role } from "../fields.js";
import { levelsOf, type Source, type Step } from "../steps.js";
import { ecmwfHalves, loadHalfLevels, nominalHPa, numberedLevels } from "./hybrid.js";
import { countsFromGround } from "./order.js";
import { TOP_HPA } from "./thickness.js";

export interface Vertical {
  /** From the top down, as `Field.levels` names them. */
  levels: number[];
  /** On model levels, only nominal. */
  pressuresHPa: number[];
  /** The roles that every step must have, besides humidity. */
  roles: Role[];
  /** Only where pressure follows from the surface's. */
  hybrid?: HybridLevel[];
  warnings: string[];
}

const CHOOSE_TABLE =
  "Give --hybrid-levels 60, 91 or 137 for ECMWF's models, or the path of a table, or add the pressure and geopotential on those levels";

/** The levels of a step that could serve. */
export function usableLevels({ sources }: Step): number[] {
  const levels = levelsOf(sources.temperature);
  if (sources.temperature[0].field.levelType === "model" || sources.geopotential.length === 0) return levels;
  const heights = levelsOf(sources.geopotential);
  return levels.filter((pressure) => heights.includes(pressure));
}

/** The coefficients that the files of a temperature carry, if they have them for all the levels. */
export function carriedHybrid(sources: Source[], levels: number[]): HybridLevel[] | undefined {
  const found = levels.flatMap((level) => {
    const field = sources.find((source) => source.field.hybrid && source.field.levels.includes(level))?.field;
    return field?.hybrid?.[field.levels.indexOf(level)] ?? [];
  });
  return found.length === levels.length ? found : undefined;
}

export function isSameHybrid(one: HybridLevel[], other: HybridLevel[]): boolean {
  return one.every(({ full }, k) => Math.abs(nominalHPa(full) / nominalHPa(other[k].full) - 1) < 1e-4);
}

/** Whether the first of some levels is nearer the ground than the last. */
function rises(hybrid: HybridLevel[]): boolean {
  return nominalHPa(hybrid[0].full) > nominalHPa(hybrid[hybrid.length - 1].full);
}

/** The coefficients in the files, turned over if the values were and they were not. */
function carriedInOrder(step: Step, levels: number[]): HybridLevel[] | undefined {
  const carried = carriedHybrid(step.sources.temperature, levels);
  if (!carried || (countsFromGround(step) ?? rises(carried)) === rises(carried)) return carried;
  if (isUnbroken(rises(carried) ? carried.toReversed() : carried)) return carried.toReversed();
  throw fileError(
    step.sources.temperature[0].field.path,
    "its values run the other way up than the coefficients of its levels. Give all levels, or correct their order",
  );
}

function chooseHybrid(step: Step, levels: number[], choice: ReferenceChoice, warnings: string[]): HybridLevel[] {
  const { path, modelLevelCount } = step.sources.temperature[0].field;
  const carried = carriedInOrder(step, levels);
  const fromGround = carried ? rises(carried) : countsFromGround(step);
  const lowest = levels[levels.length - 1];
  if (choice.hybridLevels !== undefined) {
    const halves = loadHalfLevels(choice.hybridLevels);
    const given = numberedLevels(fromGround ? halves.toReversed() : halves, levels);
    const fits = given && (modelLevelCount ?? halves.length - 1) === halves.length - 1;
    if (fits && (!carried || isSameHybrid(given, carried))) return given;
    const fault = given ? "it says that it has other model levels than" : `its level ${lowest} is not one of`;
    throw fileError(
      path,
      `${fault} those of --hybrid-levels ${choice.hybridLevels}. Change that option or leave it out`,
    );
  }
  if (carried) return carried;
  const assumed = numberedLevels(ecmwfHalves(modelLevelCount ?? lowest) ?? [], levels);
  if (!assumed || fromGround) throw fileError(path, `it lacks the coefficients of its model levels. ${CHOOSE_TABLE}`);
  if (modelLevelCount === undefined && lowest < 137) {
    warnings.push(
      `The reference lacks the coefficients of its model levels. They end at level ${lowest}, so those of ECMWF's L${lowest} are used. ` +
        "If they are the upper levels of another model, give --hybrid-levels.",
    );
  }
  return assumed;
}

/** The integration climbs from the surface through every half level. */
function isUnbroken(hybrid: HybridLevel[]): boolean {
  return hybrid.every(({ halves }, k) => {
    const next = k + 1 < hybrid.length ? hybrid[k + 1].halves?.[0] : ([0, 1] as [number, number]);
    return halves && next && Math.abs(nominalHPa(halves[1]) / nominalHPa(next) - 1) < 1e-5;
  });
}

/** Levels without coefficients, from the top down. Their nominal pressures are evenly spaced in height. */
function unnumbered(step: Step, numbers: number[], roles: Role[]): Vertical {
  const probed = step.sources.pressure.flatMap(({ field }) => field.probes ?? []).map(({ value }) => value);
  const isProbed = probed.length > 0 && probed.every((hPa) => hPa > 0) && Math.min(...probed) < Math.max(...probed);
  const [topHPa, bottomHPa] = isProbed ? [Math.min(...probed), Math.max(...probed)] : [TOP_HPA, 1000];
  const pressuresHPa = numbers.map((_, k) => topHPa * (bottomHPa / topHPa) ** (k / (numbers.length - 1)));
  return { levels: countsFromGround(step) ? numbers.toReversed() : numbers, pressuresHPa, roles, warnings: [] };
}

function checkNeeds({ sources }: Step, heights: Role, levelsLacking: string | false): void {
  const needs = [
    sources.surfacePressure.length === 0 && "the surface pressure (lnsp, sp or ps)",
    sources[heights].length === 0 && "the surface geopotential (z on level 1, phis or orog)",
    levelsLacking,
  ].filter(Boolean);
  if (needs.length === 0) return;
  throw fileError(
    sources.temperature[0].field.path,
    `to give its model levels a pressure and a height, it needs ${needs.join(", and ")}. Add files with that`,
  );
}

function modelVertical(step: Step, numbers: number[], choice: ReferenceChoice): Vertical {
  const { sources } = step;
  const { path } = sources.temperature[0].field;
  const covers = (role: Role): boolean => {
    const levels = levelsOf(sources[role]);
    return numbers.every((level) => levels.includes(level));
  };
  const heights: Role = covers("geopotential") ? "geopotential" : "surfaceGeopotential";
  const held = `it has ${someOf(numbers.map(String))}, ending at ${numbers.at(-1)}`;
  const isCarried = carriedHybrid(sources.temperature, numbers) !== undefined;
  if (covers("pressure") && covers("geopotential") && (!isCarried || sources.surfacePressure.length === 0))
    return unnumbered(step, numbers, ["temperature", "geopotential", "pressure"]);
  if (covers("thickness") && !isCarried && choice.hybridLevels === undefined) {
    checkNeeds(step, heights, numbers.some((number, k) => number !== k + 1) && `every level (${held})`);
    return unnumbered(step, numbers, ["temperature", "thickness", "surfacePressure", heights]);
  }
  const warnings: string[] = [];
  const unordered = chooseHybrid(step, numbers, choice, warnings);
  const order = [...numbers.keys()].sort((a, b) => nominalHPa(unordered[a].full) - nominalHPa(unordered[b].full));
  const hybrid = order.map((k) => unordered[k]);
  const pressuresHPa = hybrid.map(({ full }) => nominalHPa(full));
  if (!pressuresHPa.every((p, k) => p > (pressuresHPa[k - 1] ?? 0) && p <= 1100)) {
    throw fileError(
      path,
      "the coefficients of its model levels do not give pressures of up to 1100 hPa. Check their units",
    );
  }
  const isBroken = heights === "surfaceGeopotential" && !isUnbroken(hybrid);
  const lacking = hybrid.some(({ halves }) => halves)
    ? `every level down to the surface, with the half levels between (${held})`
    : "the coefficients of the half levels (hyai and hybi, or the levels' bounds) or the geopotential on each level";
  checkNeeds(step, heights, isBroken && lacking);
  return {
    levels: order.map((k) => numbers[k]),
    pressuresHPa,
    roles: ["temperature", "surfacePressure", heights],
    hybrid,
    warnings,
  };
}

export function verticalOf(step: Step, choice: ReferenceChoice): Vertical {
  const levels = usableLevels(step);
  const { path, levelType } = step.sources.temperature[0].field;
  if (levels.length < 2) {
    const what = levelType === "model" ? "temperature" : "both temperature and geopotential";
    throw fileError(path, `fewer than two levels have ${what}. Download all ${levelType} levels`);
  }
  if (levelType === "model") return modelVertical(step, levels, choice);
  const roles: Role[] = step.sources.geopotential.length > 0 ? ["temperature", "geopotential"] : ["temperature"];
  return { levels, pressuresHPa: levels, roles, warnings: [] };
}
