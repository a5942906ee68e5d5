/** How the points of each type of VTK cell make cells of ours. */

import { LIMITS } from '../../base/limits.js';
import { CELLS, type CellKind, facetKind } from '../../element/cells.js';
import { lagrange } from '../../element/lagrange.js';
import { VTK_TYPES, vtkNodes } from './shapes.js';

export interface Layout {
  readonly kind: CellKind;
  readonly order: number;
  /** For each local node, its place among the points of VTK's cell, or -1 if the cell lacks it. */
  readonly places: readonly number[];
  /** A chain or a strip makes several cells, each one point further on. */
  readonly repeats: number;
}

/** Types whose points come in the order of the Lagrange cell. */
const LIKE_LAGRANGE: Readonly<Record<number, CellKind>> = {
  21: 'edge',
  22: 'triangle',
  24: 'tetrahedron',
  28: 'quadrangle',
  35: 'edge',
};

const HEXAHEDRON_EDGES = '01 12 23 30 45 56 67 74 04 15 26 37';
const PRISM_EDGES = '01 12 20 34 45 53 03 14 25';

/** The other quadratic types. After the vertices, each point is the centre of the vertices that a word names. */
const QUADRATIC: Readonly<Record<number, readonly [CellKind, string]>> = {
  23: ['quadrangle', '01 12 23 30'],
  25: ['hexahedron', HEXAHEDRON_EDGES],
  26: ['prism', PRISM_EDGES],
  29: ['hexahedron', `${HEXAHEDRON_EDGES} 0374 1265 0154 3267 0123 4567 01234567`],
  30: ['quadrangle', '01 23'],
  31: ['prism', '01 12 20 34 45 53'],
  32: ['prism', `${PRISM_EDGES} 0143 1254 2035`],
  33: ['hexahedron', `${HEXAHEDRON_EDGES} 0374 1265 0154 3267`],
};

const CHAINS: Readonly<Record<number, CellKind>> = { 2: 'point', 4: 'edge', 6: 'triangle' };
/** Pixels and voxels count their corners row by row. */
const BOXES: Readonly<Record<number, CellKind>> = { 8: 'quadrangle', 11: 'hexahedron' };
const POLYGON = 7;
/** A quadratic triangle with a seventh point at its centre. */
export const TRIANGLE_WITH_CENTRE = 34;

function localsOf(
  type: number,
  count: number,
  latest: boolean,
): { kind: CellKind; order: number; locals: number[] } | undefined {
  if (type in QUADRATIC) {
    const [kind, words] = QUADRATIC[type];
    const { vertices } = CELLS[kind];
    const centres = words.split(' ').map((word) => {
      const corners = [...word].map((vertex) => vertices[Number(vertex)]);
      return lagrange(kind, 2).nodeAt(
        corners[0].map((_, k) => (2 * corners.reduce((sum, x) => sum + x[k], 0)) / corners.length),
      );
    });
    return { kind, order: 2, locals: [...vertices.keys(), ...centres] };
  }
  if (type === TRIANGLE_WITH_CENTRE) return { kind: 'triangle', order: 2, locals: [...vtkNodes('triangle', 2), -1] };
  if (type in BOXES)
    return { kind: BOXES[type], order: 1, locals: [0, 1, 3, 2, 4, 5, 7, 6].slice(0, type === 8 ? 4 : 8) };
  const kind =
    type === POLYGON && count <= 4
      ? facetKind(count)
      : (LIKE_LAGRANGE[type] ?? (Object.keys(CELLS) as CellKind[]).find((known) => VTK_TYPES[known].includes(type)));
  if (kind === undefined) return undefined;
  let order = 1;
  while (type !== POLYGON && order < LIMITS.degree && lagrange(kind, order).size < count) order++;
  return { kind, order, locals: vtkNodes(kind, order, latest) };
}

/** The layout of a cell of this type with this many points, or else why it has none. */
export function layoutOf(type: number, count: number, latest: boolean): Layout | string {
  if (type === 0 || count === 0) return { kind: 'point', order: 1, places: [0], repeats: 0 };
  if (type in CHAINS) {
    const places = [...CELLS[CHAINS[type]].vertices.keys()];
    return { kind: CHAINS[type], order: 1, places, repeats: Math.max(0, count - places.length + 1) };
  }
  const found = localsOf(type, count, latest);
  if (found === undefined) {
    const what =
      type === POLYGON
        ? `a polygon with ${count} points`
        : `VTK's cell type ${type}${[14, 27, 37, 74].includes(type) ? ', a pyramid,' : ''}`;
    return `${what} is not supported; cut such cells up, as ParaView's filter Tetrahedralize does`;
  }
  const { kind, order, locals } = found;
  if (locals.length !== count) return `expected ${locals.length} points on this ${kind}, found ${count}`;
  return { kind, order, places: lagrange(kind, order).nodes.map((_, local) => locals.indexOf(local)), repeats: 1 };
}
