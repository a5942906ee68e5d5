/**
 * Shards: the simplices into which an item is cut, so that a rule on each of them sees all of its data. The integral
 * over the item is the sum over the shards of their share times the rule carried to them. Shards exist for quadrature
 * only, and need not fit those of the next item.
 */
import { SIMPLICES } from '../../element/cells.js';
import { quadrature } from '../../element/quadrature.js';
import type { Point } from './points.js';

export interface Shard {
  /** In the reference coordinates of the item. */
  readonly corners: readonly Point[];
  /** Of the item's measure. */
  readonly share: number;
}

/** Those cells and sides of a mesh that have shards, by their numbers. */
export interface Subdivision<Item = { readonly shards: readonly Shard[] }> {
  readonly cells: ReadonlyMap<number, Item>;
  readonly sides: ReadonlyMap<number, Item>;
}

export function centreOf(points: readonly Point[]): Point {
  return points[0].map((_, axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
}

/** Writes where a point of the reference simplex lies in a shard. */
export function placeIn({ corners }: Shard, point: Point, into: number[]): Point {
  for (let axis = 0; axis < point.length; axis++) {
    into[axis] = corners[0][axis];
    for (let i = 0; i < point.length; i++) into[axis] += point[i] * (corners[i + 1][axis] - corners[0][axis]);
  }
  return into;
}

/** On a shard below this share, polynomials of the item are nearly linear, and a lower order does. */
const SMALL = 1 / 64;

/** Visits the points of a rule on each shard. The point's array is used again. */
export function forPoints(
  shards: readonly Shard[],
  order: number,
  visit: (point: Point, weight: number) => void,
): void {
  const kind = SIMPLICES[shards[0].corners.length - 1];
  const rules = [order, Math.min(order, 5)].map((exact) => quadrature(kind, exact));
  const place: number[] = [];
  for (const shard of shards) {
    const { points, weights } = rules[Number(shard.share < SMALL)];
    for (let q = 0; q < points.length; q++) visit(placeIn(shard, points[q], place), shard.share * weights[q]);
  }
}

/** The two shards on either side of a point that lies the share `along` of the way from corner i to corner j. */
function splitEdge({ corners, share }: Shard, i: number, j: number, along: number): [Shard, Shard] {
  const point = corners[i].map((x, axis) => x + along * (corners[j][axis] - x));
  const replacing = (corner: number): Point[] => corners.map((own, k) => (k === corner ? point : own));
  return [
    { corners: replacing(j), share: along * share },
    { corners: replacing(i), share: (1 - along) * share },
  ];
}

/** Halves the longest edge. */
export function halve(shard: Shard): [Shard, Shard] {
  const { corners } = shard;
  let [longest, first, second] = [0, 0, 1];
  for (let i = 0; i < corners.length; i++) {
    for (let j = 0; j < i; j++) {
      const square = corners[i].reduce((sum, x, axis) => sum + (x - corners[j][axis]) ** 2, 0);
      if (square > longest) [longest, first, second] = [square, i, j];
    }
  }
  return splitEdge(shard, first, second, 0.5);
}

/**
 * Cuts a shard where the linear function with these values at its corners is 0. Each part comes with its sign. An edge
 * with a change of sign is split at the zero, which leaves two simplices with fewer such edges.
 */
export function cutAt(shard: Shard, levels: readonly number[]): { shard: Shard; sign: number }[] {
  const [below, above] = [levels.findIndex((level) => level < 0), levels.findIndex((level) => level > 0)];
  if (below < 0 || above < 0) return [{ shard, sign: below < 0 ? 1 : -1 }];
  const halves = splitEdge(shard, below, above, levels[below] / (levels[below] - levels[above]));
  return [above, below].flatMap((moved, k) =>
    cutAt(
      halves[k],
      levels.map((level, corner) => (corner === moved ? 0 : level)),
    ),
  );
}

/** The points where that linear function is 0 on the shard's edges. */
export function crossings({ corners }: Shard, levels: readonly number[]): Point[] {
  return corners.flatMap((from, i) =>
    corners.flatMap((to, j) => {
      if (!(levels[i] <= 0 && levels[j] > 0)) return [];
      const along = levels[i] / (levels[i] - levels[j]);
      return [from.map((x, axis) => x + along * (to[axis] - x))];
    }),
  );
}
