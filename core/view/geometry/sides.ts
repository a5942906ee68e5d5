// Which sides of a mesh are drawn as its boundary.
import type { Mesh } from '../../mesh/mesh.js';
import { BOUNDARY, BranchingError } from '../../mesh/neighbours.js';

/** `Mesh.neighbours` as the eye sees them: periodic walls are boundaries. */
export function visibleNeighbours(mesh: Mesh): Int32Array {
  try {
    if (mesh.gluing === undefined) return mesh.neighbours;
    const neighbours = mesh.neighbours.slice();
    for (const side of mesh.gluing.sides) neighbours[side] = BOUNDARY;
    return neighbours;
  } catch (error) {
    // A domain such as `sides` branches. It can still be drawn, cell by cell.
    if (!(error instanceof BranchingError)) throw error;
    return new Int32Array(mesh.cellCount * mesh.sideStride).fill(BOUNDARY);
  }
}
