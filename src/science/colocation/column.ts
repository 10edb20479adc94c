import { type AirColumn, fillExtraChannels } from "../grid/extra-channels.js";
import { hasExtras, type Layout } from "../grid/layout.js";
import { altitudeFromGeopotentialHeight, type Gravity, gravityAt } from "../physics/gravity.js";
import { isPossibleHumidity, isPossibleTemperature, MoistColumn } from "../physics/moist-air.js";
import { DRY_PRESSURE, DRY_TEMPERATURE, REFRACTIVITY } from "../physics/quantities.js";
import { exponential, logRatio } from "../physics/series.js";
import { fillLayers, modelWidth } from "./model-bending.js";
import { describeLevels } from "./model-levels.js";

/** A row of model columns, one after the other, each from the top level down. NaN marks what is missing. */
export interface ModelRow {
  temperatureK: Float64Array;
  geopotentialHeightM: Float64Array;
  humidity?: Float64Array;
  /** Only on model levels, whose pressure differs from column to column. */
  pressureHPa?: Float64Array;
}

/** Takes a model column to what an occultation would retrieve there, in float64. One instance serves many columns. */
export class ColumnConverter {
  /** The last column converted, as a model's row of the layout, with NaN for what it does not reach. */
  readonly values: Float64Array;
  /** How many of its levels had an impossible value. */
  impossibleValues = 0;
  readonly levelCount: number;

  private readonly pressuresHPa: Float64Array;
  private readonly levelsM: Float64Array;
  private readonly air: MoistColumn;
  private readonly altitudeM: Float64Array;
  /** Of each level that was gathered, its index in the model. */
  private readonly places: Int32Array;
  private count = 0;
  private latitudeDeg = 0;
  private gravity: Gravity = gravityAt(0);
  /** The top levels of the column for which the model gives no humidity. */
  private dryCount = 0;

  constructor(
    pressuresHPa: readonly number[],
    private readonly layout: Layout,
  ) {
    this.levelCount = pressuresHPa.length;
    this.values = new Float64Array(modelWidth(layout));
    this.pressuresHPa = Float64Array.from(pressuresHPa);
    this.levelsM = Float64Array.from(layout.levelsM);
    this.air = new MoistColumn(pressuresHPa.length);
    this.altitudeM = new Float64Array(pressuresHPa.length);
    this.places = new Int32Array(pressuresHPa.length);
  }

  /**
   * Returns false if the column's heights do not fall as its pressure rises, which no atmosphere does.
   * `modelLevels` takes the numbers of `modelLevelsOf`.
   */
  convert(row: ModelRow, column: number, latitudeDeg: number, modelLevels?: Float64Array): boolean {
    if (latitudeDeg !== this.latitudeDeg) [this.latitudeDeg, this.gravity] = [latitudeDeg, gravityAt(latitudeDeg)];
    const { altitudeM } = this;
    this.count = this.gather(row, column * this.pressuresHPa.length);
    for (let k = 1; k < this.count; k++) {
      if (altitudeM[k] >= altitudeM[k - 1]) return false;
    }
    this.air.deriveDry(this.count);
    if (modelLevels) describeLevels(modelLevels, this.count, this.places, altitudeM, this.air.refractivity);
    this.values.fill(Number.NaN);
    this.fillDry();
    if (hasExtras(this.layout)) this.fillExtras();
    return true;
  }

  /** Copies the levels that have every variable, and returns how many there are. */
  private gather({ temperatureK, geopotentialHeightM, humidity, pressureHPa }: ModelRow, offset: number): number {
    const { pressuresHPa, air, altitudeM, gravity } = this;
    this.impossibleValues = 0;
    this.dryCount = 0;
    // The air is dry above the top level of the humidity field. A column with no humidity at all is missing.
    let dryLevels = humidity ? 0 : pressuresHPa.length;
    if (humidity) {
      while (dryLevels < pressuresHPa.length && Number.isNaN(humidity[offset + dryLevels])) dryLevels++;
      if (dryLevels === pressuresHPa.length) return 0;
    }
    let count = 0;
    for (let k = 0; k < pressuresHPa.length; k++) {
      const t = temperatureK[offset + k];
      const z = geopotentialHeightM[offset + k];
      const q = humidity && k >= dryLevels ? humidity[offset + k] : 0;
      const p = pressureHPa ? pressureHPa[offset + k] : pressuresHPa[k];
      if (isPossibleTemperature(t) && isPossibleHumidity(q) && z > -3000 && z < 200_000 && p > 0) {
        air.pressureHPa[count] = p;
        air.temperatureK[count] = t;
        air.humidity[count] = q;
        this.places[count] = k;
        altitudeM[count++] = altitudeFromGeopotentialHeight(gravity, z);
        if (k < dryLevels) this.dryCount = count;
      } else if (!Number.isNaN(t + z + q + p)) this.impossibleValues++;
    }
    return count;
  }

  private fillDry(): void {
    const { levelsM, altitudeM, count, values } = this;
    const { dryTemperatureK, refractivity, dryPressureHPa } = this.air;
    const levels = levelsM.length;
    let m = 0;
    while (count > 0 && m < levels && levelsM[m] < altitudeM[count - 1]) m++;
    for (let k = count - 1; k > 0 && m < levels; k--) {
      const top = altitudeM[k - 1];
      if (levelsM[m] > top) continue;
      const perMetre = 1 / (top - altitudeM[k]);
      const tSlope = (dryTemperatureK[k - 1] - dryTemperatureK[k]) * perMetre;
      const nSlope = logRatio(refractivity[k - 1], refractivity[k]) * perMetre;
      const pSlope = logRatio(dryPressureHPa[k - 1], dryPressureHPa[k]) * perMetre;
      // Equal steps in height are equal factors in an exponential, so most levels need no exp of their own.
      let reachedM = altitudeM[k];
      let n = refractivity[k];
      let p = dryPressureHPa[k];
      let stepM = 0;
      let nFactor = 1;
      let pFactor = 1;
      for (; m < levels && levelsM[m] <= top; m++) {
        if (levelsM[m] - reachedM !== stepM) {
          stepM = levelsM[m] - reachedM;
          nFactor = exponential(nSlope * stepM);
          pFactor = exponential(pSlope * stepM);
        }
        reachedM = levelsM[m];
        n *= nFactor;
        p *= pFactor;
        values[DRY_TEMPERATURE * levels + m] = dryTemperatureK[k] + tSlope * (reachedM - altitudeM[k]);
        values[REFRACTIVITY * levels + m] = n;
        values[DRY_PRESSURE * levels + m] = p;
      }
    }
  }

  private fillExtras(): void {
    const { air, count, latitudeDeg } = this;
    // The next column overwrites these arrays, so they can be turned in place.
    const upwards = (values: Float64Array): Float64Array => values.subarray(0, count).reverse();
    const altitudeM = upwards(this.altitudeM);
    const refractivity = upwards(air.refractivity);
    const columns: AirColumn["columns"] = {
      dry_temperature: upwards(air.dryTemperatureK),
      refractivity,
      dry_pressure: upwards(air.dryPressureHPa),
      temperature: upwards(air.temperatureK),
      // Air that is only taken to be dry has no humidity to compare with.
      specific_humidity: upwards(air.humidity.fill(Number.NaN, 0, this.dryCount)),
      pressure: upwards(air.pressureHPa),
    };
    fillExtraChannels(this.values, this.layout, { latitudeDeg, altitudeM, columns, maxGapM: Number.POSITIVE_INFINITY });
    fillLayers(this.values, this.layout, altitudeM, refractivity, latitudeDeg);
  }
}
