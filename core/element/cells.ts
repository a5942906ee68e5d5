/**
 * The reference cells. Each lies in the unit box and is a product of simplices, so one formula serves all of them, for
 * the bases and for the quadrature rules alike. In the tables below each digit is a coordinate or a local vertex.
 */

export type CellKind = 'point' | 'edge' | 'triangle' | 'quadrangle' | 'tetrahedron' | 'prism' | 'hexahedron';

type Rows = readonly (readonly number[])[];

/** A cell on the unit box. Vertices, edges and faces are in Rheolef's order, which also orders Lagrange nodes. */
export interface ReferenceCell {
  readonly kind: CellKind;
  readonly dimension: number;
  readonly simplex: boolean;
  /** Every cell is a product of simplices; these are their dimensions, along successive axes. */
  readonly factors: readonly number[];
  readonly vertices: Rows;
  /** Proper edges and faces: an edge has no edges and a triangle no faces. */
  readonly edges: Rows;
  readonly faces: Rows;
  /**
   * The entities one dimension down, facing outward on a positively oriented cell.
   * On a simplex, facet i lies opposite vertex i, as ALBERTA's walls do.
   */
  readonly facets: Rows;
  /** The vertices that are one step from vertex 0 along each axis. */
  readonly axes: readonly number[];
  readonly centre: readonly number[];
  readonly measure: number;
}

function rows(text: string): number[][] {
  return text === '' ? [] : text.split(' ').map((word) => [...word].map(Number));
}

function cell(kind: CellKind, factors: number[], corners: string, edges = '', faces = '', facets = ''): ReferenceCell {
  const dimension = factors.reduce((sum, factor) => sum + factor, 0);
  const vertices = dimension === 0 ? [[]] : rows(corners);
  const perAxis = <T>(value: (axis: number) => T): T[] => Array.from({ length: dimension }, (_, axis) => value(axis));
  return {
    kind,
    dimension,
    simplex: factors.length <= 1,
    factors,
    vertices,
    edges: rows(edges),
    faces: rows(faces),
    facets: rows(facets || faces || edges),
    axes: perAxis((axis) => vertices.findIndex((vertex) => vertex.every((x, i) => x === (i === axis ? 1 : 0)))),
    centre: perAxis((axis) => vertices.reduce((sum, vertex) => sum + vertex[axis], 0) / vertices.length),
    measure: factors.reduce((product, factor) => product / [1, 1, 2, 6][factor], 1),
  };
}

export const CELLS: Readonly<Record<CellKind, ReferenceCell>> = {
  point: cell('point', [], ''),
  edge: cell('edge', [1], '0 1', '', '', '1 0'),
  triangle: cell('triangle', [2], '00 10 01', '01 12 20', '', '12 20 01'),
  quadrangle: cell('quadrangle', [1, 1], '00 10 11 01', '01 12 23 30'),
  tetrahedron: cell('tetrahedron', [3], '000 100 010 001', '01 12 20 03 13 23', '021 032 013 123', '123 032 013 021'),
  prism: cell('prism', [2, 1], '000 100 010 001 101 011', '01 12 20 03 14 25 34 45 53', '021 345 0143 1254 0352'),
  hexahedron: cell(
    'hexahedron',
    [1, 1, 1],
    '000 100 110 010 001 101 111 011',
    '01 12 23 30 04 15 26 37 45 56 67 74',
    '0321 0473 0154 4567 1265 2376',
  ),
};

/** The simplex of each dimension. */
export const SIMPLICES: readonly CellKind[] = ['point', 'edge', 'triangle', 'tetrahedron'];

/** The kind of a vertex, edge or face, from its number of vertices. */
export function facetKind(vertexCount: number): CellKind {
  return vertexCount === 4 ? 'quadrangle' : SIMPLICES[vertexCount - 1];
}

/** The kind of each entity of a cell: its vertices, its edges, its faces, and last the cell itself. */
export function entitiesOf({ kind, vertices, edges, faces }: ReferenceCell): CellKind[] {
  if (kind === 'point') return [kind];
  return [...vertices.map(() => facetKind(1)), ...[...edges, ...faces].map(({ length }) => facetKind(length)), kind];
}

/**
 * Carries a point of the reference cell `part` into `whole`, where the part's vertices are the local vertices
 * `corners`. With `scale` k, both points are lattice points of degree k.
 */
export function embedPoint(
  whole: ReferenceCell,
  part: ReferenceCell,
  corners: readonly number[],
  point: readonly number[],
  scale = 1,
): number[] {
  return whole.vertices[corners[0]].map((origin, i) =>
    part.axes.reduce(
      (x, vertex, axis) => x + point[axis] * (whole.vertices[corners[vertex]][i] - origin),
      origin * scale,
    ),
  );
}
