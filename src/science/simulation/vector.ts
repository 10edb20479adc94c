export type Vector = [number, number, number];

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const length = (a: Vector): number => Math.sqrt(dot(a, a));
export const scaled = (a: Vector, scale: number): Vector => [scale * a[0], scale * a[1], scale * a[2]];
export const unit = (a: Vector): Vector => scaled(a, 1 / length(a));
export const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

/** a + scale · b */
export const along = (a: Vector, scale: number, b: Vector): Vector => [
  a[0] + scale * b[0],
  a[1] + scale * b[1],
  a[2] + scale * b[2],
];

export const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** The part of `a` that is perpendicular to `axis`. */
export const across = (a: Vector, axis: Vector): Vector => along(a, -dot(a, axis) / dot(axis, axis), axis);
