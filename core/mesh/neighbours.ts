import { InputError } from '../base/errors.js';
import { CELLS, type CellKind } from '../element/cells.js';
import { slotCount, slotOf } from './entity-table.js';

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

/** What the search needs of a Mesh. */
interface Cells {
  readonly vertexCount: number;
  readonly cellCount: number;
  readonly sideStride: number;
  readonly blocks: readonly { readonly kind: CellKind; readonly vertices: Int32Array }[];
  readonly gluing: { readonly sides: Int32Array } | undefined;
}

/** Matches sides by their vertex numbers, never by position, so that slits stay open. */
export function findNeighbours(mesh: Cells): Int32Array {
  const stride = mesh.sideStride;
  const neighbours = new Int32Array(mesh.cellCount * stride).fill(NO_SIDE);
  // The sides that were met first are kept in a hash table. Each has three numbers in `chain`: the next side in its
  // slot, and its second and third lowest vertices, which tell it from the others there.
  const head = new Int32Array(slotCount(mesh.vertexCount)).fill(-1);
  const chain = new Int32Array(3 * neighbours.length);
  let cell = 0;
  for (const { kind, vertices } of mesh.blocks) {
    const { facets } = CELLS[kind];
    const width = CELLS[kind].vertices.length;
    for (let at = 0; at < vertices.length; at += width, cell++) {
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

export function outerSides(neighbours: Int32Array): Int32Array {
  const sides: number[] = [];
  for (let side = neighbours.indexOf(BOUNDARY); side >= 0; side = neighbours.indexOf(BOUNDARY, side + 1))
    sides.push(side);
  return new Int32Array(sides);
}

/** Each inner facet once, and if asked the outer ones too. */
export function innerSides(neighbours: Int32Array, withOuter: boolean): Int32Array {
  const wanted = (side: number): boolean => neighbours[side] > side || (withOuter && neighbours[side] === BOUNDARY);
  let count = 0;
  for (let side = 0; side < neighbours.length; side++) if (wanted(side)) count++;
  const sides = new Int32Array(count);
  for (let side = 0, at = 0; at < count; side++) if (wanted(side)) sides[at++] = side;
  return sides;
}
