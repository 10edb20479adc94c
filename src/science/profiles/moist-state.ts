import { isPossibleHumidity, isPossibleTemperature, MoistColumn } from "../physics/moist-air.js";
import { ascendingOrder, cleanProfile, type Details, type Occultation, type Profile } from "./profile.js";

/** The physical state of the air on some levels, with NaN for what is missing. */
export interface MoistState {
  temperatureK: ArrayLike<number>;
  /** Specific humidity, kg/kg. */
  humidity: ArrayLike<number>;
  pressureHPa: ArrayLike<number>;
  /** As measured. It is kept in preference to the refractivity of the state, which owes something to a model. */
  refractivity?: ArrayLike<number>;
}

export function specificHumidity(vapourPressure: number, pressure: number): number {
  return (0.622 * vapourPressure) / (pressure - 0.378 * vapourPressure);
}

export function extrasOf({ temperatureK, humidity, pressureHPa }: Partial<MoistState>): Details["extras"] {
  return { temperature_K: temperatureK, specific_humidity: humidity, pressure_hPa: pressureHPa };
}

/**
 * The profile that a dry retrieval would give in this air. The air is dry above the top of the humidity, but a state
 * with no humidity at all yields no dry quantity.
 */
export function profileFromMoistState(
  source: Occultation & Details,
  altitudeM: Float32Array | Float64Array,
  state: MoistState,
  everything: boolean,
): Profile {
  const downward = ascendingOrder(altitudeM).reverse();
  const humidTop = downward.findIndex((k) => !Number.isNaN(state.humidity[k]));
  const column = new MoistColumn(downward.length);
  // The levels that hold anything, and the place of each in the column, or −1.
  const levels: number[] = [];
  const places: number[] = [];
  let [count, impossible] = [0, 0];
  for (const [i, k] of downward.entries()) {
    const t = state.temperatureK[k];
    const q = i < humidTop ? 0 : state.humidity[k];
    const p = state.pressureHPa[k];
    const whole = isPossibleTemperature(t) && isPossibleHumidity(q) && p > 0 && p < 1200;
    if (whole) {
      column.pressureHPa[count] = p;
      column.temperatureK[count] = t;
      column.humidity[count] = q;
    } else if (!Number.isNaN(t + q + p)) impossible++;
    if (whole || !Number.isNaN(state.refractivity?.[k] ?? Number.NaN) || (everything && !Number.isNaN(t))) {
      levels.push(k);
      places.push(whole ? count++ : -1);
    }
  }
  column.deriveDry(count);
  const given = (values: ArrayLike<number>): number[] => levels.map((k) => values[k]);
  const derived = (values: Float64Array): number[] => places.map((place) => (place < 0 ? Number.NaN : values[place]));
  const measured = state.refractivity && given(state.refractivity);
  const extras = Object.entries(everything ? { ...extrasOf(state), ...source.extras } : {}).map(([name, values]) => [
    name,
    values && given(values),
  ]);
  const profile = cleanProfile({ ...source, extras: Object.fromEntries(extras) }, given(altitudeM), [
    derived(column.dryTemperatureK),
    measured?.some(Number.isFinite) ? measured : derived(column.refractivity),
    derived(column.dryPressureHPa),
  ]);
  profile.impossibleValues += impossible;
  return profile;
}
