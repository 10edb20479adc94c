// The usable levels of a sounding, from the ground up, each with a height.
import { DRY_AIR_J_PER_KG_K, STANDARD_GRAVITY_M_S2 } from "../physics/constants.js";
import { altitudeFromGeopotentialHeight, gravityAt } from "../physics/gravity.js";
import { isPossibleHumidity, virtualFactor } from "../physics/moist-air.js";
import { specificHumidity } from "../profiles/moist-state.js";
import type { Sounding } from "./sounding.js";

export interface Level {
  /** Its position in the file's columns. */
  index: number;
  heightM: number;
  temperatureK: number;
  pressureHPa: number;
  /** Specific, in kg/kg. */
  humidity: number;
}

export interface Levels {
  levels: Level[];
  /** The sounding has no heights, so `heightM` is `logPressureHeightM`. */
  onPressure: boolean;
  impossibleValues: number;
}

/** A coordinate that is linear in log-pressure, and within about a kilometre of the altitude. */
export function logPressureHeightM(pressureHPa: number): number {
  return 7000 * Math.log(1013.25 / pressureHPa);
}

/**
 * Gives geopotential heights to the levels that report only pressure, by the hypsometric equation. The heights that
 * are reported stay, and what the equation misses between two of them is spread over the layer.
 */
function fillHeights(upward: Level[]): void {
  const virtualK = ({ temperatureK, humidity }: Level): number => temperatureK * virtualFactor(humidity || 0);
  const rise = [0];
  for (let k = 1; k < upward.length; k++) {
    const scaleM = (DRY_AIR_J_PER_KG_K * (virtualK(upward[k]) + virtualK(upward[k - 1]))) / 2 / STANDARD_GRAVITY_M_S2;
    rise.push(rise[k - 1] + scaleM * Math.log(upward[k - 1].pressureHPa / upward[k].pressureHPa));
  }
  const anchors = [...upward.keys()].filter((k) => !Number.isNaN(upward[k].heightM));
  const offset = (k: number): number => upward[k].heightM - rise[k];
  let next = 0;
  for (const [k, level] of upward.entries()) {
    if (anchors[next] === k) next++;
    else {
      const [below, above] = [anchors[Math.max(0, next - 1)], anchors[Math.min(next, anchors.length - 1)]];
      const share = (rise[k] - rise[below]) / (rise[above] - rise[below] || 1);
      level.heightM = rise[k] + offset(below) + share * (offset(above) - offset(below));
    }
  }
}

export function levelsOf(sounding: Sounding): Levels {
  let impossibleValues = 0;
  const checked = (value: number | undefined, isPossible: (value: number) => boolean): number => {
    if (value === undefined || Number.isNaN(value)) return Number.NaN;
    if (isPossible(value)) return value;
    impossibleValues++;
    return Number.NaN;
  };
  const geometric = sounding.altitudeM?.some(Number.isFinite);
  const heights = geometric ? sounding.altitudeM : sounding.geopotentialHeightM;
  let levels = Array.from(sounding.temperatureK, (kelvin, index): Level => {
    const pressureHPa = checked(sounding.pressureHPa?.[index], (p) => p > 0 && p < 1200);
    const heightM = checked(heights?.[index], (z) => z > -900 && z < 1e6);
    const e = sounding.vapourPressureHPa?.[index] ?? Number.NaN;
    return {
      index,
      heightM,
      pressureHPa,
      temperatureK: heightM > 100_000 ? Number.NaN : checked(kelvin, (t) => t > 80 && t < 450),
      humidity: checked(specificHumidity(e, pressureHPa), isPossibleHumidity),
    };
  }).filter(({ temperatureK }) => !Number.isNaN(temperatureK));

  const withPressure = levels.filter(({ pressureHPa }) => !Number.isNaN(pressureHPa));
  const onPressure = levels.every(({ heightM }) => Number.isNaN(heightM));
  if (onPressure) {
    for (const level of levels) level.heightM = logPressureHeightM(level.pressureHPa);
  } else if (!geometric) {
    const unplaced = withPressure.filter(({ heightM }) => Number.isNaN(heightM)).length;
    if (unplaced > 0 && unplaced < withPressure.length)
      fillHeights(withPressure.sort((a, b) => b.pressureHPa - a.pressureHPa));
    const gravity = gravityAt(sounding.latitudeDeg);
    for (const level of levels) level.heightM = altitudeFromGeopotentialHeight(gravity, level.heightM);
  }
  levels = levels.filter(({ heightM }) => Number.isFinite(heightM)).sort((a, b) => a.heightM - b.heightM);
  return {
    levels: levels.filter(({ heightM }, k) => heightM !== levels[k - 1]?.heightM),
    onPressure,
    impossibleValues,
  };
}
