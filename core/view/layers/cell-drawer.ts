// Hands the cells, sides and edges of a mesh to the tessellator, less what a plane clips off.
import type { Mesh } from '../../mesh/mesh.js';
import { type Implicit, zeroBetween } from '../geometry/level-set.js';
import { CORNERS, simplexLattice } from '../geometry/simplices.js';
import { perAxis } from '../geometry/vectors.js';
import type { Vec3 } from '../options.js';
import type { LayerBuilder } from './layer-builder.js';
import type { Tessellator } from './tessellate.js';

/** Draws cells, sides and edges; with a clip, only where its function is negative. */
export class CellDrawer {
  readonly mesh: Mesh;
  private readonly bounds = new Float64Array(3);

  constructor(
    readonly tessellator: Tessellator,
    /** The plane's distance, and the pieces per edge on which its zeros are nearly straight. */
    readonly clip?: { readonly distance: Implicit; readonly pieces: number },
  ) {
    this.mesh = tessellator.sampler.mesh;
  }

  /** A segment, triangle or quadrangle between local vertices of a cell. */
  draw(layer: LayerBuilder, cell: number, locals: readonly number[]): void {
    const corners = CORNERS[this.mesh.referenceCell(cell).kind];
    const a = corners[locals[0]];
    if (locals.length === 2) this.clipped(layer, cell, a, corners[locals[1]]);
    for (let i = 2; i < locals.length; i++) this.clipped(layer, cell, a, corners[locals[i - 1]], corners[locals[i]]);
  }

  /** A segment or triangle between reference points, unclipped. */
  piece(layer: LayerBuilder, cell: number, a: Vec3, b: Vec3, c?: Vec3): void {
    if (c === undefined) this.tessellator.segment(layer, cell, a, b);
    else this.tessellator.triangle(layer, cell, a, b, c);
  }

  private clipped(layer: LayerBuilder, cell: number, a: Vec3, b: Vec3, c?: Vec3): void {
    const { clip, bounds } = this;
    clip?.distance.load(cell, bounds);
    if (clip === undefined || bounds[1] < -bounds[2]) this.piece(layer, cell, a, b, c);
    else if (bounds[0] < -bounds[2]) {
      const corners = c === undefined ? [a, b] : [a, b, c];
      const width = corners.length;
      const { weights, simplices } = simplexLattice(width - 1, clip.pieces);
      const place = (point: number): Vec3 =>
        perAxis((axis) => corners.reduce((sum, at, k) => sum + at[axis] * weights[point * width + k], 0) / clip.pieces);
      for (let at = 0; at < simplices.length; at += width) {
        this.keepNegative(layer, cell, clip.distance, Array.from(simplices.subarray(at, at + width), place));
      }
    }
  }

  private keepNegative(layer: LayerBuilder, cell: number, distance: Implicit, corners: readonly Vec3[]): void {
    const values = corners.map((corner) => distance.at(...corner)).map((x) => (Math.abs(x) <= this.bounds[2] ? 0 : x));
    if (!values.some((value) => value < 0)) return;
    const kept: Vec3[] = [];
    for (const [i, corner] of corners.entries()) {
      const next = (i + 1) % corners.length;
      if (values[i] <= 0) kept.push(corner);
      if (Math.sign(values[i]) * Math.sign(values[next]) < 0 && (corners.length > 2 || i === 0)) {
        kept.push(zeroBetween(distance, corner, corners[next], values[i], values[next]));
      }
    }
    if (corners.length === 2) this.piece(layer, cell, kept[0], kept[1]);
    for (let i = 2; i < kept.length; i++) this.piece(layer, cell, kept[0], kept[i - 1], kept[i]);
  }
}
