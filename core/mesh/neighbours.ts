import { InputError } from '../base/errors.js';
import { CELLS } from '../element/cells.js';
import { slotCount, slotOf } from './entity-table.js';
import type { Mesh } from './mesh.js';

/** In `Mesh.neighbours`: the side lies on the boundary. */
export const BOUNDARY = -1;
/** In `Mesh.neighbours`: the cell has fewer facets than others in its mesh, and this number is not in use. */
export const NO_SIDE = -2;

/** Three cells meet in one facet. Readers turn `cell` into a line of their file. */
export class BranchingError extends InputError {
  constructor(
    readonly cell: number,
    others: readonly number[],
  ) {
    super(`elements ${others.join(', ')} and ${cell} share one side; at most two may`);
  }
}

/** Matches sides by their vertex numbers, never by position, so that slits stay open. */
export function findNeighbours(mesh: Mesh): Int32Array {
  const stride = mesh.sideStride;
  const neighbours = new Int32Array(mesh.cellCount * stride).fill(NO_SIDE);
  // Within a chain, sides are told apart by their second and third lowest vertices.
  const head = new Int32Array(slotCount(mesh.vertexCount)).fill(-1);
  const chain = new Int32Array(3 * neighbours.length);
  for (const [b, { kind, vertices }] of mesh.blocks.entries()) {
    const { facets } = CELLS[kind];
    const width = CELLS[kind].vertices.length;
    for (let at = 0, cell = mesh.blockStarts[b]; at < vertices.length; at += width, cell++) {
      for (let f = 0; f < facets.length; f++) {
        const facet = facets[f];
        let low = 0x7fffffff;
        let middle = low;
        let high = low;
        for (let i = 0; i < facet.length; i++) {
          const vertex = vertices[at + facet[i]];
          high = Math.min(high, Math.max(middle, vertex));
          middle = Math.min(middle, Math.max(low, vertex));
          low = Math.min(low, vertex);
        }
        const side = cell * stride + f;
        const slot = slotOf(low, middle, high, head.length);
        let other = head[slot];
        while (other >= 0 && (chain[3 * other + 1] !== middle || chain[3 * other + 2] !== high))
          other = chain[3 * other];
        if (other < 0) {
          chain[3 * side] = head[slot];
          chain[3 * side + 1] = middle;
          chain[3 * side + 2] = high;
          head[slot] = side;
          neighbours[side] = BOUNDARY;
        } else if (neighbours[other] === BOUNDARY) {
          neighbours[side] = other;
          neighbours[other] = side;
        } else {
          throw new BranchingError(cell, [Math.floor(other / stride), Math.floor(neighbours[other] / stride)]);
        }
      }
    }
  }
  const glued = mesh.gluing?.sides ?? [];
  for (let i = 0; i < glued.length; i++) neighbours[glued[i]] = glued[i ^ 1];
  return neighbours;
}
