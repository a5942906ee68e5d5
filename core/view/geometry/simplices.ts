/**
 * Cuts cells into simplices, and simplices into smaller ones.
 *
 * The cube falls into d! simplices, one for each order in which a path from (0, ..., 0) to (1, ..., 1) can take the
 * axes (Freudenthal, Annals of Mathematics, 1942; Kuhn, IBM Journal of Research and Development, 1960). The simplex
 *
 *   n >= x_1 >= ... >= x_d >= 0
 *
 * is the union of n^d such simplices of the unit cubes in it, and a point's barycentric weights there are the
 * differences n - x_1, x_1 - x_2, ..., x_d. Each face is cut alike from both its sides.
 */
import { remembered } from '../../base/remembered.js';
import { CELLS, type CellKind, type ReferenceCell } from '../../element/cells.js';
import type { Vec3 } from '../options.js';
import { cross, dot, minus, vec3 } from './vectors.js';

/** A simplex cut into equal ones. */
export interface Lattice {
  /** Per point, `dimension + 1` integer weights of the vertices, which sum to the number of pieces per edge. */
  readonly weights: Int32Array;
  /** `dimension + 1` points per small simplex. */
  readonly simplices: Int32Array;
}

const ORDERS: readonly (readonly string[])[] = [[''], ['0'], ['01', '10'], ['012', '021', '102', '120', '201', '210']];
/** Kuhn's triangulation of the cube, restricted to the simplex where coordinates descend. */
export const simplexLattice = remembered((dimension: number, pieces: number): Lattice => {
  const numbers = new Map<string, number>();
  const weights: number[] = [];
  const simplices: number[] = [];
  const weigh = (point: readonly number[]): number[] => [pieces, ...point].map((x, i) => x - (point[i] ?? 0));
  for (let cube = 0; cube < pieces ** dimension; cube++) {
    const corner = Array.from({ length: dimension }, (_, axis) => Math.floor(cube / pieces ** axis) % pieces);
    if (weigh(corner).some((weight) => weight < 0)) continue;
    for (const order of ORDERS[dimension]) {
      const point = [...corner];
      const path = [weigh(point)];
      for (const axis of order) {
        point[Number(axis)]++;
        path.push(weigh(point));
      }
      if (path.some((row) => row.some((weight) => weight < 0))) continue;
      for (const row of path) {
        const number = numbers.get(row.join()) ?? numbers.size;
        if (number === numbers.size) weights.push(...row);
        numbers.set(row.join(), number);
        simplices.push(number);
      }
    }
  }
  return { weights: Int32Array.from(weights), simplices: Int32Array.from(simplices) };
});

/** Equally spaced reference points of a cell, three coordinates each. */
export function cellLattice(kind: CellKind, pieces: number): Float64Array {
  const { dimension, factors } = CELLS[kind];
  const points: number[] = [];
  const last = (axis: number): number => (axis < dimension ? pieces : 0);
  for (let k = 0; k <= last(2); k++) {
    for (let j = 0; j <= last(1); j++) {
      for (let i = 0; i <= last(0); i++) {
        const sum = i + (factors[0] > 1 ? j : 0) + (factors[0] > 2 ? k : 0);
        if (sum <= pieces) points.push(i / pieces, j / pieces, k / pieces);
      }
    }
  }
  return Float64Array.from(points);
}

/**
 * A cell as simplices of local vertices. Every cell and face is a fan from its lowest vertex number, so that
 * neighbours split their common face alike.
 */
export function splitCell(shape: ReferenceCell, vertices: ArrayLike<number>): number[][] {
  const all = shape.vertices.map((_, local) => local);
  if (shape.simplex) return [all];
  const lowest = (locals: readonly number[]): number => locals.reduce((a, b) => (vertices[b] < vertices[a] ? b : a));
  const apex = lowest(all);
  return shape.facets
    .filter((facet) => !facet.includes(apex))
    .flatMap((facet) => {
      if (facet.length < 4) return [[apex, ...facet]];
      const [a, b, c, d] = facet.map((_, i) => facet[(facet.indexOf(lowest(facet)) + i) % 4]);
      return [
        [apex, a, b, c],
        [apex, a, c, d],
      ];
    });
}

const KINDS = Object.keys(CELLS) as CellKind[];
const perKind = <T>(make: (shape: ReferenceCell) => T): Record<CellKind, T> =>
  Object.fromEntries(KINDS.map((kind) => [kind, make(CELLS[kind])])) as Record<CellKind, T>;

/** The vertices of each reference cell, padded to three coordinates. */
export const CORNERS = perKind((shape) => shape.vertices.map((vertex) => vec3(vertex)));

const FACET_PLANES = perKind((shape) =>
  shape.facets.map((facet) => {
    const [a, b, c] = facet.map((local) => CORNERS[shape.kind][local]);
    const normal: Vec3 = b === undefined ? [1, 0, 0] : cross(minus(b, a), c === undefined ? [0, 0, 1] : minus(c, a));
    return { normal, offset: dot(normal, a) };
  }),
);

/** The facet, other than `except`, that all the reference points lie on, or -1. */
export function commonFacet(kind: CellKind, points: readonly Vec3[], except = -1): number {
  return FACET_PLANES[kind].findIndex(
    ({ normal, offset }, facet) =>
      facet !== except && points.every((point) => Math.abs(dot(normal, point) - offset) < 1e-12),
  );
}
