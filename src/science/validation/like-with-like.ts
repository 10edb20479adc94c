// From the physical state that another instrument measures to what an occultation would retrieve in the same air.
import { MAX_GAP_M } from "../physics/interpolation.js";
import { dryAboveM, MoistColumn } from "../physics/moist-air.js";
import type { Sounding } from "./sounding.js";
import { type Level, levelsOf, logPressureHeightM } from "./sounding-levels.js";

const STEP_M = 250;
/** Even significant levels, or a retrieval's neighbouring ones, are not joined across more than this. */
const MAX_NODE_SPACING_M = 6500;
/** Above a level as dry as this, the rest of the vapour changes dry temperature below by only tenths of a kelvin. */
const NEARLY_DRY = 3e-4;
const VAPOUR_SCALE_HEIGHT_M = 1500;
const TOP_M = 60_000;

/** On ascending heights, with NaN wherever a comparison would not be valid. */
export interface ComparableAir {
  heightM: Float32Array;
  dryTemperatureK: Float32Array;
  refractivity: Float32Array;
  temperatureK: Float32Array;
  /** Only for a sounding without heights, whose `heightM` is that of its pressure: the same for its dry pressure. */
  dryHeightM?: Float32Array;
  /** Its humidity lets dry temperature be compared somewhere below `dryAboveM`. */
  humid: boolean;
  impossibleValues: number;
}

function between(low: number, high: number, share: number, logarithmic: boolean): number {
  return logarithmic && low > 0 && high > 0 ? low * (high / low) ** share : low + share * (high - low);
}

/** Interpolates a column across its gaps of up to `maxGapM`. It and pressure fall off exponentially. */
function bridge(levels: Level[], column: "humidity" | "pressureHPa", maxGapM: number): void {
  const known = [...levels.keys()].filter((k) => !Number.isNaN(levels[k][column]));
  for (let i = 1; i < known.length; i++) {
    const [low, high] = [levels[known[i - 1]], levels[known[i]]];
    const gapM = high.heightM - low.heightM;
    for (let k = known[i - 1] + 1; k < known[i] && gapM <= maxGapM; k++) {
      levels[k][column] = between(low[column], high[column], (levels[k].heightM - low.heightM) / gapM, true);
    }
  }
}

/** Adds levels in moist air, for the integral of dry pressure, and between far-apart levels that may be joined. */
function refined(
  levels: Level[],
  { retrieved, significantToHPa = Number.NaN }: Sounding,
  moistBelowM: number,
): Level[] {
  return levels.flatMap((low, k) => {
    const high = levels[k + 1];
    const gapM = high ? high.heightM - low.heightM : 0;
    const neighbours = retrieved ? Math.abs(high?.index - low.index) === 1 : high?.pressureHPa >= significantToHPa;
    if (gapM <= STEP_M || gapM > (neighbours ? MAX_NODE_SPACING_M : MAX_GAP_M)) return [low];
    const parts = Math.ceil(gapM / (low.heightM < moistBelowM ? STEP_M : 0.9 * MAX_GAP_M));
    const inner = Array.from({ length: parts - 1 }, (_, i) => (i + 1) / parts).map((share) => ({
      index: low.index,
      heightM: low.heightM + share * gapM,
      temperatureK: between(low.temperatureK, high.temperatureK, share, false),
      pressureHPa: between(low.pressureHPa, high.pressureHPa, share, true),
      humidity: between(low.humidity, high.humidity, share, true),
    }));
    return [low, ...inner];
  });
}

/** The height at and below which dry pressure is unknown, because moist air above it went unmeasured. */
function blindBelowM(levels: Level[], floorM: number): number {
  let aboveM = Number.POSITIVE_INFINITY;
  for (const { heightM, humidity } of levels.toReversed()) {
    if (Number.isNaN(humidity)) continue;
    if (Math.min(aboveM, floorM) - heightM > 2 * MAX_GAP_M && humidity > NEARLY_DRY) return heightM;
    if (Math.min(aboveM, floorM) - heightM > MAX_GAP_M && humidity > 10 * NEARLY_DRY) return heightM;
    aboveM = heightM;
  }
  return Number.NEGATIVE_INFINITY;
}

/**
 * Humidity is used below `dryAboveM` only: higher up a radiosonde's sensor reads many times too moist. Where it is
 * missing lower down, the dry quantities are. `marginM` raises that mask, for a smoothing that reaches into moist air.
 */
export function comparableAir(sounding: Sounding, marginM = 0): ComparableAir {
  const { levels: all, onPressure, impossibleValues } = levelsOf(sounding);
  const floorM = dryAboveM(sounding.latitudeDeg);
  const given = all.filter(({ heightM }) => heightM < TOP_M);
  bridge(given, "humidity", MAX_GAP_M);
  bridge(given, "pressureHPa", MAX_NODE_SPACING_M);
  const levels = refined(given, sounding, floorM + marginM);
  const anyHumidity = levels.some(({ heightM, humidity }) => heightM < floorM && !Number.isNaN(humidity));
  const dryFromM = floorM + (anyHumidity ? 0 : marginM);
  const blindM = blindBelowM(levels, floorM);

  // For the integral alone, unmeasured vapour thins out above the last level that has some.
  let last: Level | undefined;
  const vapour = levels.map((level) => {
    if (level.heightM >= floorM) return 0;
    if (!Number.isNaN(level.humidity)) last = level;
    return last ? last.humidity * Math.exp((last.heightM - level.heightM) / VAPOUR_SCALE_HEIGHT_M) : 0;
  });
  const downward = [...levels.keys()].filter((k) => !Number.isNaN(levels[k].pressureHPa)).reverse();
  const column = new MoistColumn(downward.length);
  for (const [i, k] of downward.entries()) {
    column.pressureHPa[i] = levels[k].pressureHPa;
    column.temperatureK[i] = levels[k].temperatureK;
    column.humidity[i] = vapour[k];
  }
  column.deriveDry(downward.length);

  const of = (value: (level: Level) => number): Float32Array => Float32Array.from(levels, value);
  const air: ComparableAir = {
    heightM: of(({ heightM }) => heightM),
    dryTemperatureK: of(({ heightM, temperatureK }) => (heightM >= dryFromM ? temperatureK : Number.NaN)),
    refractivity: of(() => Number.NaN),
    temperatureK: of(({ temperatureK }) => temperatureK),
    dryHeightM: onPressure ? of(({ heightM }) => heightM) : undefined,
    humid: false,
    impossibleValues,
  };
  // A sounding that ends in moist air says nothing of the vapour above it.
  const top = levels[downward[0]];
  const endsMoist = top && top.heightM < floorM && vapour[downward[0]] > NEARLY_DRY / 3;
  for (const [i, k] of downward.entries()) {
    const { heightM, humidity } = levels[k];
    if (air.dryHeightM) air.dryHeightM[k] = logPressureHeightM(column.dryPressureHPa[i]);
    if (heightM < dryFromM && (!anyHumidity || Number.isNaN(humidity))) continue;
    // At the occultation's own pressure, refractivity would only repeat the temperature.
    if (!onPressure) air.refractivity[k] = column.refractivity[i];
    if (heightM >= dryFromM || heightM <= blindM || endsMoist) continue;
    air.dryTemperatureK[k] = column.dryTemperatureK[i];
    air.humid = true;
  }
  return air;
}
