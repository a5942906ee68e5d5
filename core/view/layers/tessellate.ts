/**
 * Turns curved cells and polynomial fields into flat triangles, by adaptive subdivision with a test on each edge (as in
 * Velho, de Figueiredo and Gomes, "A unified approach for hierarchical adaptive tesselation of surfaces", ACM
 * Transactions on Graphics, 1999). With P the drawn position of a reference point, the edge from a to b is curved if
 *
 *   |P((a + b) / 2) - (P(a) + P(b)) / 2| > TOLERANCE.
 *
 * For a quadratic P the midpoint is where the error is largest, and each halving divides it by four. Higher degrees are
 * sampled at further points. The level on the colour scale is tested likewise, but an edge that is split for the
 * level's sake keeps its midpoint on the chord, so the neighbour need not follow.
 */
import { simplexLattice } from '../geometry/simplices.js';
import type { Vec3 } from '../options.js';
import { bandOf } from './layer.js';
import type { LayerBuilder } from './layer-builder.js';
import type { Sampler } from './sampler.js';

/** In pixels: the error that is allowed, and the length below which an edge is never split. */
export const TOLERANCE = 0.2;
export const SHORTEST = 1.5;
/** The error allowed in a level between isolines, where it shows only as a shade or under the pointer. */
const LEVEL_TOLERANCE = 1 / 200;
const DEEPEST = 80;

/** A point on the stack: reference coordinates, position, level, and its vertex number once it has one. */
const [X, LEVEL, VERTEX, STRIDE] = [3, 6, 7, 8];

/**
 * Draws triangles and segments of a cell, halving their edges until the picture is true. Whether a midpoint leaves
 * its chord depends on that edge alone, so neighbours never part.
 */
export class Tessellator {
  /** Something was subdivided or left out because of the window. */
  approximate = false;
  private readonly stack = new Float64Array(STRIDE * (3 * DEEPEST + 12));
  private readonly root = new Float64Array(6);
  private readonly shaded: boolean;
  private readonly isolines: { readonly stops: readonly number[] };
  private readonly viewAxes: readonly Vec3[];
  private positionError = 0;
  private levelError = 0;

  constructor(
    readonly sampler: Sampler,
    /** Receives the triangles on which the field is not a number. */
    private readonly missing: LayerBuilder,
    isolines: readonly number[],
    /** A fixed number of pieces per edge, or null. */
    readonly pieces: number | null,
  ) {
    const { right, up, back } = sampler.window;
    this.shaded = sampler.placement.kind === 'space' && !sampler.straight && pieces === null;
    this.isolines = { stops: [-Infinity, ...[...isolines].sort((a, b) => a - b), Infinity] };
    this.viewAxes = [right, up, back];
    this.approximate = sampler.window.culls || (pieces === null && !(sampler.straight && sampler.linear));
  }

  triangle(layer: LayerBuilder, cell: number, a: Vec3, b: Vec3, c: Vec3): void {
    this.sampler.load(cell);
    for (let i = 0; i < 3; i++) {
      this.root[i] = b[i] - a[i];
      this.root[3 + i] = c[i] - a[i];
    }
    if (this.pieces !== null && this.pieces > 1) {
      this.lattice([a, b, c], this.pieces, () => this.refineTriangle(layer, 0, STRIDE, 2 * STRIDE, 3 * STRIDE));
      return;
    }
    this.sample(0, a[0], a[1], a[2]);
    this.sample(STRIDE, b[0], b[1], b[2]);
    this.sample(2 * STRIDE, c[0], c[1], c[2]);
    this.refineTriangle(layer, 0, STRIDE, 2 * STRIDE, 3 * STRIDE);
  }

