// The steps of the chain that need a model at the event: its background, the external flags, and moist air.
import { CONTROL_LEVELS_M, externalControl, type ReferenceSkill } from "../climatology/quality-control.js";
import { valueAtLevel } from "../physics/interpolation.js";
import { QUANTITIES } from "../physics/quantities.js";
import { cleanProfile, type Profile } from "../profiles/profile.js";
import type { Observation } from "./bending/observe.js";
import { type ModelColumn, withMoistAir } from "./moist.js";
import { invert, type RetrievalSettings } from "./retrieve.js";
import type { MoistMethod } from "./schemes.js";

/** Every 200 m where the air is moist, and every 500 m up to the top of any model. */
export const MODEL_LEVELS_M = Array.from({ length: 801 }, (_, k) => 100 * k).filter(
  (levelM) => levelM % 500 === 0 || (levelM % 200 === 0 && levelM <= 16_000),
);

export interface Paired {
  observation: Observation;
  /** On `MODEL_LEVELS_M`. */
  column: ModelColumn & { dryTemperatureK: Float32Array };
}

function onControlLevels(altitudeM: Float32Array, values: Float32Array[]): Float64Array {
  return Float64Array.from(
    QUANTITIES.flatMap(({ logarithmic }, index) =>
      CONTROL_LEVELS_M.map((levelM) => valueAtLevel(altitudeM, values[index], levelM, logarithmic)),
    ),
  );
}

/** Only `igam-ecmwf` takes its background from the model. The others' dry profiles owe nothing to it. */
export function invertAgainstReference(
  pairs: Paired[],
  settings: RetrievalSettings,
  moist: MoistMethod,
  skill: ReferenceSkill,
): Profile[] {
  const control = externalControl(CONTROL_LEVELS_M, skill);
  return pairs.map(({ observation, column }) => {
    const dry = invert(observation, { ...settings, background: settings.scheme === "igam-ecmwf" ? column : undefined });
    // An event that gave no profile has its reason already.
    if (dry.altitudeM.length === 0) return dry;
    const model = onControlLevels(column.altitudeM, [
      column.dryTemperatureK,
      column.refractivity,
      column.dryPressureHPa,
    ]);
    const qualityFlag = dry.qualityFlag + control(onControlLevels(dry.altitudeM, dry.values), model, dry.latitudeDeg);
    return cleanProfile({ ...withMoistAir(dry, column, moist), qualityFlag }, dry.altitudeM, dry.values);
  });
}
