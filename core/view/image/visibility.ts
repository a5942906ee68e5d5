/**
 * Removes hidden surfaces for the vector formats, which have no depth buffer and can only paint one shape over another.
 *
 * This is the painter's algorithm with splitting (Newell, Newell and Sancha, "A solution to the hidden surface
 * problem", ACM Annual Conference, 1972), but which facet covers which is read from a fine depth buffer, not found by
 * tests on pairs. The facets are then sorted topologically:
 *
 *   rank(f) = 1 + max { rank(g) : f covers g },   or 0 if f covers none.
 *
 * Facets of one rank hide nothing of each other, so those of one colour can be merged into a single outline.
 */
import type { Size } from '../options.js';
import { type Corner, DEPTH, keepPositive } from './polygons.js';
import { Slope, TriangleScan } from './scan.js';
import { lineShows, steepness } from './shading.js';

/** A triangle on the page. */
export interface Facet {
  readonly corners: readonly Corner[];
  /** The surface that it belongs to. */
  readonly surface: number;
}

/** Depths closer than this, in pixels, are equal. */
const TOUCHING = 0.02;
const SAMPLES = 3_200_000;
const SPLITTING_ROUNDS = 5;

/** Which facet is nearest at each point of a fine grid. */
export class DepthMap {
  readonly fineness: number;
  private readonly width: number;
  private readonly height: number;
  private readonly depths: Float32Array;
  private readonly nearest: Int32Array;
  private readonly slopes: Float32Array;

  constructor(
    private readonly facets: readonly Facet[],
    size: Size,
  ) {
    this.fineness = Math.sqrt(SAMPLES / (size.width * size.height));
    this.width = Math.ceil(size.width * this.fineness) + 1;
    this.height = Math.ceil(size.height * this.fineness) + 1;
    const depths = new Float32Array(this.width * this.height).fill(-Infinity);
    const nearest = new Int32Array(depths.length).fill(-1);
    [this.depths, this.nearest, this.slopes] = [depths, nearest, new Float32Array(facets.length)];
    this.scan((facet, at, depth) => {
      if (depth > depths[at]) {
        depths[at] = depth;
        nearest[at] = facet;
      }
    });
  }

  private scan(visit: (facet: number, at: number, depth: number) => void): void {
    const { width, fineness } = this;
    const scan = new TriangleScan({ left: 0, top: 0, right: width, bottom: this.height });
    const slope = new Slope();
    for (const [
      facet,
      {
        corners: [a, b, c],
      },
    ] of this.facets.entries()) {
      if (!scan.load([a[0], a[1], b[0], b[1], c[0], c[1]], 0, 2, 4, fineness)) continue;
      scan.interpolate(slope, a[DEPTH], b[DEPTH], c[DEPTH]);
      this.slopes[facet] = steepness(slope.dx * fineness, slope.dy * fineness);
      scan.spans((y, start, end) => {
        for (let x = start; x < end; x++) visit(facet, y * width + x, slope.start + x * slope.dx + y * slope.dy);
      });
    }
  }

  private index(point: Corner): number {
    return Math.floor(point[1] * this.fineness) * this.width + Math.floor(point[0] * this.fineness);
  }

  shows(point: Corner): boolean {
    const at = this.index(point);
    return (
      !(this.nearest[at] >= 0) ||
      lineShows(point[DEPTH], this.depths[at], this.slopes[this.nearest[at]], 1.2 / this.fineness)
    );
  }

  /** For each facet that is nearest somewhere, the other such facets that it covers. */
  overlaps(): Map<number, Set<number>> {
    const { nearest, depths } = this;
    const covered = new Map<number, Set<number>>();
    for (let at = 0; at < nearest.length; at++) {
      if (nearest[at] >= 0 && nearest[at] !== nearest[at - 1] && !covered.has(nearest[at]))
        covered.set(nearest[at], new Set());
    }
    this.scan((facet, at, depth) => {
      if (depth < depths[at] - TOUCHING && covered.has(facet)) covered.get(nearest[at])?.add(facet);
    });
    return covered;
  }

