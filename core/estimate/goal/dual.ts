/**
 * The dual problem of a goal J for the weak form R(u; v) = 0: find z, 0 on the Dirichlet boundary, with
 *
 *   R'(a; w, z) = J'(a; w)   for all such w,
 *
 * where a prime is the derivative at a in the direction w (Becker and Rannacher, Acta Numerica, 2001). The residual of
 * u_h vanishes on its own space, so a z from that space would tell nothing, and z is sought one degree higher.
 *
 * For a linear problem the point a does not matter. Otherwise the exact identity has the mean of the derivatives on the
 * way from u_h to u, and a is put at about the middle of that way.
 */
import { LIMITS } from '../../base/limits.js';
import { assembleMatrix, assembleVector, type Term } from '../../fem/assembly/assemble.js';
import { type Constraint, constrain } from '../../fem/constraints.js';
import { widthOf } from '../../fem/detail/rough-items.js';
import type { Survey } from '../../fem/detail/types.js';
import { Expression, test, toFormula, trial } from '../../fem/expression.js';
import { Field } from '../../fem/field.js';
import { interpolate } from '../../fem/interpolate.js';
import { variation } from '../../fem/macros.js';
import { findFloating, type Means } from '../../fem/means.js';
import type { Space } from '../../fem/space.js';
import { formula } from '../../formula/parse.js';
import type { Formula } from '../../formula/tree.js';
import type { LinearSystem } from '../../linalg/solve.js';
import { isSymmetric } from '../../linalg/sparse.js';
import type { Conductivity } from './cut-cells.js';
import { type GoalTerm, goalDerivative, hasThreshold, integrandFor, isNonlinear } from './functional.js';
import type { Wall } from './shape.js';
import type { Uncertainty } from './thresholds.js';

/** A scalar problem in weak form, with a goal. */
export interface GoalProblem {
  /** The integrals whose sum vanishes for the solution u and each v that is 0 on the Dirichlet boundary. */
  imbalance(u: Formula, v: Formula): Term[];
  readonly dirichlet: readonly Constraint[];
  /** Whether u may be fixed only up to a constant on some piece of the mesh, and so by its mean there. */
  readonly mayFloat: boolean;
  /** Where the mesh only approximates the boundary. */
  readonly walls?: readonly Wall[];
  /** What the rules miss of the equation's data. */
  readonly detail: Survey;
  readonly conductivity: Conductivity;
  readonly goal: readonly GoalTerm[];
  /** The quadrature order for the goal. */
  readonly order: number;
  solve(system: LinearSystem): void;
}

export const varied = (terms: readonly Term[], field: Field, direction: Formula): Term[] =>
  terms.map((term) => ({ ...term, integrand: variation(term.integrand, toFormula(field), direction) }));

/** The Dirichlet data less the solution at the nodes of a space, and the flags of those nodes. */
export function boundaryGap(
  uh: Field,
  { dirichlet }: GoalProblem,
  space: Space,
): { gap: Float64Array; fixed: Uint8Array } {
  const [gap, fixed] = [new Float64Array(space.size), new Uint8Array(space.size)];
  const gaps = dirichlet.map(({ domain, value }) => ({ domain, value: formula`${value} - ${toFormula(uh)}` }));
  constrain(space, gaps, gap, fixed);
  return { gap, fixed };
}

/** What holds a function of the richer space. */
interface Freedom {
  readonly fixed: Uint8Array;
  readonly means?: Means;
}

function freedomOf(uh: Field, problem: GoalProblem, space: Space): Freedom {
  const { fixed } = boundaryGap(uh, problem, space);
  if (!problem.mayFloat) return { fixed };
  const linearised = varied(problem.imbalance(toFormula(uh), test(space).formula), uh, trial(space).formula);
  return { fixed, means: findFloating(space, assembleMatrix(linearised, space), fixed) };
}

/** Solves a linearised problem or its adjoint. `x` holds the Dirichlet values and receives the solution. */
function solveIn(
  space: Space,
  problem: GoalProblem,
  terms: Term[],
  data: Pick<LinearSystem, 'rhs' | 'x'>,
  { fixed, means }: Freedom,
): Field {
  const matrix = assembleMatrix(terms, space);
  const symmetric = isSymmetric(matrix);
  // The kernel of an adjoint with convection is not the constants, but one fixed value removes it all the same.
  const constantKernel = symmetric && means?.whole;
  const pinned = fixed.slice();
  for (const dof of means && !constantKernel ? means.pins : []) pinned[dof] = 1;
  problem.solve({ matrix, ...data, fixed: pinned, symmetric, spaces: [space], constantKernel });
  return new Field(space, data.x);
}

/** One Newton step in the richer space. */
function stepFrom(uh: Field, problem: GoalProblem, space: Space, freedom: Freedom): Field {
  const terms = problem.imbalance(toFormula(uh), test(space).formula);
  const rhs = assembleVector(terms, space).map((value) => -value);
  const { gap } = boundaryGap(uh, problem, space);
  const step = solveIn(space, problem, varied(terms, uh, trial(space).formula), { rhs, x: gap }, freedom);
  freedom.means?.shift(step.values);
  return step;
}

export interface Dual {
  readonly z: Field;
  /** Where the equation and the goal are linearised. */
  readonly at: Field;
  /** If the goal is nonlinear. */
  readonly uncertainty?: Uncertainty;
}

export function solveDual(uh: Field, problem: GoalProblem): Dual {
  const { mesh, degree } = uh.space;
  // On a line, a point's error comes from one cell, where the next degree may happen to add nothing.
  const space = uh.space.ofDegree(Math.min(degree + (mesh.dimension === 1 ? 2 : 1), LIMITS.degree));
  const [u, v, w] = [toFormula(uh), test(space).formula, trial(space).formula];
  const freedom = freedomOf(uh, problem, space);
  const isNonlinearGoal = problem.goal.some(
    (term) => hasThreshold(term, uh) || isNonlinear(term.region, integrandFor(term, u), uh, w),
  );
  const bends = problem.imbalance(u, v).some(({ region, integrand }) => isNonlinear(region, integrand, uh, w));
  // At u_h itself a nonlinear goal or equation would lose a term as large as the error: the energy, for one, is
  // stationary there. Half a Newton step makes the remainder one of third order.
  const step = isNonlinearGoal || bends ? stepFrom(uh, problem, space, freedom) : undefined;
  const at = step ? interpolate(space, new Expression(formula`${u} + ${toFormula(step)} / 2`)) : uh;
  const uncertainty = step && isNonlinearGoal && mesh.simplicial ? { step, extent: widthOf(mesh) } : undefined;

  // The trial function takes the place of the test function, and the other way round, which transposes the matrix.
  const adjoint = varied(problem.imbalance(toFormula(at), w), at, v);
  const load = goalDerivative(problem.goal, at, space, problem.order, uncertainty);
  // The error has the mean 0, so the goal may be changed by a multiple of the mean.
  freedom.means?.balance(load);
  const z = solveIn(space, problem, adjoint, { rhs: load, x: new Float64Array(space.size) }, freedom);
  freedom.means?.shift(z.values);
  return { z, at, uncertainty };
}
