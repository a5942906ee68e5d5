/**
 * Clips and simplifies polygons on the page. A convex polygon is clipped by one half-plane m >= 0 at a time (Sutherland
 * and Hodgman, "Reentrant polygon clipping", Communications of the ACM, 1974): an edge from a to b on which m changes
 * sign gets a corner at the share m(a) / (m(a) - m(b)). A path is simplified by keeping its point farthest from the
 * chord, and so on in both halves (Douglas and Peucker, The Canadian Cartographer, 1973).
 */
import type { Rectangle } from '../geometry/projection.js';

/** A corner of a polygon on the page: x, y, depth, level, brightness. */
export type Corner = readonly number[];
export const [DEPTH, LEVEL, SHADE] = [2, 3, 4];

/** The part of a convex polygon, or of a segment, where `measure` is not negative. */
export function keepPositive(corners: readonly Corner[], measure: (corner: Corner) => number): Corner[] {
  const values = corners.map(measure);
  const kept: Corner[] = [];
  for (const [i, corner] of corners.entries()) {
    const next = (i + 1) % corners.length;
    if (values[i] >= 0) kept.push(corner);
    if (values[i] * values[next] < 0 && (corners.length > 2 || i === 0)) {
      const share = values[i] / (values[i] - values[next]);
      kept.push(corner.map((x, c) => x + share * (corners[next][c] - x)));
    }
  }
  return kept;
}

export function clipTo(corners: readonly Corner[], { left, top, right, bottom }: Rectangle): readonly Corner[] {
  if (corners.every((corner) => corner[0] >= left && corner[0] <= right && corner[1] >= top && corner[1] <= bottom))
    return corners;
  const sides = [
    (p: Corner) => p[0] - left,
    (p: Corner) => right - p[0],
    (p: Corner) => p[1] - top,
    (p: Corner) => bottom - p[1],
  ];
  return sides.reduce(keepPositive, corners);
}

/** Cuts a polygon or segment where one of its entries passes the `stops`, and gives each part with its band. */
export function slice(
  corners: readonly Corner[],
  entry: number,
  stops: readonly number[],
  take: (part: readonly Corner[], band: number) => void,
): void {
  let [low, high] = [Infinity, -Infinity];
  for (const corner of corners) [low, high] = [Math.min(low, corner[entry]), Math.max(high, corner[entry])];
  let band = 0;
  while (band < stops.length - 2 && stops[band + 1] <= low) band++;
  let rest = corners;
  for (; band < stops.length - 2 && stops[band + 1] < high; band++) {
    const stop = stops[band + 1];
    take(
      keepPositive(rest, (corner) => stop - corner[entry]),
      band,
    );
    rest = keepPositive(rest, (corner) => corner[entry] - stop);
  }
  take(rest, band);
}

/** How far a simplified path may stray, in pixels. */
const STRAY = 0.07;

/** Douglas and Peucker's simplification of a path, given as x and y in turn. */
export function simplify(path: readonly number[]): number[] {
  const keep = new Uint8Array(path.length / 2);
  keep[0] = keep[keep.length - 1] = 1;
  const pending = [[0, path.length - 2]];
  for (let range = pending.pop(); range !== undefined; range = pending.pop()) {
    const [from, to] = range;
    const [dx, dy] = [path[to] - path[from], path[to + 1] - path[from + 1]];
    let [farthest, distance] = [-1, STRAY * STRAY];
    for (let i = from + 2; i < to; i += 2) {
      const [x, y] = [path[i] - path[from], path[i + 1] - path[from + 1]];
      const share = Math.max(0, Math.min(1, (x * dx + y * dy) / (dx * dx + dy * dy || 1)));
      const squared = (x - share * dx) ** 2 + (y - share * dy) ** 2;
      if (squared > distance) [farthest, distance] = [i, squared];
    }
    if (farthest < 0) continue;
    keep[farthest / 2] = 1;
    pending.push([from, farthest], [farthest, to]);
  }
  return path.filter((_, i) => keep[i >> 1]);
}
