/**
 * Supplies the nodes that a serendipity cell of order 2 lacks, by transfinite interpolation (Gordon and Hall,
 * International Journal for Numerical Methods in Engineering, 1973). At the centre of an entity of dimension d,
 *
 *   u = - sum over the entities e on its rim of (-1/2)^(d - dim e) u(centre of e).
 *
 * For a quadrangle that is half the sum over the midpoints of its edges, less a quarter of the sum over its vertices.
 */
import { remembered } from '../base/remembered.js';
import type { CellKind } from '../element/cells.js';
import { lagrange } from '../element/lagrange.js';
import type { NodeBlock } from './imported.js';

type Stencil = readonly { readonly local: number; readonly weight: number }[];

const stencils = remembered(stencilsOf);

/**
 * For each second-order node, its transfinite interpolation from the rim of the edge, face or cell whose centre it is.
 * That gives the serendipity function, and a node needs only nodes that come before it.
 */
function stencilsOf(kind: CellKind): Stencil[] {
  const { cell, lattice } = lagrange(kind, 2);
  const everything = cell.vertices.map((_, vertex) => vertex);
  const parts = [
    ...everything.map((vertex) => ({ corners: [vertex], dimension: 0 })),
    ...cell.edges.map((corners) => ({ corners, dimension: 1 })),
    ...cell.faces.filter((corners) => corners.length === 4).map((corners) => ({ corners, dimension: 2 })),
    { corners: everything, dimension: cell.dimension },
  ].slice(0, lattice.length);
  return parts.map(({ corners, dimension }) =>
    parts.flatMap((part, local) =>
      part.dimension < dimension && part.corners.every((vertex) => corners.includes(vertex))
        ? { local, weight: -((-1 / 2) ** (dimension - part.dimension)) }
        : [],
    ),
  );
}

/** Gives values to the nodes that an incomplete cell of order 2 lacks. `values` has a row of `width` for each node. */
export function completeCell(
  kind: CellKind,
  nodes: ArrayLike<number>,
  lacks: (local: number) => boolean,
  values: Float64Array,
  width: number,
): void {
  const known = stencils(kind);
  for (let i = 0; i < known.length; i++) {
    if (!lacks(i)) continue;
    for (let c = 0; c < width; c++) {
      let sum = 0;
      for (const { local, weight } of known[i]) sum += weight * values[nodes[local] * width + c];
      values[nodes[i] * width + c] = sum;
    }
  }
}

/** Numbers the nodes that stand as -1 in cells of order 2, and returns the points with theirs at the end. */
export function completePoints(given: Float64Array, blocks: readonly NodeBlock[]): Float64Array {
  const first = given.length / 3;
  let count = first;
  for (const { nodes } of blocks) for (let i = 0; i < nodes.length; i++) if (nodes[i] < 0) nodes[i] = count++;
  if (count === first) return given;
  const points = new Float64Array(3 * count);
  points.set(given);
  for (const { kind, nodes } of blocks) {
    const { size } = lagrange(kind, 2);
    for (let at = 0; at < nodes.length; at += size) {
      completeCell(kind, nodes.subarray(at, at + size), (local) => nodes[at + local] >= first, points, 3);
    }
  }
  return points;
}