  /** For a facet that is nearest at no sample: the one in whose place it shows, -1 on open paper, or undefined if hidden. */
  host({ corners }: Facet): number | undefined {
    const centre = [0, 1, DEPTH].map((c) => (corners[0][c] + corners[1][c] + corners[2][c]) / 3);
    return corners.every((corner) => this.shows(corner)) && this.shows(centre)
      ? this.nearest[this.index(centre)]
      : undefined;
  }
}

/** Gives each facet a higher rank than all that it covers. Where that cannot be, the pair is a conflict. */
function rank(covered: ReadonlyMap<number, ReadonlySet<number>>): {
  ranks: Map<number, number>;
  conflicts: Map<number, Set<number>>;
} {
  const ranks = new Map<number, number>();
  const conflicts = new Map<number, Set<number>>();
  const conflict = (a: number, b: number): unknown => conflicts.set(a, (conflicts.get(a) ?? new Set<number>()).add(b));
  // A depth-first search with a stack of its own, since chains can be as long as the mesh is large. To meet a facet
  // that is still open is to have found a cycle.
  const open = new Set<number>();
  for (const root of covered.keys()) {
    const path = ranks.has(root) ? [] : [{ facet: root, rest: [...(covered.get(root) ?? [])], rank: 0 }];
    for (let step = path.at(-1); step !== undefined; step = path.at(-1)) {
      open.add(step.facet);
      const under = step.rest.at(-1);
      if (under === undefined) {
        ranks.set(step.facet, step.rank);
        open.delete(step.facet);
        path.pop();
      } else if (open.has(under)) {
        conflict(step.facet, under);
        conflict(under, step.facet);
        step.rest.pop();
      } else if (ranks.has(under)) {
        step.rank = Math.max(step.rank, (ranks.get(under) ?? 0) + 1);
        step.rest.pop();
      } else path.push({ facet: under, rest: [...(covered.get(under) ?? [])], rank: 0 });
    }
  }
  return { ranks, conflicts };
}

/** A facet in parts that each lie wholly on one side of another's plane. */
function splitBy(facet: Facet, { corners: [a, b, c] }: Facet): Facet[] {
  const [u, v] = [b, c].map((corner) => [corner[0] - a[0], corner[1] - a[1], corner[DEPTH] - a[DEPTH]]);
  const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
  // The depth of a point less that of the plane at the same place on the page.
  const above = (point: Corner): number => normal.reduce((sum, n, i) => sum + n * (point[i] - a[i]), 0) / normal[2];
  const heights = facet.corners.map(above);
  if (!(Math.min(...heights) < -TOUCHING && Math.max(...heights) > TOUCHING)) return [facet];
  return [1, -1].flatMap((side) => {
    const part = keepPositive(facet.corners, (point) => side * above(point));
    return part.slice(2).map((corner, i) => ({ surface: facet.surface, corners: [part[0], part[i + 1], corner] }));
  });
}

/**
 * Drops hidden facets and ranks the rest, so that painting by rank gives the right picture. Facets that pierce or
 * cyclically cover each other are split.
 */
export function paintingOrder(
  all: readonly Facet[],
  size: Size,
): { ranked: (Facet & { rank: number })[]; depthMap: DepthMap } {
  let facets = all;
  for (let round = 0; ; round++) {
    const depthMap = new DepthMap(facets, size);
    const { ranks, conflicts } = rank(depthMap.overlaps());
    const current = facets;
    facets = current.flatMap((facet, i) => {
      const others = round < SPLITTING_ROUNDS ? [...(conflicts.get(i) ?? [])].slice(0, 8) : [];
      return others.reduce((parts, other) => parts.flatMap((part) => splitBy(part, current[other])), [facet]);
    });
    if (facets.length > current.length) continue;
    const ranked = facets.flatMap((facet, i) => {
      const stand = ranks.has(i) ? i : depthMap.host(facet);
      return stand === undefined ? [] : [{ ...facet, rank: ranks.get(stand) ?? 0 }];
    });
    return { ranked, depthMap };
  }
}
