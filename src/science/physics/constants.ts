/** Refractivity coefficients of Smith and Weintraub (1953), named as in Gobiet (2005). */
export const K1_K_PER_HPA = 77.6;
export const K4_K2_PER_HPA = 3.73e5;

export const DRY_AIR_J_PER_KG_K = 287.05;
export const STANDARD_GRAVITY_M_S2 = 9.80665;
export const ZERO_CELSIUS_K = 273.15;
export const RADIANS_PER_DEGREE = Math.PI / 180;
