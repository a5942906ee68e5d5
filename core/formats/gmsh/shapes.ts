// Gmsh's element types and the order of their nodes (Gmsh reference manual, "Node ordering"). See nested-nodes.ts.
import { CELLS, type CellKind } from '../../element/cells.js';
import { localNodes, nestedLattice, type Walk } from '../nested-nodes.js';

/** Gmsh's element types, by kind and then by order from 1. */
const TYPES: Readonly<Record<CellKind, readonly number[]>> = {
  point: [15],
  edge: [1, 8, 26, 27, 28, 62, 63, 64, 65, 66],
  triangle: [2, 9, 21, 23, 25, 42, 43, 44, 45, 46],
  quadrangle: [3, 10, 36, 37, 38, 47, 48, 49, 50, 51],
  tetrahedron: [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
  prism: [6, 13, 90, 91, 106, 107, 108, 109, 110],
  hexahedron: [5, 12, 92, 93, 94, 95, 96, 97, 98],
};

/** Second-order types with nodes on vertices and edges only. */
const INCOMPLETE: Readonly<Record<number, CellKind>> = { 16: 'quadrangle', 17: 'hexahedron', 18: 'prism' };

const WALK: Walk = {
  triangle: '01 12 20',
  quadrangle: '01 12 23 30',
  tetrahedron: '01 12 20 30 32 31 021 013 032 312',
  prism: '01 02 03 12 14 25 34 35 45 021 345 0143 0352 1254',
  hexahedron: '01 03 04 12 15 23 26 37 45 47 56 67 0321 0154 0473 1265 2376 4567',
};

/** Gmsh's number for each kind of element, whatever its order. */
export const FAMILIES: Readonly<Record<CellKind, number>> = {
  point: 1,
  edge: 2,
  triangle: 3,
  quadrangle: 4,
  tetrahedron: 5,
  prism: 7,
  hexahedron: 8,
};

/** A point of our reference cell in Gmsh's, whose intervals run from -1 to 1. */
export function gmshPoint(kind: CellKind, point: readonly number[]): number[] {
  const intervals = CELLS[kind].factors.flatMap((size) => new Array<boolean>(size).fill(size === 1));
  return point.map((x, axis) => (intervals[axis] ? 2 * x - 1 : x));
}

export interface MshShape {
  readonly kind: CellKind;
  readonly order: number;
  /** The local node of each node of an element's row. */
  readonly nodes: readonly number[];
}

export function gmshType(kind: CellKind, order: number): number | undefined {
  return TYPES[kind][kind === 'point' ? 0 : order - 1];
}

export function gmshNodes(kind: CellKind, order: number): number[] {
  return localNodes(kind, order, nestedLattice(kind, order, WALK));
}

export function shapeOf(type: number): MshShape | undefined {
  const incomplete = INCOMPLETE[type];
  if (incomplete) {
    const { vertices, edges } = CELLS[incomplete];
    return { kind: incomplete, order: 2, nodes: gmshNodes(incomplete, 2).slice(0, vertices.length + edges.length) };
  }
  const kind = (Object.keys(TYPES) as CellKind[]).find((candidate) => TYPES[candidate].includes(type));
  if (kind === undefined) return undefined;
  const order = TYPES[kind].indexOf(type) + 1;
  return { kind, order, nodes: gmshNodes(kind, order) };
}

/** Why there is no shape for a type, and what to do about it. */
export function whyUnsupported(type: number): string {
  if ([7, 14, 19].includes(type) || (type >= 118 && type <= 132)) {
    return `pyramids (element type ${type}) are not supported; mesh with tetrahedra, prisms and hexahedra`;
  }
  return `element type ${type} is not supported; above order 2, mesh with Mesh.SecondOrderIncomplete = 0`;
}
