/**
 * Integrals cell by cell. The integral of f over cell K is the linear form of f applied to the function that is 1 on K,
 * so the ordinary assembly on the piecewise constants computes them all.
 */
import { expandFormula } from '../formula/expand.js';
import { formula } from '../formula/parse.js';
import type { Formula } from '../formula/tree.js';
import type { Mesh } from '../mesh/mesh.js';
import { assembleVector, type Term } from './assembly/assemble.js';
import { Scope } from './assembly/environment.js';
import { groupsOf, meshOf, type Region } from './assembly/groups.js';
import { test, type Value } from './expression.js';
import { firstSide, flatten } from './macros.js';
import { Space } from './space.js';

const constantsOn = (mesh: Mesh): Space => new Space(mesh, 'P0');

/** The scalar P0 space of a mesh, whose DOF i belongs to cell i. */
export const cellSpace = (mesh: Mesh): Space => mesh.derived(constantsOn);

/** Adds up by halves, so that rounding grows with the logarithm of the count (Higham, SIAM J. Sci. Comput., 1993). */
export function total(values: Float64Array, first = 0, end = values.length, stride = 1): number {
  if (end - first > 1024 * stride) {
    const middle = first + Math.floor((end - first) / stride / 2) * stride;
    return total(values, first, middle, stride) + total(values, middle, end, stride);
  }
  let sum = 0;
  for (let i = first; i < end; i += stride) sum += values[i];
  return sum;
}

/** The shape of a formula's values on a region; on an empty one, that of a scalar. */
export function shapeOn(region: Region, term: Formula, oneSided = false): readonly number[] {
  for (const group of groupsOf(region, oneSided)) return expandFormula(term, new Scope(group).env).shape;
  return [];
}

/** An integrand times a test function of P0 with as many entries. A side counts for the cell that it is seen from. */
export const timesCellTest = (integrand: Formula, w: Formula): Formula =>
  formula`dot(${flatten(integrand)}, ${flatten(firstSide(w))})`;

function perCell(term: Term, space: Space): Float64Array {
  return assembleVector([{ ...term, integrand: timesCellTest(term.integrand, test(space).formula) }], space);
}

/** The integral of a scalar on each cell. A side's goes to the cell that it is seen from. */
export function cellIntegrals(term: Term): Float64Array {
  return perCell(term, cellSpace(meshOf(term.region)));
}

export function scalarIntegral(region: Region, integrand: Formula, order: number): number {
  return total(cellIntegrals({ region, integrand, order }));
}

/** The integral of a scalar, a vector or a matrix. */
export function valueIntegral(term: Term): Value {
  const shape = shapeOn(term.region, term.integrand);
  if (shape.length === 0) return total(cellIntegrals(term));
  const size = shape.reduce((a, b) => a * b);
  const values = perCell(term, new Space(meshOf(term.region), 'P0', size));
  const sums = Array.from({ length: size }, (_, i) => total(values, i, values.length, size));
  const width = size / shape[0];
  return shape.length === 1 ? sums : Array.from({ length: shape[0] }, (_, i) => sums.slice(i * width, (i + 1) * width));
}
