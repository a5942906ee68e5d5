// VTK's cell types and the order of their nodes. See nested-nodes.ts.
import { CELLS, type CellKind } from '../../element/cells.js';
import { innerLattice } from '../../element/lagrange.js';
import { localNodes, nestedLattice, type Walk } from '../nested-nodes.js';

/** VTK's cell types: linear, and Lagrange of any degree. */
export const VTK_TYPES: Readonly<Record<CellKind, readonly [number, number]>> = {
  point: [1, 1],
  edge: [3, 68],
  triangle: [5, 69],
  quadrangle: [9, 70],
  tetrahedron: [10, 71],
  prism: [13, 73],
  hexahedron: [12, 72],
};

const WALK: Walk = {
  triangle: '01 12 20',
  quadrangle: '01 12 32 03',
  tetrahedron: '01 12 20 03 13 23 013 231 032 021',
  prism: '01 12 20 34 45 53 03 14 25 012 345 0143 1254 2035',
  hexahedron: '01 12 32 03 45 56 76 47 04 15 37 26 0374 1265 0154 3267 0123 4567',
};

/**
 * The local node of each point of a cell, in the order that all releases of VTK read from a file of an
 * early version. Files of the `latest` versions have two edges of the hexahedron the other way round.
 */
export function vtkNodes(kind: CellKind, degree: number, latest = false): number[] {
  // Simplices nest; the other kinds run through their insides row by row.
  const inside = CELLS[kind].simplex ? undefined : (part: CellKind) => innerLattice(CELLS[part], degree);
  const walk = latest ? { ...WALK, hexahedron: WALK.hexahedron?.replace('37 26', '26 37') } : WALK;
  return localNodes(kind, degree, nestedLattice(kind, degree, walk, inside));
}
