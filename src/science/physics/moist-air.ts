import { K1_K_PER_HPA, K4_K2_PER_HPA, RADIANS_PER_DEGREE } from "./constants.js";

/** Wide enough for a model that reaches the thermosphere. */
export function isPossibleTemperature(temperatureK: number): boolean {
  return temperatureK > 80 && temperatureK < 2000;
}

/** Packing and spectral transforms leave slightly negative humidities. They are kept, as clipping would add a bias. */
export function isPossibleHumidity(humidity: number): boolean {
  return humidity > -0.001 && humidity < 0.1;
}

/** Tv / T, for specific humidity in kg/kg. */
export function virtualFactor(humidity: number): number {
  return 1 + 0.608 * humidity;
}

/**
 * Above this altitude water vapour changes dry temperature by less than 0.1 K on average. It follows latitude alone: a
 * limit taken from each profile's own temperature would pick out the cold ones, and so make a bias.
 */
export function dryAboveM(latitudeDeg: number): number {
  return 10_000 + 5000 * Math.cos(latitudeDeg * RADIANS_PER_DEGREE) ** 2;
}

/** A column of moist air, top level first, and room for what an occultation would retrieve in it. */
export class MoistColumn {
  readonly pressureHPa: Float64Array;
  readonly temperatureK: Float64Array;
  /** Specific humidity, kg/kg. */
  readonly humidity: Float64Array;
  readonly refractivity: Float64Array;
  readonly dryPressureHPa: Float64Array;
  readonly dryTemperatureK: Float64Array;

  constructor(capacity: number) {
    this.pressureHPa = new Float64Array(capacity);
    this.temperatureK = new Float64Array(capacity);
    this.humidity = new Float64Array(capacity);
    this.refractivity = new Float64Array(capacity);
    this.dryPressureHPa = new Float64Array(capacity);
    this.dryTemperatureK = new Float64Array(capacity);
  }

  /**
   * Fills in the dry quantities of the first `count` levels. A dry retrieval takes all refractivity for density, so
   * each layer weighs more than it really does by (Tv/T)(N/N_dry). That factor is integrated down by trapezoids.
   */
  deriveDry(count: number): void {
    const { pressureHPa, temperatureK, humidity, refractivity, dryPressureHPa, dryTemperatureK } = this;
    let dryPressure = pressureHPa[0];
    let pressureAbove = pressureHPa[0];
    let factorAbove = 0;
    for (let k = 0; k < count; k++) {
      const p = pressureHPa[k];
      const t = temperatureK[k];
      const q = humidity[k];
      // N / N_dry = 1 + k4·e / (k1·p·T), where the vapour pressure e is q·p / (0.622 + 0.378 q).
      const wetness = 1 + ((K4_K2_PER_HPA / K1_K_PER_HPA) * q) / ((0.622 + 0.378 * q) * t);
      const factor = virtualFactor(q) * wetness;
      dryPressure += 0.5 * (factor + factorAbove) * (p - pressureAbove);
      pressureAbove = p;
      factorAbove = factor;
      const n = (K1_K_PER_HPA * p * wetness) / t;
      refractivity[k] = n;
      dryPressureHPa[k] = dryPressure;
      dryTemperatureK[k] = (K1_K_PER_HPA * dryPressure) / n;
    }
  }
}
