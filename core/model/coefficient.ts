/** From coefficients to formulas. The window imports this with the physics modules, so it knows no meshes. */
import type { Place } from '../base/errors.js';
import { asShape, inRegion } from '../fem/macros.js';
import { constantOf } from '../formula/evaluate.js';
import { formula } from '../formula/parse.js';
import { constant, type Formula } from '../formula/tree.js';
import type { Coefficient } from './model.js';

/**
 * One formula for the whole mesh, with each region's value put through `term` first, since the values may differ in
 * shape. `otherwise` holds where the coefficient has no value.
 */
export function byRegion(
  { values }: Coefficient,
  term: (value: Formula) => Formula,
  otherwise: Formula = term(constant(0)),
): Formula {
  return values.reduce(
    (rest, { part, formula: value }) =>
      part === undefined ? term(value) : formula`if(${inRegion(part)}, ${term(value)}, ${rest})`,
    otherwise,
  );
}

/** The coefficient as a formula of a given shape. A value of another shape is reported by the coefficient's name. */
export const shaped = (coefficient: Coefficient, shape: readonly number[], otherwise?: Formula): Formula =>
  byRegion(coefficient, (value) => asShape(value, `the ${coefficient.name}`, shape), otherwise);

export const scalarOf = (coefficient: Coefficient): Formula => shaped(coefficient, []);

export const zeroOf = (shape: readonly number[]): Formula => asShape(constant(0), '', shape);

/** A formula's value if it is a constant scalar, and else NaN. */
export function constantValue(term: Formula): number {
  const entries = constantOf(term);
  return entries?.length === 1 ? entries[0] : Number.NaN;
}

/** The first line that gives the coefficient, if any does. */
export const placeOf = ({ values }: Coefficient): Place | undefined => values.find(({ place }) => place.file)?.place;