  segment(layer: LayerBuilder, cell: number, a: Vec3, b: Vec3): void {
    this.sampler.load(cell);
    if (this.pieces !== null && this.pieces > 1) {
      this.lattice([a, b], this.pieces, () => this.refineSegment(layer, 0, STRIDE, 2 * STRIDE));
      return;
    }
    this.sample(0, a[0], a[1], a[2]);
    this.sample(STRIDE, b[0], b[1], b[2]);
    this.refineSegment(layer, 0, STRIDE, 2 * STRIDE);
  }

  /** Puts each small simplex in turn at the bottom of the stack. */
  private lattice(corners: readonly Vec3[], pieces: number, draw: () => void): void {
    const width = corners.length;
    const { weights, simplices } = simplexLattice(width - 1, pieces);
    for (let at = 0; at < simplices.length; at += width) {
      for (let i = 0; i < width; i++) {
        const along = (c: number): number =>
          corners.reduce((sum, corner, k) => sum + corner[c] * weights[simplices[at + i] * width + k], 0) / pieces;
        this.sample(i * STRIDE, along(0), along(1), along(2));
      }
      draw();
    }
  }

  private sample(point: number, u: number, v: number, w: number): void {
    const { stack, sampler } = this;
    sampler.at(u, v, w);
    stack[point] = u;
    stack[point + 1] = v;
    stack[point + 2] = w;
    for (let i = 0; i < 4; i++) stack[point + X + i] = sampler.out[i];
    stack[point + VERTEX] = -1;
  }

  /** Samples at a weighted mean of three points, and raises the errors to how far that is from flat. */
  private measure(point: number, a: number, b: number, c: number, shareB: number, shareC: number): void {
    const s = this.stack;
    const shareA = 1 - shareB - shareC;
    this.sample(
      point,
      shareA * s[a] + shareB * s[b] + shareC * s[c],
      shareA * s[a + 1] + shareB * s[b + 1] + shareC * s[c + 1],
      shareA * s[a + 2] + shareB * s[b + 2] + shareC * s[c + 2],
    );
    let squared = 0;
    for (let i = X; i < LEVEL; i++)
      squared += (s[point + i] - shareA * s[a + i] - shareB * s[b + i] - shareC * s[c + i]) ** 2;
    const gap = Math.abs(s[point + LEVEL] - shareA * s[a + LEVEL] - shareB * s[b + LEVEL] - shareC * s[c + LEVEL]);
    this.positionError = Math.max(this.positionError, Math.sqrt(squared));
    if (gap > this.levelError) this.levelError = gap;
  }

  /** Samples an edge's midpoint and tells whether the edge is curved. If not, the midpoint stays on the chord. */
  private bisect(middle: number, a: number, b: number): boolean {
    const s = this.stack;
    this.positionError = 0;
    if (this.sampler.wavy) {
      this.measure(middle, a, b, b, 0.2, 0);
      this.measure(middle, a, b, b, 0.8, 0);
    }
    this.measure(middle, a, b, b, 0.5, 0);
    if (this.pieces === null && this.positionError > TOLERANCE) return true;
    for (let i = X; i < (this.pieces === null ? LEVEL : VERTEX); i++) s[middle + i] = (s[a + i] + s[b + i]) / 2;
    return false;
  }

  private length(a: number, b: number): number {
    const s = this.stack;
    return Math.sqrt(
      (s[a + X] - s[b + X]) ** 2 + (s[a + X + 1] - s[b + X + 1]) ** 2 + (s[a + X + 2] - s[b + X + 2]) ** 2,
    );
  }

  private outside(a: number, b: number, c: number, size: number): boolean {
    const { stack: s, sampler } = this;
    for (let axis = 0; axis < 3; axis++) {
      const direction = this.viewAxes[axis];
      let [p, q, r] = [0, 0, 0];
      for (let i = 0; i < 3; i++) {
        p += direction[i] * s[a + X + i];
        q += direction[i] * s[b + X + i];
        r += direction[i] * s[c + X + i];
      }
      const reach = sampler.window.reach(axis) + (sampler.straight ? 0 : size);
      if (Math.min(p, q, r) > reach || Math.max(p, q, r) < -reach) return true;
    }
    return false;
  }

