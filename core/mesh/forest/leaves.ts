import { allocate } from '../../base/memory.js';
import type { Mesh } from '../mesh.js';

/**
 * The shape of a bisection forest, told by its leaves in depth-first order. No inner node is stored: bisecting a cell
 * of level l puts a cut of depth l + 1 between its children, and the cuts determine the trees.
 */
export interface Tree {
  readonly dimension: number;
  /** The depth of the cut before each leaf, and a last 0. A macro cell starts at a cut of depth 0. */
  readonly cuts: Uint16Array;
  /** ALBERTA's element type of each macro cell. */
  readonly macroTypes: Uint8Array;
}

/** One state of a forest. The arrays are never changed, and the state's Mesh shares them. */
export interface Leaves extends Tree {
  readonly worldDimension: number;
  readonly cells: Int32Array;
  readonly neighbours: Int32Array;
  /** ALBERTA's element type of each leaf; empty below three dimensions. */
  readonly types: Uint8Array;
  /** Before any projection: each new vertex lies midway between its parents. */
  readonly coordinates: Float64Array;
  readonly parents: Int32Array;
  /** The present number of each vertex of the macro mesh, or -1 if no cell uses it. */
  readonly macroVertices: Int32Array;
}

/** The tree behind each mesh that a forest has handed out. Trees of one forest share `macroTypes`. */
export const trees = new WeakMap<Mesh, Tree>();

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

/** Moves each vertex to its new number. Those numbered -1 are dropped. */
export function moveVertices(
  from: Pick<Leaves, 'coordinates' | 'parents' | 'worldDimension'>,
  numbers: Int32Array,
  count: number,
): Pick<Leaves, 'coordinates' | 'parents'> {
  const { worldDimension: n, coordinates: oldCoordinates, parents: oldParents } = from;
  const coordinates = allocate(Float64Array, count * n);
  const parents = allocate(Int32Array, 2 * count);
  for (let vertex = 0; vertex < numbers.length; vertex++) {
    const to = numbers[vertex];
    if (to < 0) continue;
    for (let k = 0; k < n; k++) coordinates[to * n + k] = oldCoordinates[vertex * n + k];
    const parent = oldParents[2 * vertex];
    parents[2 * to] = parent < 0 ? -1 : numbers[parent];
    parents[2 * to + 1] = parent < 0 ? -1 : numbers[oldParents[2 * vertex + 1]];
  }
  return { coordinates, parents };
}
