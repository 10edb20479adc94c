// The refractive index around one occultation, at one frequency. It stands still in the inertial frame meanwhile.

import { EQUATORIAL_RADIUS_M, STRETCH } from "../physics/earth.js";
import { AIR_TOP_M, type Air, SplinePoint } from "./air.js";
import { IONOSPHERE_TOP_M, type Ionosphere } from "./ionosphere.js";
import type { Vector } from "./vector.js";

/** n² = 1 − 80.616 Ne / f². The Earth's magnetic field, which adds a term in f⁻³, is left out. */
const PLASMA_M3_S2 = 80.616;
const OBLATENESS = STRETCH * STRETCH - 1;
/** The columns to either side stand this far from the event. */
export const SIDE_M = 300_000;
/** Far along the ray, the air is as it would be at this distance: three columns cannot say more. */
const REACH_M = 600_000;
const SIDE_EASED_M = SIDE_M / Math.sqrt(1 + (SIDE_M / REACH_M) ** 2);

export interface Scene {
  air: Air;
  /** Columns `SIDE_M` behind and ahead, along `forward`. Without them the air is the same all round. */
  sides?: [Air, Air];
  /** A level unit vector at the event's place. */
  forward: Vector;
  /** The geoid's height at the event's place. */
  undulationM: number;
  ionosphere?: Ionosphere;
}

/** `evaluate` leaves its results in the public fields, as it is called a million times for one occultation. */
export class Medium {
  /** n² − 1 */
  excess = 0.5;
  /** Half the gradient of n², which is a ray's acceleration. */
  readonly force = new Float64Array(3);
  /** Above sea level. */
  altitudeM = 0.5;
  /** Above this altitude there is nothing. */
  readonly topM: number;
  readonly groundM: number;

  private readonly point = new SplinePoint();
  private readonly tilt?: Float64Array;
  private readonly bow?: Float64Array;
  private readonly perElectron: number;

  constructor(
    private readonly scene: Scene,
    frequencyHz: number,
  ) {
    this.topM = scene.ionosphere ? IONOSPHERE_TOP_M : AIR_TOP_M;
    this.groundM = scene.air.groundM;
    this.perElectron = -PLASMA_M3_S2 / frequencyHz ** 2;
    if (!scene.sides) return;
    const [behind, ahead] = scene.sides.map((side) => side.logRefractivity);
    this.tilt = ahead.map((value, k) => (value - behind[k]) / 2);
    this.bow = ahead.map((value, k) => (value + behind[k]) / 2 - scene.air.logRefractivity[k]);
  }

  evaluate(x: number, y: number, z: number): void {
    const { scene, point, force, tilt, bow } = this;
    const radius = Math.sqrt(x * x + y * y + z * z);
    const inverse = 1 / radius;
    const ux = x * inverse;
    const uy = y * inverse;
    const uz = z * inverse;
    // Height along the radius, not the normal. The two differ by 17 cm at most at 30 km.
    const flattening = 1 / (1 + OBLATENESS * uz * uz);
    const surfaceM = EQUATORIAL_RADIUS_M * Math.sqrt(flattening);
    const heightM = radius - surfaceM;
    this.altitudeM = heightM - scene.undulationM;

    // n² − 1 as a function of height and direction, and its rates of change with both.
    let excess = 0;
    let perHeight = 0;
    let perX = 0;
    let perY = 0;
    let perZ = 0;
    if (this.altitudeM < AIR_TOP_M) {
      point.moveTo(this.altitudeM);
      let log = point.value(scene.air.logRefractivity);
      let logPerHeight = point.slope(scene.air.logRefractivity);
      let logPerForward = 0;
      if (tilt && bow) {
        const { forward } = scene;
        const distanceM = EQUATORIAL_RADIUS_M * (ux * forward[0] + uy * forward[1] + uz * forward[2]);
        const ease = 1 / Math.sqrt(1 + (distanceM / REACH_M) ** 2);
        const s = (distanceM * ease) / SIDE_EASED_M;
        const linear = point.value(tilt);
        const square = point.value(bow);
        log += s * (linear + s * square);
        logPerHeight += s * (point.slope(tilt) + s * point.slope(bow));
        logPerForward = ((linear + 2 * s * square) * ease * ease * ease * EQUATORIAL_RADIUS_M) / SIDE_EASED_M;
      }
      const above1 = 1e-6 * Math.exp(log);
      const perLog = 2 * above1 * (1 + above1);
      excess = above1 * (2 + above1);
      perHeight = perLog * logPerHeight;
      perX = perLog * logPerForward * scene.forward[0];
      perY = perLog * logPerForward * scene.forward[1];
      perZ = perLog * logPerForward * scene.forward[2];
    }
    const { ionosphere } = scene;
    if (ionosphere) {
      ionosphere.evaluate(heightM, ux, uy, uz);
      excess += this.perElectron * ionosphere.density;
      perHeight += this.perElectron * ionosphere.perHeight;
      perX += this.perElectron * ionosphere.perDirection[0];
      perY += this.perElectron * ionosphere.perDirection[1];
      perZ += this.perElectron * ionosphere.perDirection[2];
    }
    perZ += perHeight * surfaceM * flattening * OBLATENESS * uz;
    const radial = perHeight - (perX * ux + perY * uy + perZ * uz) * inverse;
    this.excess = excess;
    force[0] = 0.5 * (radial * ux + perX * inverse);
    force[1] = 0.5 * (radial * uy + perY * inverse);
    force[2] = 0.5 * (radial * uz + perZ * inverse);
  }
}
