/** Rigid motions x -> Mx + t, each as the rows of [M | t], and the few operations on points that they need. */
import type { Mesh } from '../mesh/mesh.js';

export type WorldPoint = readonly number[];

export const pointOf = ({ coordinates, worldDimension: n }: Mesh, vertex: number): number[] => [
  ...coordinates.subarray(vertex * n, (vertex + 1) * n),
];
export const minus = (a: WorldPoint, b: WorldPoint): number[] => a.map((x, k) => x - b[k]);
export const dot = (a: WorldPoint, b: WorldPoint): number => a.reduce((sum, x, k) => sum + x * b[k], 0);
export const distance = (a: WorldPoint, b: WorldPoint): number => Math.hypot(...minus(a, b));

export function transform(matrix: Float64Array, point: WorldPoint): number[] {
  const width = point.length + 1;
  return point.map((_, i) => point.reduce((x, y, k) => x + matrix[i * width + k] * y, matrix[i * width + width - 1]));
}

/** The rows of M. */
export const linearPart = (matrix: Float64Array, n: number): number[][] =>
  Array.from({ length: n }, (_, i) => [...matrix.subarray(i * (n + 1), i * (n + 1) + n)]);

/** The motion with these rows of M that takes `from` to `to`. */
const motion = (rows: readonly WorldPoint[], from: WorldPoint, to: WorldPoint): Float64Array =>
  Float64Array.from(rows.flatMap((row, i) => [...row, to[i] - dot(row, from)]));

export function shift(from: WorldPoint, to: WorldPoint): Float64Array {
  const identity = from.map((_, i) => from.map((_x, k) => Number(k === i)));
  return motion(identity, from, to);
}

export function inverse(matrix: Float64Array, n: number): Float64Array {
  const rows = linearPart(matrix, n);
  const origin = rows.map(() => 0);
  const columns = rows.map((_, k) => rows.map((row) => row[k]));
  return motion(columns, transform(matrix, origin), origin);
}

/** The unit vector that completes one fewer than a space has to a right-handed basis. */
function lastAxis(basis: readonly WorldPoint[]): number[] {
  const [a, b] = basis;
  if (basis.length < 2) return a ? [-a[1], a[0]] : [1];
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function mirrors(matrix: Float64Array, n: number): boolean {
  const rows = linearPart(matrix, n);
  return dot(lastAxis(rows.slice(0, -1)), rows[n - 1]) < 0;
}

/** What is left of a vector without its parts along orthonormal axes. */
const rejection = (vector: WorldPoint, basis: readonly WorldPoint[]): WorldPoint =>
  basis.reduce((rest, axis) => {
    const along = dot(rest, axis);
    return rest.map((x, k) => x - along * axis[k]);
  }, vector);

/** An orthonormal basis, with one more axis towards the vector. */
export function extended(basis: readonly WorldPoint[], vector: WorldPoint): WorldPoint[] {
  const rest = rejection(vector, basis);
  const length = Math.hypot(...rest);
  return [...basis, rest.map((x) => x / length)];
}

/**
 * The motion that takes the points `from` to the points `to`, if any does: the caller checks. Points on a flat wall
 * leave open whether it mirrors. `across`, a direction and its image, settles that; without it, it does not.
 */
export function fitMotion(
  from: readonly WorldPoint[],
  to: readonly WorldPoint[],
  across?: readonly [WorldPoint, WorldPoint],
) {
  const n = from[0].length;
  const spans = from.map((point, i) => [minus(point, from[0]), minus(to[i], to[0])]);
  // Gram-Schmidt, with the longest remainder first, makes orthonormal axes a_k of the differences between the points,
  // and b_k of those between their images. Then M is the sum of b_k a_k^T.
  let bases: WorldPoint[][] = [[], []];
  for (const vectors of across ? [spans, [across]] : [spans]) {
    const least = 1e-4 * vectors.reduce((most, [vector]) => Math.max(most, Math.hypot(...vector)), 0);
    while (bases[0].length < n) {
      const lengths = vectors.map(([vector]) => Math.hypot(...rejection(vector, bases[0])));
      const best = lengths.reduce((longest, length, i) => (length > lengths[longest] ? i : longest), 0);
      if (!(lengths[best] > least)) break;
      bases = bases.map((basis, end) => extended(basis, vectors[best][end]));
    }
  }
  if (bases[0].length < n - 1) return undefined;
  const [old, turned] = bases.map((basis) => (basis.length < n ? [...basis, lastAxis(basis)] : basis));
  const rows = old.map((_, i) => old.map((_axis, k) => old.reduce((sum, axis, a) => sum + turned[a][i] * axis[k], 0)));
  return motion(rows, from[0], to[0]);
}