  /** Whether the level's error would move an isoline visibly, or spoil a shade. */
  private levelsAreOff(a: number, b: number, c: number, size: number): boolean {
    const { stack: s, levelError: error } = this;
    const low = Math.min(s[a + LEVEL], s[b + LEVEL], s[c + LEVEL]);
    const high = Math.max(s[a + LEVEL], s[b + LEVEL], s[c + LEVEL]);
    if (this.pieces !== null || error < 1e-6) return false;
    if (error > LEVEL_TOLERANCE && low - 2 * error < 1 && high + 2 * error > 0) return true;
    const { isolines } = this;
    const crossed = bandOf(isolines, low - 2 * error) !== bandOf(isolines, high + 2 * error);
    // The level has a slope of about (high - low) / size, so its error moves an isoline by the quotient of the two.
    return crossed && error * size > 1.5 * TOLERANCE * (high - low);
  }

  private refineTriangle(layer: LayerBuilder, a: number, b: number, c: number, top: number): void {
    const { sampler } = this;
    const { culls } = sampler.window;
    const flat = this.pieces !== null || (sampler.straight && (sampler.linear || !layer.coloured));
    if (flat && !culls) {
      this.emitTriangle(layer, a, b, c);
      return;
    }
    const ab = this.length(a, b);
    const bc = this.length(b, c);
    const ca = this.length(c, a);
    const size = Math.max(ab, bc, ca);
    if (culls && this.outside(a, b, c, size)) return;
    // Single precision cannot place a triangle that is much larger than the window.
    const huge = culls && size > 8 * sampler.window.reach(0);
    if (!(size > SHORTEST) || top > 3 * DEEPEST * STRIDE || (flat && !huge)) {
      this.emitTriangle(layer, a, b, c);
      return;
    }
    const [p, q, r, next] = [top, top + STRIDE, top + 2 * STRIDE, top + 3 * STRIDE];
    this.levelError = this.positionError = 0;
    if (sampler.wavy && !flat) this.measure(p, a, b, c, 1 / 3, 1 / 3);
    const bulges = this.positionError > 2 * TOLERANCE;
    // The edges ab, bc and ca are the bits 1, 2 and 4. Short edges are split only if they are curved, which keeps the
    // pieces from growing thin. By the triangle inequality the second longest is at least half of the longest.
    const curved = (this.bisect(p, a, b) ? 1 : 0) + (this.bisect(q, b, c) ? 2 : 0) + (this.bisect(r, c, a) ? 4 : 0);
    const long = (ab > 0.4 * size ? 1 : 0) + (bc > 0.4 * size ? 2 : 0) + (ca > 0.4 * size ? 4 : 0);
    const split =
      curved | (huge || bulges || curved > 0 || (layer.coloured && this.levelsAreOff(a, b, c, size)) ? long : 0);
    // The neighbour may leave a straight edge whole, and a seam closes the pinholes along it.
    const seams = huge ? 0 : split & ~curved;
    if (seams & 1) this.seam(layer, a, p, b);
    if (seams & 2) this.seam(layer, b, q, c);
    if (seams & 4) this.seam(layer, c, r, a);
    if (split === 0) {
      this.emitTriangle(layer, a, b, c);
    } else if (split === 7) {
      this.refineTriangle(layer, a, p, r, next);
      this.refineTriangle(layer, p, b, q, next);
      this.refineTriangle(layer, r, q, c, next);
      this.refineTriangle(layer, p, q, r, next);
    } else if (!(split & 1)) this.splitTwo(layer, c, a, b, r, q, next);
    else if (!(split & 2)) this.splitTwo(layer, a, b, c, p, r, next);
    else this.splitTwo(layer, b, c, a, q, p, next);
  }

