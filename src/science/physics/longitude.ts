/** An angle as −180° ≤ x < 180°. One that is there already is returned unrounded, so it stays on its side of an edge. */
export function wrapDegrees(degrees: number): number {
  return degrees >= -180 && degrees < 180 ? degrees : degrees - 360 * Math.floor((degrees + 180) / 360);
}
