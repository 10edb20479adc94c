// External quality control (Gobiet 2005, section 5.2.2), applied as far as the reference can judge a profile.
import { DAY_MS, type TimeSpan } from "../../base/time.js";
import { dryAboveM } from "../physics/moist-air.js";
import { DRY_TEMPERATURE, QUANTITIES, REFRACTIVITY } from "../physics/quantities.js";
import type { Reason } from "./reasons.js";

/** The levels of the shipped grids from 5 to 35 km. Using them for every grid gives each profile one verdict. */
export const CONTROL_LEVELS_M: readonly number[] = Array.from({ length: 61 }, (_, i) => 5000 + 500 * i);

const TEMPERATURE_RANGE_M = [8000, 25_000];
/** The thesis's limits, which are for an analysis of the same hour. */
const [LIMIT_K, LIMIT_FRACTION] = [20, 0.1];
/** Poleward of this, the vortex and the moving tropopause take real air beyond those limits from a monthly mean. */
const WEATHER_FROM_DEG = 30;
const WEATHER_LIMIT_K = 50;

/** 25 % up to 15 km and 100 % at 35 km: a warm column raises the pressure more, the higher one goes. */
function weatherLimitFraction(levelM: number): number {
  return 0.25 + (0.75 * Math.max(0, levelM - 15_000)) / 20_000;
}

/** What a reference knows of the air at a profile. */
export interface ReferenceSkill {
  hasHumidity: boolean;
  /** Its steps follow the weather, and are not means over many days, or many days apart. */
  hasWeather: boolean;
}

export function skillOf(reference: {
  hasHumidity: boolean;
  steps: readonly { bounds?: TimeSpan }[];
  timeline: { stepMs: number };
}): ReferenceSkill {
  const { hasHumidity, steps, timeline } = reference;
  const hasWeather = steps.every(
    ({ bounds }) => (bounds ? bounds.endMs - bounds.startMs : timeline.stepMs) <= 2 * DAY_MS,
  );
  return { hasHumidity, hasWeather };
}

/**
 * Makes the test for rows on `levelsM`, which must include the control levels. It gives 0, 10, 20, 30, 40 or 50.
 * Vapour raises refractivity and lowers dry temperature, so in moist air a dry reference judges only the other sign.
 * A quantity that a profile lacks altogether is not tested.
 */
export function externalControl(
  levelsM: readonly number[],
  { hasHumidity, hasWeather }: ReferenceSkill = { hasHumidity: true, hasWeather: true },
): (measured: Float64Array, sample: Float64Array, latitudeDeg?: number) => number {
  const indices = CONTROL_LEVELS_M.map((levelM) => levelsM.indexOf(levelM));
  const [temperatures, refractivities] = [DRY_TEMPERATURE * levelsM.length, REFRACTIVITY * levelsM.length];
  const dryWidth = QUANTITIES.length * levelsM.length;
  return (measured, sample, latitudeDeg = 0) => {
    if (sample.every(Number.isNaN)) return 40;
    const moistBelowM = dryAboveM(latitudeDeg);
    const unseenWeather = !hasWeather && Math.abs(latitudeDeg) >= WEATHER_FROM_DEG;
    const limitK = unseenWeather ? WEATHER_LIMIT_K : LIMIT_K;
    const temperature = { given: false, compared: false, off: false };
    const refractivity = { given: false, compared: false, off: false };
    for (let i = 0; i < indices.length; i++) {
      const [levelM, t, n] = [CONTROL_LEVELS_M[i], temperatures + indices[i], refractivities + indices[i]];
      const isMoist = levelM < moistBelowM;
      const unseenVapour = isMoist && !hasHumidity;
      const limit = unseenWeather || (isMoist && !hasWeather) ? weatherLimitFraction(levelM) : LIMIT_FRACTION;
      const fraction = measured[n] / sample[n] - 1;
      refractivity.given ||= !Number.isNaN(measured[n]);
      refractivity.compared ||= !Number.isNaN(fraction);
      refractivity.off ||= fraction < -limit || (fraction > limit && !unseenVapour);
      temperature.given ||= !Number.isNaN(measured[t]);
      if (levelM < TEMPERATURE_RANGE_M[0] || levelM > TEMPERATURE_RANGE_M[1]) continue;
      const kelvin = measured[t] - sample[t];
      temperature.compared ||= !Number.isNaN(kelvin);
      temperature.off ||= kelvin > limitK || (kelvin < -limitK && !unseenVapour);
    }
    if (temperature.given !== temperature.compared || refractivity.given !== refractivity.compared) return 50;
    if (temperature.given || refractivity.given) return (temperature.off ? 10 : 0) + (refractivity.off ? 20 : 0);
    // Bending angles alone, say, have no test.
    const hasOnlyOthers = measured.findIndex((value) => !Number.isNaN(value)) >= dryWidth;
    return hasOnlyOthers ? 0 : 50;
  };
}

/** Why an external flag leaves a profile out, if it does. With the control off, only a missing reference does. */
export function externalReason(flag: number, enforced: boolean): Reason | undefined {
  return flag === 0 || (!enforced && flag !== 40) ? undefined : (`external_qc_${flag}` as Reason);
}
