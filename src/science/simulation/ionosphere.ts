// An analytic stand-in for the NeUoG model of Gobiet (2005, 4.3.1): Chapman E and F layers, with day and night, an
// equatorial anomaly about a tilted magnetic equator, and a level of solar activity. It has no small-scale structure.

import { HOUR_MS } from "../../base/time.js";
import { RADIANS_PER_DEGREE } from "../physics/constants.js";
import { seasonRad, upAt } from "./earth.js";
import type { Vector } from "./vector.js";

const MAGNETIC_POLE = { latitudeDeg: 79.5, longitudeDeg: -71.7 };
/** The F layer is densest this long after noon. */
const LAG_H = 2;
/** Peak densities at F10.7 = 140. They give the thesis's vertical content of about 20 TECU at 63° N and 60 at a crest. */
const F_NIGHT_M3 = 1.2e11;
const F_DAY_M3 = 6e11;
const CREST_M3 = 1.3e12;
const E_DAY_M3 = 1.5e11;
/** The sine of the crests' magnetic latitude. */
const CREST_SINE = Math.sin(15 * RADIANS_PER_DEGREE);
const F_PEAK_M = 300_000;
/** By day the F layer is lifted over the magnetic equator. */
const F_LIFT_M = 90_000;
const F_SCALE_M = 75_000;
const E_PEAK_M = 110_000;
const E_SCALE_M = 8000;
/** Beyond these, a layer has less than 10⁻⁷ of its peak density. */
export const IONOSPHERE_TOP_M = 3_000_000;
const E_TOP_M = 400_000;
const E_BOTTOM_M = 75_000;
const BOTTOM_M = 15_000;

/** The ionosphere at one instant, in the inertial frame. `evaluate` leaves its results in the public fields. */
export class Ionosphere {
  /** Electrons in a cubic metre. */
  density = 0.5;
  /** Its rate of change with height. */
  perHeight = 0.5;
  /** Its rates of change with the three components of the direction from the Earth's centre. */
  readonly perDirection = new Float64Array(3);

  private readonly pole: Vector;
  private readonly sun: Vector;
  private readonly afternoon: Vector;
  private readonly fStrength: number;
  private readonly eStrength: number;

  constructor(f107: number, timeMs: number) {
    const declinationDeg = Math.asin(0.3978 * Math.sin(seasonRad(timeMs))) / RADIANS_PER_DEGREE;
    const noonDeg = 180 - 15 * ((timeMs / HOUR_MS) % 24);
    this.pole = upAt(MAGNETIC_POLE, timeMs);
    this.sun = upAt({ latitudeDeg: declinationDeg, longitudeDeg: noonDeg }, timeMs);
    this.afternoon = upAt({ latitudeDeg: declinationDeg, longitudeDeg: noonDeg + 15 * LAG_H }, timeMs);
    this.fStrength = (f107 - 25) / 115;
    this.eStrength = E_DAY_M3 * Math.sqrt((f107 + 40) / 180);
  }

  /** At a height above the ellipsoid, in the direction of the unit vector (x, y, z). */
  evaluate(heightM: number, x: number, y: number, z: number): void {
    const { pole, sun, afternoon, perDirection } = this;
    if (heightM < BOTTOM_M) {
      this.density = this.perHeight = perDirection[0] = perDirection[1] = perDirection[2] = 0;
      return;
    }
    const magnetic = x * pole[0] + y * pole[1] + z * pole[2];
    const late = x * afternoon[0] + y * afternoon[1] + z * afternoon[2];
    const lateRoot = 1 / Math.sqrt(late * late + 0.08);
    const day = 0.5 + 0.5 * late * lateRoot;
    const dayPerLate = 0.04 * lateRoot * lateRoot * lateRoot;

    // With w = (m / crest)², (0.2 + w) exp(1 − w) peaks at the crests and has a trough between them.
    const w = (0.8 * magnetic * magnetic) / (CREST_SINE * CREST_SINE);
    const wPerMagnetic = (1.6 * magnetic) / (CREST_SINE * CREST_SINE);
    const near = Math.exp(-w);
    const crest = CREST_M3 * (0.2 + w) * near * Math.exp(0.8);
    const crestPerW = CREST_M3 * (0.8 - w) * near * Math.exp(0.8);
    const peak = F_NIGHT_M3 + day * (F_DAY_M3 + crest);

    const f = (heightM - F_PEAK_M - F_LIFT_M * day * near) / F_SCALE_M;
    const fBelow = Math.exp(-f);
    const fShape = this.fStrength * Math.exp(0.5 * (1 - f - fBelow));
    const fPerHeight = (peak * fShape * 0.5 * (fBelow - 1)) / F_SCALE_M;
    const perLate = (fShape * (F_DAY_M3 + crest) - fPerHeight * F_LIFT_M * near) * dayPerLate;
    const perMagnetic = day * (fShape * crestPerW + fPerHeight * F_LIFT_M * near) * wPerMagnetic;
    this.density = peak * fShape;
    this.perHeight = fPerHeight;

    let perSun = 0;
    if (heightM > E_BOTTOM_M && heightM < E_TOP_M) {
      const high = x * sun[0] + y * sun[1] + z * sun[2];
      const root = 1 / Math.sqrt(high * high + 0.04);
      const e = (heightM - E_PEAK_M) / E_SCALE_M;
      const eBelow = Math.exp(-e);
      const eShape = this.eStrength * Math.exp(0.5 * (1 - e - eBelow));
      const density = eShape * (0.51 + 0.49 * high * root);
      this.density += density;
      this.perHeight += (density * 0.5 * (eBelow - 1)) / E_SCALE_M;
      perSun = eShape * 0.49 * 0.04 * root * root * root;
    }
    for (let i = 0; i < 3; i++) perDirection[i] = perMagnetic * pole[i] + perLate * afternoon[i] + perSun * sun[i];
  }

  /** Vertical total electron content, in TEC units of 10¹⁶ m⁻². */
  verticalContent([x, y, z]: Vector): number {
    let content = 0;
    for (let heightM = 0; heightM < IONOSPHERE_TOP_M; heightM += 4000) {
      this.evaluate(heightM, x, y, z);
      content += this.density * 4000;
    }
    return content / 1e16;
  }
}
