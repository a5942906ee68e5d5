/** The problem that a mesh gets when it is opened without one. */
import { basename } from 'node:path';
import type { Mesh } from '../mesh/mesh.js';
import { BOUNDARY } from '../mesh/neighbours.js';
import { piecesOf } from '../mesh/pieces.js';
import { outerParts } from '../problem/condition-table.js';
import { handleOf, wholeBoundaryName, writeNames } from '../problem/part-names.js';
import { withEdits } from '../problem/values.js';

export const isClosed = (mesh: Mesh): boolean => !mesh.neighbours.includes(BOUNDARY);

/**
 * Whoever names some faces of a body and not the others means to set those, so the others stay natural. They are held
 * too only if a piece of the mesh would otherwise float.
 */
function heldAtFirst(mesh: Mesh): string[] {
  const named = outerParts(mesh);
  const sides = new Set(named.flatMap((part) => [...mesh.parts[part].members]));
  const hasRest = mesh.neighbours.some((other, side) => other === BOUNDARY && !sides.has(side));
  const { count, labels } = piecesOf(mesh);
  const held = new Set(Array.from(sides, (side) => labels[Math.floor(side / mesh.sideStride)]));
  return hasRest && held.size === count ? named.map((part) => handleOf(mesh, part)) : [wholeBoundaryName(mesh)];
}

/**
 * A problem that has something to show on any mesh. No tolerance suits every size and unit, so the number of unknowns
 * ends it, or an estimate that is only rounding.
 */
export function firstProblem(path: string, mesh: Mesh): string {
  return withEdits('', {
    'macro file name': basename(path),
    ...(isClosed(mesh)
      ? { reaction: '1', source: 'x' }
      : { source: '1', 'dirichlet boundary': writeNames(heldAtFirst(mesh)) }),
    'polynomial degree': '2',
    'adapt->strategy': 'doerfler',
    'adapt->tolerance': '0',
    'adapt->max_dofs': mesh.dimension === 1 ? '200' : '20000',
  });
}