  /** Splits the two edges at `a`, whose midpoints are `ab` and `ac`. At least two edges are always long. */
  private splitTwo(layer: LayerBuilder, a: number, b: number, c: number, ab: number, ac: number, top: number): void {
    const fromB = this.length(b, ac) < this.length(c, ab);
    this.refineTriangle(layer, a, ab, ac, top);
    this.refineTriangle(layer, ab, b, fromB ? ac : c, top);
    this.refineTriangle(layer, fromB ? b : ab, c, ac, top);
  }

  private refineSegment(layer: LayerBuilder, a: number, b: number, top: number): void {
    const { sampler, stack } = this;
    const { culls } = sampler.window;
    const size = this.length(a, b);
    if (culls && this.outside(a, b, b, size)) return;
    if (layer.coloured && Number.isNaN(stack[a + LEVEL] + stack[b + LEVEL])) return;
    const huge = culls && size > 8 * sampler.window.reach(0);
    const flat = this.pieces !== null || (sampler.straight && (sampler.linear || !layer.coloured));
    // A short piece of a graph may still hide a tall bump.
    if ((huge || !flat) && (size > SHORTEST || top === 2 * STRIDE) && top < DEEPEST * STRIDE) {
      this.levelError = 0;
      if (this.bisect(top, a, b) || huge || (layer.coloured && this.levelsAreOff(a, b, b, size))) {
        this.refineSegment(layer, a, top, top + STRIDE);
        this.refineSegment(layer, top, b, top + STRIDE);
        return;
      }
    }
    layer.add(sampler.cell, this.vertex(layer, a, false), this.vertex(layer, b, false));
  }

  private emitTriangle(layer: LayerBuilder, a: number, b: number, c: number): void {
    const { stack: s, shaded } = this;
    const known = !Number.isNaN(s[a + LEVEL] + s[b + LEVEL] + s[c + LEVEL]);
    const target = known ? layer : this.missing;
    if (!known) s[a + VERTEX] = s[b + VERTEX] = s[c + VERTEX] = -1;
    target.add(
      this.sampler.cell,
      this.vertex(target, a, shaded),
      this.vertex(target, b, shaded),
      this.vertex(target, c, shaded),
    );
    if (!known) s[a + VERTEX] = s[b + VERTEX] = s[c + VERTEX] = -1;
  }

  private seam(layer: LayerBuilder, a: number, middle: number, b: number): void {
    const { stack: s, shaded } = this;
    if (Number.isNaN(s[a + LEVEL] + s[middle + LEVEL] + s[b + LEVEL])) return;
    layer.seams.push(this.vertex(layer, a, shaded), this.vertex(layer, middle, shaded), this.vertex(layer, b, shaded));
  }

  private vertex(layer: LayerBuilder, point: number, shaded: boolean): number {
    const s = this.stack;
    if (s[point + VERTEX] < 0) {
      s[point + VERTEX] = layer.vertex(s[point + X], s[point + X + 1], s[point + X + 2], s[point + LEVEL]);
      if (shaded) this.shade(layer, point);
    }
    return s[point + VERTEX];
  }

  /** The true surface's normal, from small steps along the two edges of the triangle that was asked for. */
  private shade(layer: LayerBuilder, point: number): void {
    const { stack: s, root, sampler } = this;
    const { out } = sampler;
    const step = 1e-4;
    sampler.at(s[point], s[point + 1], s[point + 2]);
    const [x, y, z] = [out[0], out[1], out[2]];
    sampler.at(s[point] + step * root[0], s[point + 1] + step * root[1], s[point + 2] + step * root[2]);
    const [ax, ay, az] = [out[0] - x, out[1] - y, out[2] - z];
    sampler.at(s[point] + step * root[3], s[point + 1] + step * root[4], s[point + 2] + step * root[5]);
    const [bx, by, bz] = [out[0] - x, out[1] - y, out[2] - z];
    layer.setNormal(s[point + VERTEX], ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx);
  }
}
