/** One state of a bisection forest, in the flat arrays that the kernels take and give. */

/**
 * The shape of a bisection forest, told by its leaves in depth-first order. No inner node is stored: bisecting a cell
 * of level l puts a cut of depth l + 1 between its children, and the cuts determine the trees. For example, the cuts
 * 0 2 1 0 describe one macro cell that was bisected, after which its first child was bisected again.
 */
export interface Tree {
  readonly dimension: number;
  /** The depth of the cut before each leaf, and a last 0. A macro cell starts at a cut of depth 0. */
  readonly cuts: Uint16Array;
  /** ALBERTA's element type of each macro cell. */
  readonly macroTypes: Uint8Array;
}

/** The arrays are never changed, and the state's Mesh shares them. */
export interface Leaves extends Tree {
  readonly worldDimension: number;
  /** The `dimension + 1` vertices of each leaf. */
  readonly cells: Int32Array;
  /** For each side, which is `leaf * (dimension + 1) + facet`, the side that faces it, or -1. */
  readonly neighbours: Int32Array;
  /** ALBERTA's element type of each leaf; empty below three dimensions. */
  readonly types: Uint8Array;
  /** Before any projection: each new vertex lies midway between its parents. */
  readonly coordinates: Float64Array;
  /** The two ends of the edge whose bisection made each vertex, or -1 twice. */
  readonly parents: Int32Array;
  /** The present number of each vertex of the macro mesh, or -1 if no cell uses it. */
  readonly macroVertices: Int32Array;
}

/** The deeper of the cuts beside a leaf is the one that parts it from its sibling, and so made it. */
export const leafLevel = (cuts: Uint16Array, leaf: number): number => Math.max(cuts[leaf], cuts[leaf + 1]);

/** The leaf after the subtree of the given level that starts at `leaf`. */
export function subtreeEnd(cuts: Uint16Array, leaf: number, level: number): number {
  let end = leaf + 1;
  while (cuts[end] > level) end++;
  return end;
}

/** Vertex numbers after a renumbering; -1 stays. */
export const renumbered = (vertices: Int32Array, numbers: Int32Array): Int32Array =>
  vertices.map((vertex) => (vertex < 0 ? -1 : numbers[vertex]));

/**
 * Numbers the vertices as the leaves first meet them, and drops those that no leaf has. The numbers then depend on the
 * tree alone, not on the steps that led to it, and vertices that are near each other lie near each other in memory.
 */
export function withVerticesInOrder(leaves: Leaves): Leaves {
  const { worldDimension: n, cells: oldCells, coordinates: oldCoordinates, parents: oldParents } = leaves;
  const numbers = new Int32Array(oldParents.length / 2).fill(-1);
  const cells = new Int32Array(oldCells.length);
  let count = 0;
  for (let at = 0; at < cells.length; at++) {
    if (numbers[oldCells[at]] < 0) numbers[oldCells[at]] = count++;
    cells[at] = numbers[oldCells[at]];
  }
  const coordinates = new Float64Array(count * n);
  const parents = new Int32Array(2 * count).fill(-1);
  for (let vertex = 0; vertex < numbers.length; vertex++) {
    const to = numbers[vertex];
    if (to < 0) continue;
    for (let k = 0; k < n; k++) coordinates[to * n + k] = oldCoordinates[vertex * n + k];
    if (oldParents[2 * vertex] < 0) continue;
    parents[2 * to] = numbers[oldParents[2 * vertex]];
    parents[2 * to + 1] = numbers[oldParents[2 * vertex + 1]];
  }
  return { ...leaves, cells, coordinates, parents, macroVertices: renumbered(leaves.macroVertices, numbers) };
}
