// Arithmetic on points and boxes in three dimensions.
import type { Vec3 } from '../options.js';

export const dot = (a: ArrayLike<number>, b: ArrayLike<number>): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a: Vec3): number => Math.hypot(a[0], a[1], a[2]);
export const scaledBy = (a: Vec3, factor: number): Vec3 => [a[0] * factor, a[1] * factor, a[2] * factor];
export const minus = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const normalised = (a: Vec3): Vec3 => scaledBy(a, 1 / (norm(a) || 1));
export const clamp = (x: number, low: number, high: number): number => Math.max(low, Math.min(high, x));

/** `a + factor * b`. */
export function plus(a: Vec3, b: Vec3, factor = 1): Vec3 {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The first `count` coordinates from `start` on, padded with zeros. */
export function vec3(numbers: ArrayLike<number>, start = 0, count = numbers.length - start): Vec3 {
  return [count > 0 ? numbers[start] : 0, count > 1 ? numbers[start + 1] : 0, count > 2 ? numbers[start + 2] : 0];
}

export const perAxis = (value: (axis: number) => number): Vec3 => [value(0), value(1), value(2)];
export const middleOf = ({ min, max }: Box): Vec3 => perAxis((c) => (min[c] + max[c]) / 2);
export const extentOf = ({ min, max }: Box): Vec3 => minus(max, min);

export function cornersOf({ min, max }: Box): Vec3[] {
  return Array.from({ length: 8 }, (_, corner) => perAxis((c) => ((corner >> c) & 1 ? max[c] : min[c])));
}

/** Two unit vectors across a unit normal: the x axis projected on the plane (or else y), and normal x that. */
export function planeAxes(normal: Vec3): [Vec3, Vec3] {
  const axis: Vec3 = Math.hypot(normal[1], normal[2]) < 1e-8 ? [0, 1, 0] : [1, 0, 0];
  const first = normalised(plus(axis, normal, -dot(axis, normal)));
  return [first, cross(normal, first)];
}

/** The direction of a line across a 2D mesh, from its normal: towards larger x, or else larger y. */
export function alongCut([x, y]: Vec3): Vec3 {
  return y > 0 || (y === 0 && x < 0) ? [y, -x, 0] : [-y, x, 0];
}

export interface Box {
  readonly min: Vec3;
  readonly max: Vec3;
}
