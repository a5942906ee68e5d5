/** The parts and the glued walls of a forest's leaves. They are found from the macro mesh's and the tree alone. */
import { kernels } from '../../kernels/kernels.js';
import { type Leaves, subtreeEnd } from '../../kernels/mesh/leaves.js';
import { childType, childVertices, MIDPOINT } from '../../kernels/mesh/rules.js';
import type { Gluing, Mesh, Part } from '../mesh.js';

/** Finds what has become of the macro mesh's cells, sides, edges and vertices among the leaves. */
export class Descendants {
  /** The first leaf of each macro cell, and at the end the number of leaves. */
  private readonly starts: Int32Array;

  constructor(
    private readonly macro: Mesh,
    private readonly leaves: Leaves,
  ) {
    this.starts = new Int32Array(macro.cellCount + 1);
    for (let cell = 0; cell < macro.cellCount; cell++) {
      this.starts[cell + 1] = leaves.cuts.indexOf(0, this.starts[cell] + 1);
    }
  }

  part(part: Part): Part {
    const d = this.macro.dimension;
    const { dimension, members } = part;
    if (dimension === d) return { ...part, members: this.cells(members) };
    if (dimension === d - 1) return { ...part, members: this.sides(members) };
    const vertices = members.map((vertex) => this.leaves.macroVertices[vertex]);
    return { ...part, members: dimension === 0 ? vertices.filter((vertex) => vertex >= 0) : this.edges(vertices) };
  }

  private cells(members: Int32Array): Int32Array {
    const { starts } = this;
    const cells = new Int32Array(members.reduce((sum, cell) => sum + starts[cell + 1] - starts[cell], 0));
    let at = 0;
    for (const cell of members) for (let leaf = starts[cell]; leaf < starts[cell + 1]; leaf++) cells[at++] = leaf;
    return cells;
  }

  private sides(sides: Int32Array): Int32Array {
    return kernels().sidesWithin({ tree: this.leaves, starts: this.starts, sides });
  }

  /** Splits edges of the macro mesh at the vertices that bisection has put on them. */
  private edges(ends: Int32Array): Int32Array {
    const { parents } = this.leaves;
    const count = parents.length / 2;
    // The midpoints are chained by the lower end of their edge, so that an edge finds its own in a few steps.
    const firstChild = new Int32Array(count).fill(-1);
    const nextChild = new Int32Array(count);
    for (let vertex = 0; vertex < count; vertex++) {
      const low = Math.min(parents[2 * vertex], parents[2 * vertex + 1]);
      if (low < 0) continue;
      nextChild[vertex] = firstChild[low];
      firstChild[low] = vertex;
    }
    const pieces: number[] = [];
    const divide = (a: number, b: number): void => {
      let middle = firstChild[Math.min(a, b)];
      while (middle >= 0 && parents[2 * middle] + parents[2 * middle + 1] !== a + b) middle = nextChild[middle];
      if (middle < 0) return void pieces.push(a, b);
      divide(a, middle);
      divide(middle, b);
    };
    for (let at = 0; at < ends.length; at += 2) if (ends[at] >= 0 && ends[at + 1] >= 0) divide(ends[at], ends[at + 1]);
    return Int32Array.from(pieces);
  }

  /** The glued walls of the leaves. Both walls of a pair are bisected alike, so their pieces match in order. */
  gluing(macro: Gluing): Gluing {
    const { dimension: d, macroTypes } = this.leaves;
    const pieces: number[][] = [[], []];
    for (const [wall, side] of macro.sides.entries()) {
      const cell = Math.floor(side / (d + 1));
      const own = this.macro.cellVertices(cell);
      const corners = Array.from(macro.vertices.subarray(wall * d, (wall + 1) * d), (vertex) => own.indexOf(vertex));
      this.divideWall(this.starts[cell], 0, macroTypes[cell], corners, pieces[wall & 1]);
    }
    const count = pieces[0].length / (d + 1);
    const sides = new Int32Array(2 * count);
    const vertices = new Int32Array(2 * count * d);
    for (let wall = 0; wall < 2 * count; wall++) {
      const at = (wall >> 1) * (d + 1);
      sides[wall] = pieces[wall & 1][at];
      for (let i = 0; i < d; i++) vertices[wall * d + i] = pieces[wall & 1][at + 1 + i];
    }
    return { ...macro, sides, vertices };
  }

  /** Appends the side and the vertices of each piece of the facet whose local vertices are `corners`. */
  private divideWall(leaf: number, level: number, type: number, corners: readonly number[], out: number[]): void {
    const { cuts, cells, dimension: d } = this.leaves;
    if (cuts[leaf + 1] <= level) {
      const opposite = corners.reduce((rest, corner) => rest - corner, (d * (d + 1)) / 2);
      out.push(leaf * (d + 1) + opposite, ...corners.map((corner) => cells[leaf * (d + 1) + corner]));
      return;
    }
    // A child has a piece of the facet if the facet holds the child's end of the refinement edge.
    for (const child of corners.filter((corner) => corner < 2)) {
      const local = childVertices(d, type)[child];
      const inChild = corners.map((corner) => local.indexOf(corner === 1 - child ? MIDPOINT : corner));
      const first = child === 0 ? leaf : subtreeEnd(cuts, leaf, level + 1);
      this.divideWall(first, level + 1, childType(d, type), inChild, out);
    }
  }
}
