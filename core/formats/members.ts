// Finds the sides, edges and points of a mesh that a file lists as elements of their own.
import { CELLS } from '../element/cells.js';
import { Entities } from '../mesh/entities.js';
import type { Mesh } from '../mesh/mesh.js';
import { cellsHolding } from '../mesh/submesh.js';
import type { NodeBlock } from './imported.js';
import { sidesFacing } from './rheolef/listing.js';

/** The first `count` rows of `nodes`, each of `size` nodes that start with the vertices. */
export interface ElementRows extends NodeBlock {
  readonly size: number;
  readonly count: number;
}

/** For the elements of a dimension below the mesh's: what each row is as a member of a part, if it is in the mesh. */
export function lowerMembers(mesh: Mesh, dimension: number, lists: readonly ElementRows[], vertexOf: Int32Array) {
  const entities = new Entities(dimension);
  const rows = lists.map(({ kind, nodes, size, count }) => {
    const corners = new Int32Array(CELLS[kind].vertices.length);
    return new Int32Array(count).map((_, row) => {
      for (let i = 0; i < corners.length; i++) corners[i] = vertexOf[nodes[row * size + i]];
      if (corners.includes(-1)) return -1;
      const earlier = entities.find(corners);
      return earlier < 0 ? entities.add(corners) : earlier;
    });
  });
  if (dimension < mesh.dimension - 1) {
    const members = entities.vertices.subarray(0, entities.count * entities.stride);
    const holders = cellsHolding(mesh, { name: '', dimension, members });
    const held = rows.map((list) => list.map((entity) => (holders[entity] >= 0 ? entity : -1)));
    return { rows: held, expand: (entity: number) => [...entities.row(entity)] };
  }
  const sides = sidesFacing(mesh, entities);
  return { rows: rows.map((list) => list.map((entity) => sides[2 * entity] ?? -1)), expand: (side: number) => [side] };
}
