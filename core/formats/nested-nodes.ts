/**
 * The order in which Gmsh and VTK list the nodes of a Lagrange cell (Gmsh reference manual, "Node ordering"). A node of
 * degree k is named by its lattice point: k times its reference coordinates.
 *
 * Both list the vertices, then the inside of each edge, of each face and of the cell. The points inside a simplex of
 * dimension d are those of a simplex of degree k - d - 1, shifted by 1 along each axis. Those inside a square or a cube
 * are likewise the points of one of degree k - 2. They are listed by the same rule again, like the skins of an onion.
 */
import { CELLS, type CellKind, embedPoint, facetKind } from '../element/cells.js';
import { lagrange } from '../element/lagrange.js';

/** The order and direction in which a format walks a cell's edges and faces, as words of local vertex numbers. */
export type Walk = Readonly<Partial<Record<CellKind, string>>>;

const shifted = (points: readonly (readonly number[])[]) => points.map((point) => point.map((x) => x + 1));

/** The lattice points inside a cell: the nodes of a smaller cell of the same kind. */
function nestedInside(kind: CellKind, degree: number, walk: Walk): number[][] {
  if (kind === 'edge') return Array.from({ length: Math.max(0, degree - 1) }, (_, i) => [i + 1]);
  if (kind === 'prism') {
    const heights = shifted(nestedLattice('edge', degree - 2, walk));
    return nestedInside('triangle', degree, walk).flatMap((point) => heights.map((z) => [...point, ...z]));
  }
  return shifted(nestedLattice(kind, degree - (CELLS[kind].simplex ? CELLS[kind].dimension + 1 : 2), walk));
}

/**
 * Lattice points in the order that Gmsh and VTK share: vertices, the inside of each edge and face of the walk, and
 * the inside of the cell.
 */
export function nestedLattice(kind: CellKind, degree: number, walk: Walk, inside = nestedInside): number[][] {
  const cell = CELLS[kind];
  if (degree < 0) return [];
  const corners = cell.vertices.map((vertex) => vertex.map((x) => x * degree));
  if (degree === 0 || kind === 'point') return [corners[0]];
  const parts = (walk[kind]?.split(' ') ?? []).flatMap((word) => {
    const part = CELLS[facetKind(word.length)];
    return inside(part.kind, degree, walk).map((point) => embedPoint(cell, part, [...word].map(Number), point, degree));
  });
  return [...corners, ...parts, ...inside(kind, degree, walk)];
}

/** The local node at each lattice point. */
export function localNodes(kind: CellKind, degree: number, lattice: readonly (readonly number[])[]): number[] {
  return lattice.map((point) => lagrange(kind, degree).nodeAt(point));
}
