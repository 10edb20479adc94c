import { altitudeFromGeopotentialHeight, type Gravity } from "../physics/gravity.js";
import { isPossibleHumidity, isPossibleTemperature, MoistColumn } from "../physics/moist-air.js";
import { DRY_PRESSURE, DRY_TEMPERATURE, REFRACTIVITY } from "../physics/quantities.js";
import { exponential, logRatio } from "../physics/series.js";

/** A row of model columns, one after the other, each from the top level down. NaN marks what is missing. */
export interface ModelRow {
  temperatureK: Float64Array;
  geopotentialHeightM: Float64Array;
  humidity?: Float64Array;
  /** Only on model levels, whose pressure differs from column to column. */
  pressureHPa?: Float64Array;
}

/** Takes a model column to what an occultation would retrieve on the product's levels. One instance serves many. */
export class ColumnConverter {
  /** The last column given to `addTo` reached the levels from `first` to before `end`. */
  first = 0;
  end = 0;
  impossibleValues = 0;

  private readonly pressuresHPa: Float64Array;
  private readonly levelsM: Float64Array;
  private readonly air: MoistColumn;
  private readonly altitudeM: Float64Array;
  private count = 0;

  constructor(pressuresHPa: readonly number[], levelsM: readonly number[]) {
    this.pressuresHPa = Float64Array.from(pressuresHPa);
    this.levelsM = Float64Array.from(levelsM);
    this.air = new MoistColumn(pressuresHPa.length);
    this.altitudeM = new Float64Array(pressuresHPa.length);
  }

  /** Takes in a column. Returns false if its heights do not fall as its pressure rises, which no atmosphere does. */
  load(row: ModelRow, column: number, gravity: Gravity): boolean {
    const { altitudeM } = this;
    const count = this.gather(row, column * this.pressuresHPa.length, gravity);
    for (let k = 1; k < count; k++) {
      if (altitudeM[k] >= altitudeM[k - 1]) return false;
    }
    this.air.deriveDry(count);
    this.count = count;
    return true;
  }

  /** Copies the levels that have every variable, and returns how many there are. */
  private gather(row: ModelRow, offset: number, gravity: Gravity): number {
    const { temperatureK, geopotentialHeightM, humidity, pressureHPa } = row;
    const { pressuresHPa, air, altitudeM } = this;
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
      if (isPossibleTemperature(t) && isPossibleHumidity(q) && z > -3000 && z < 200_000) {
        air.pressureHPa[count] = pressureHPa ? pressureHPa[offset + k] : pressuresHPa[k];
        air.temperatureK[count] = t;
        air.humidity[count] = q;
        altitudeM[count++] = altitudeFromGeopotentialHeight(gravity, z);
      } else if (!Number.isNaN(t + z + q)) this.impossibleValues++;
    }
    return count;
  }

  /** Adds the loaded column to `sums`, which hold each of `QUANTITIES` on every level from `offset` on. */
  addTo(sums: Float64Array, offset: number): void {
    const { levelsM, altitudeM, count } = this;
    const { dryTemperatureK, refractivity, dryPressureHPa } = this.air;
    const levels = levelsM.length;
    const tOffset = offset + DRY_TEMPERATURE * levels;
    const nOffset = offset + REFRACTIVITY * levels;
    const pOffset = offset + DRY_PRESSURE * levels;
    let m = 0;
    while (count > 0 && m < levels && levelsM[m] < altitudeM[count - 1]) m++;
    this.first = m;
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
        sums[tOffset + m] += dryTemperatureK[k] + tSlope * (reachedM - altitudeM[k]);
        sums[nOffset + m] += n;
        sums[pOffset + m] += p;
      }
    }
    this.end = m;
  }
}
