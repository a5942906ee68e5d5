/** The connected pieces of a mesh, and where they touch without being joined. */
import { DisjointSets } from '../base/disjoint-sets.js';
import { mapPoint } from './geometry.js';
import { Locator } from './locate.js';
import type { Mesh } from './mesh.js';
import { BOUNDARY } from './neighbours.js';

export interface Pieces {
  readonly count: number;
  /** The piece of each cell. */
  readonly labels: Int32Array;
}

/** Cells that share a side are in one piece. A shared vertex is no joint, since nothing flows through a point. */
export function piecesOf({ cellCount, neighbours, sideStride }: Mesh): Pieces {
  const sets = new DisjointSets(cellCount);
  for (let side = 0; side < neighbours.length; side++) {
    if (neighbours[side] > side) sets.join(Math.floor(side / sideStride), Math.floor(neighbours[side] / sideStride));
  }
  return sets.label();
}

export interface Contact {
  readonly pieces: readonly [number, number];
  readonly overlap: boolean;
  readonly point: readonly number[];
}

/** Sides this close, in cell sizes, were meant to meet. Two meshes of one curve differ by the gaps of their chords. */
const [TOUCHING, INSIDE] = [0.02, 1e-6];

/** For each pair of pieces, a place where an outer side of one meets the other. */
export function findContacts(mesh: Mesh, { count, labels }: Pieces): Contact[] {
  if (count < 2) return [];
  const { neighbours, sideStride } = mesh;
  const locator = new Locator(mesh, TOUCHING);
  const contacts = new Map<number, Contact>();
  for (let side = neighbours.indexOf(BOUNDARY); side >= 0; side = neighbours.indexOf(BOUNDARY, side + 1)) {
    const cell = Math.floor(side / sideStride);
    const { centre, facets, vertices } = mesh.referenceCell(cell);
    const corners = facets[side % sideStride].map((corner) => vertices[corner]);
    const middle = centre.map((_, axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length);
    const point = mapPoint(mesh, cell, middle);
    const own = labels[cell];
    locator.forCellsNear(point, TOUCHING, (other, distance) => {
      const pieces = [Math.min(own, labels[other]), Math.max(own, labels[other])] as const;
      const key = pieces[0] * count + pieces[1];
      if (labels[other] === own || contacts.get(key)?.overlap) return;
      let overlap = false;
      locator.forCellsNear(mapPoint(mesh, cell, centre), INSIDE, (holder) => {
        overlap ||= labels[holder] === labels[other];
      });
      // A thin gap between two pieces is no contact, however large their cells are beside it.
      if (overlap || distance <= INSIDE || sharesVertexPlace(mesh, locator, side, labels))
        contacts.set(key, { pieces, overlap, point });
    });
  }
  return [...contacts.values()];
}

/** Whether a corner of a side lies on another piece. */
function sharesVertexPlace(mesh: Mesh, locator: Locator, side: number, labels: Int32Array): boolean {
  const n = mesh.worldDimension;
  let found = false;
  for (const vertex of mesh.sideVertices(side)) {
    locator.forCellsNear(mesh.coordinates.subarray(vertex * n, (vertex + 1) * n), INSIDE, (cell) => {
      found ||= labels[cell] !== labels[Math.floor(side / mesh.sideStride)];
    });
  }
  return found;
}
