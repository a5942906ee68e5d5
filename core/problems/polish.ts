/**
 * Solutions that rounding in the matrix has spoilt, as that of a slender beam. The weak form still knows the operator:
 * applied to a field, its rounding errors are stresses that balance each other, where those of a matrix are loads.
 */
import { ComputationError } from '../base/errors.js';
import { assembleVector } from '../fem/assembly/assemble.js';
import { toFormula } from '../fem/expression.js';
import { Field } from '../fem/field.js';
import type { Space } from '../fem/space.js';
import { add, combine, dot, largestSize } from '../kernels/solve/algebra.js';
import { type LinearSystem, solveLinear } from '../linalg/solve.js';
import { stiffened } from '../linalg/sparse.js';
import type { WeakForm } from './weak-form.js';

/** From this share of rounding on, a solution is checked against the weak form. */
export const SUSPECT_ROUNDING = 1e-5;
const MOST_STEPS = 60;

/**
 * Flexible conjugate gradients (Notay, 2000) on the weak form of a symmetric problem, with solves by the matrix as the
 * preconditioner. `rounding` is the solver's figure. Says whether the system's `x` now solves the weak form.
 */
export function polish(system: LinearSystem, form: WeakForm, space: Space, rounding: number): boolean {
  const { rhs, x, fixed } = system;
  const free = (vector: Float64Array): Float64Array => vector.map((value, dof) => (fixed?.[dof] ? 0 : value));
  const apply = (values: Float64Array): Float64Array =>
    assembleVector(form.operator(toFormula(new Field(space, values))), space);
  const mild = rounding < 1e-2;
  const inner = mild ? system : { ...system, matrix: stiffened(system.matrix), inFull: undefined };
  const options = mild ? { relativeTolerance: 1e-6 } : ({ method: 'direct', relativeTolerance: 0.1 } as const);
  const earlier: { direction: Float64Array; image: Float64Array; curvature: number }[] = [];
  const residual = free(combine(1, rhs, -1, apply(x)));
  try {
    for (let quiet = 0; earlier.length < MOST_STEPS; ) {
      const direction = new Float64Array(x.length);
      solveLinear({ ...inner, rhs: residual, x: direction }, options);
      for (const other of earlier) add(-dot(direction, other.image) / other.curvature, other.direction, direction);
      const image = free(apply(direction));
      const curvature = dot(direction, image);
      const step = dot(direction, residual) / curvature;
      if (!Number.isFinite(step)) return largestSize(direction) === 0;
      add(step, direction, x);
      add(-step, image, residual);
      earlier.push({ direction, image, curvature });
      quiet = Math.abs(step) * largestSize(direction) <= 1e-9 * largestSize(x) ? quiet + 1 : 0;
      // The recurrence goes on falling when the true residual no longer can, as with a mechanism.
      if (quiet === (mild ? 1 : 3)) return isSettled(x, free(combine(1, rhs, -1, apply(x))), earlier);
    }
  } catch (error) {
    if (!(error instanceof ComputationError)) throw error;
  }
  return false;
}

/** Whether a residual would move x by little along any of the directions, among which are the softest modes. */
function isSettled(
  x: Float64Array,
  residual: Float64Array,
  directions: readonly { direction: Float64Array; curvature: number }[],
): boolean {
  const size = largestSize(x);
  return directions.every(
    ({ direction, curvature }) =>
      Math.abs(dot(direction, residual) / curvature) * largestSize(direction) <= 1e-5 * size,
  );
}
