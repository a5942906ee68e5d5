/** A Model's goal on one mesh, as the dual-weighted estimator takes it. */
import { InputError } from '../base/errors.js';
import { type GoalTerm, pointTerm } from '../estimate/goal/functional.js';
import { inside } from '../fem/macros.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Goal } from './model.js';
import { partOf } from './placement.js';

/** The goal is the sum of these. */
export function goalTerms({ terms, point }: Goal, mesh: Mesh): GoalTerm[] {
  if (point === undefined) {
    return terms.map(({ part, formula }) =>
      part === undefined
        ? { integrand: formula, region: mesh }
        : { integrand: inside(formula), region: partOf(mesh, part) },
    );
  }
  try {
    return [pointTerm(mesh, terms[0].formula, [...point.at])];
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason, point.place) : error;
  }
}
