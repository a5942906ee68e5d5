import { basename } from 'node:path';
import { setParameter } from '../formats/dat.js';
import type { Mesh } from '../mesh/mesh.js';
import { BOUNDARY } from '../mesh/neighbours.js';
import { wholeBoundaryName } from '../problems/regions.js';

export const isClosed = (mesh: Mesh): boolean => !mesh.neighbours.includes(BOUNDARY);

/** A problem that has something to show on any mesh, whatever its size and units. */
export function firstProblem(path: string, mesh: Mesh): string {
  const settings = {
    'macro file name': basename(path),
    ...(isClosed(mesh)
      ? { reaction: '1', source: 'x' }
      : { source: '1', 'dirichlet boundary': wholeBoundaryName(mesh) }),
    'polynomial degree': '2',
    'adapt->strategy': 'doerfler',
    'adapt->tolerance': '0',
    'adapt->max_dofs': mesh.dimension === 1 ? '200' : '20000',
  };
  return Object.entries(settings).reduce((text, [key, value]) => setParameter(text, key, value), '');
}
