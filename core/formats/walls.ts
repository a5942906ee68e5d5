// What the readers of periodic meshes ask about a wall.
import { vertexClasses } from '../mesh/forest/vertex-order.js';
import type { Mesh } from '../mesh/mesh.js';
import { extended, minus, pointOf, type WorldPoint } from './motions.js';

/** The unit vector that leads from a side into its cell, at right angles to the side. The cell is taken as straight. */
export function inward(mesh: Mesh, side: number): WorldPoint {
  const corners = mesh.sideVertices(side);
  const other = mesh.cellVertices(Math.floor(side / mesh.sideStride)).find((vertex) => !corners.includes(vertex));
  const [origin, ...rest] = [...corners.slice(0, mesh.dimension), other ?? 0].map((vertex) => pointOf(mesh, vertex));
  return rest.reduce<WorldPoint[]>((basis, point) => extended(basis, minus(point, origin)), [])[rest.length - 1];
}

/** Whether the gluing identifies two vertices of one simplex. */
export function touchesItself(mesh: Mesh): boolean {
  const classes = vertexClasses(mesh);
  const [{ vertices }] = mesh.blocks;
  for (let at = 0; at < vertices.length; at++) {
    for (let before = at - (at % mesh.sideStride); before < at; before++) {
      if (classes[vertices[before]] === classes[vertices[at]]) return true;
    }
  }
  return false;
}
