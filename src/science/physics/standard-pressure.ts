import { DRY_AIR_J_PER_KG_K, STANDARD_GRAVITY_M_S2 } from "./constants.js";

/** The U.S. Standard Atmosphere of 1976: each layer's base as geopotential height in metres, and its lapse in K/m. */
const LAYERS = [
  [0, -0.0065],
  [11_000, 0],
  [20_000, 0.001],
  [32_000, 0.0028],
  [47_000, 0],
  [51_000, -0.0028],
  [71_000, -0.002],
];
const METRES_PER_KELVIN = DRY_AIR_J_PER_KG_K / STANDARD_GRAVITY_M_S2;
const EARTH_RADIUS_M = 6_356_766;

/**
 * The altitude of a pressure in the standard atmosphere, for labelling axes. Real air departs from it by a kilometre
 * or two. In a layer of lapse L, T = T₀ (p/p₀)^(−L R/g); in an isothermal one, Z − Z₀ = (R T/g) ln(p₀/p).
 */
export function standardAltitudeM(pressureHPa: number): number {
  let [baseHPa, baseK, heightM] = [1013.25, 288.15, 0];
  for (const [i, [baseM, lapse]] of LAYERS.entries()) {
    const fall = METRES_PER_KELVIN * Math.log(baseHPa / pressureHPa);
    heightM = baseM + baseK * (lapse ? Math.expm1(lapse * fall) / lapse : fall);
    const depthM = (LAYERS[i + 1]?.[0] ?? Number.POSITIVE_INFINITY) - baseM;
    if (heightM - baseM <= depthM) break;
    baseHPa *= Math.exp(-(lapse ? Math.log1p((lapse * depthM) / baseK) / lapse : depthM / baseK) / METRES_PER_KELVIN);
    baseK += lapse * depthM;
  }
  return (EARTH_RADIUS_M * heightM) / (EARTH_RADIUS_M - heightM);
}
