/** Dual-weighted residuals (Becker and Rannacher), localised by a partition of unity (Richter and Wick). */
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { assembleMatrix, assembleVector, type Term } from '../../fem/assembly/assemble.js';
import { cellIntegrals, total } from '../../fem/cellwise.js';
import { type Constraint, constrain } from '../../fem/constraints.js';
import { Expression, test, toFormula, trial } from '../../fem/expression.js';
import { Field } from '../../fem/field.js';
import { dotProduct } from '../../fem/form.js';
import { interpolate } from '../../fem/interpolate.js';
import { variation } from '../../fem/macros.js';
import { findFloating, type Means } from '../../fem/means.js';
import { Space } from '../../fem/space.js';
import { formula } from '../../formula/parse.js';
import type { Formula } from '../../formula/tree.js';
import type { Csr } from '../../kernels/csr.js';
import type { LinearSystem } from '../../linalg/solve.js';
import { multiply } from '../../linalg/sparse.js';
import { type Estimate, summarise } from '../estimate.js';
import { type GoalTerm, goalByCell, goalDerivative, integrandFor, isNonlinear } from './functional.js';
import { movedConstraints, movedIntegrals, naturalWalls, type Wall } from './shape.js';

/** A scalar problem in weak form, with a goal. */
export interface GoalProblem {
  /** The integrals whose sum vanishes for the solution u and each v that is 0 on the Dirichlet boundary. */
  imbalance(u: Formula, v: Formula): Term[];
  readonly dirichlet: readonly Constraint[];
  /** Whether u may be fixed only up to a constant on some piece of the mesh, and so by its mean there. */
  readonly mayFloat: boolean;
  /** Where the mesh only approximates the boundary. */
  readonly walls?: readonly Wall[];
  readonly goal: readonly GoalTerm[];
  /** The quadrature order for the goal. */
  readonly order: number;
  solve(system: LinearSystem): void;
}

export interface GoalEstimate extends Estimate {
  /** J(u_h). */
  readonly goal: number;
  /** An estimate of |J(u) - J(u_h)|. Local errors may cancel in it, as they cannot in `estimate`. */
  readonly goalEstimate: number;
  /** J(u_h) plus its estimated error. */
  readonly goalCorrected: number;
}

const varied = (terms: readonly Term[], field: Field, direction: Formula): Term[] =>
  terms.map((term) => ({ ...term, integrand: variation(term.integrand, field, direction) }));

function isSymmetric(matrix: Csr): boolean {
  const [x, y] = [1, 2].map((seed) => new Float64Array(matrix.rowCount).map((_, i) => Math.sin(seed * i * i + seed)));
  const [Ax, Ay] = [multiply(matrix, x), multiply(matrix, y)];
  return Math.abs(dotProduct(y, Ax) - dotProduct(x, Ay)) <= 1e-11 * Math.sqrt(dotProduct(Ax, Ax));
}

/** The Dirichlet data less the solution at the nodes of a space, and the flags of those nodes. */
function boundaryGap(uh: Field, { dirichlet }: GoalProblem, space: Space): { gap: Float64Array; fixed: Uint8Array } {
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

/**
 * Where to linearise. At u_h itself a nonlinear goal or equation would lose a term as large as the error: the energy,
 * for one, is stationary there. Half a Newton step in the richer space makes the remainder one of third order.
 */
function midpoint(uh: Field, problem: GoalProblem, space: Space, freedom: Freedom): Field {
  const [u, v, w] = [toFormula(uh), test(space).formula, trial(space).formula];
  const terms = problem.imbalance(u, v);
  const goals = problem.goal.map((term) => ({ region: term.region, integrand: integrandFor(term, u) }));
  if (![...terms, ...goals].some(({ region, integrand }) => isNonlinear(region, integrand, uh, w))) return uh;
  const rhs = assembleVector(terms, space).map((value) => -value);
  const { gap } = boundaryGap(uh, problem, space);
  const step = solveIn(space, problem, varied(terms, uh, w), { rhs, x: gap }, freedom);
  freedom.means?.shift(step.values);
  return interpolate(space, new Expression(formula`${u} + ${toFormula(step)} / 2`));
}

/** Adds what the error in the Dirichlet values does to the goal: the adjoint's residual for a function with them. */
function addBoundaryErrors(
  uh: Field,
  problem: GoalProblem,
  at: Field,
  z: Field,
  hats: Space,
  errors: Float64Array,
): void {
  // With an even degree, one degree more would not improve the data's integrals.
  const { mesh, degree } = uh.space;
  const space = degree % 2 === 1 || degree + 2 > LIMITS.degree ? z.space : new Space(mesh, `P${degree + 2}`);
  const { gap } = boundaryGap(uh, problem, space);
  if (gap.every((value) => value === 0)) return;
  const wanted = goalDerivative(problem.goal, at, space, problem.order);
  const got = assembleVector(varied(problem.imbalance(toFormula(at), toFormula(z)), at, test(space).formula), space);
  for (const [block, nodes] of space.cellNodes.entries()) {
    const { size, nodes: places } = space.element(block);
    const corners = hats.element(block).size;
    const shares = hats.element(block).tabulate(places);
    for (let k = 0; k < nodes.length; k++) {
      const node = nodes[k];
      if (gap[node] === 0) continue;
      const first = Math.floor(k / size) * corners;
      for (let i = 0; i < corners; i++) {
        errors[hats.cellNodes[block][first + i]] +=
          shares[(k % size) * corners + i] * gap[node] * (wanted[node] - got[node]);
      }
      gap[node] = 0;
    }
  }
}

/** Adds what the gap between the mesh and the true boundary does to the goal's integrals and to the equation's. */
function addShapeErrors(u: Formula, problem: GoalProblem, z: Field, hats: Space, errors: Float64Array): void {
  const { walls = [], dirichlet, goal, order } = problem;
  if (walls.length === 0) return;
  const integrals = goal.flatMap((term) =>
    term.reference ? [] : [{ ...term, integrand: integrandFor(term, u), order }],
  );
  const terms = [
    ...movedIntegrals(walls, integrals),
    ...movedIntegrals(naturalWalls(walls, dirichlet), problem.imbalance(u, formula`-${toFormula(z)}`)),
  ];
  const shared = terms.map((term) => ({ ...term, integrand: formula`${term.integrand} * ${test(hats).formula}` }));
  assembleVector(shared, hats, errors);
}

/** Shares the size of each vertex's error equally among its cells. */
function addToCells(hats: Space, errors: Float64Array, sizes: Float64Array): void {
  const counts = new Int32Array(hats.size);
  for (const nodes of hats.cellNodes) for (let k = 0; k < nodes.length; k++) counts[nodes[k]]++;
  for (const [block, nodes] of hats.cellNodes.entries()) {
    const [first, { size }] = [hats.mesh.blockStarts[block], hats.element(block)];
    for (let k = 0; k < nodes.length; k++)
      sizes[first + Math.floor(k / size)] += Math.abs(errors[nodes[k]]) / counts[nodes[k]];
  }
}

export function dualWeightedEstimate(uh: Field, problem: GoalProblem): GoalEstimate {
  const { mesh, degree, valued, continuous } = uh.space;
  if (valued !== 'scalar' || !continuous) throw new InputError('a goal needs a continuous scalar unknown');
  if (degree >= LIMITS.degree) throw new InputError(`a goal needs a polynomial degree below ${LIMITS.degree}`);
  const u = toFormula(uh);
  const [space, hats] = [new Space(mesh, `P${degree + 1}`), degree === 1 ? uh.space : new Space(mesh, 'P1')];
  const freedom = freedomOf(uh, problem, space);
  const at = midpoint(uh, problem, space, freedom);
  const adjoint = varied(problem.imbalance(toFormula(at), trial(space).formula), at, test(space).formula);
  const load = goalDerivative(problem.goal, at, space, problem.order);
  // The error has the mean 0, so the goal may be changed by a multiple of the mean.
  freedom.means?.balance(load);
  const z = solveIn(space, problem, adjoint, { rhs: load, x: new Float64Array(space.size) }, freedom);

  const coarse = toFormula(interpolate(uh.space, z));
  const errors = assembleVector(
    problem.imbalance(u, formula`(${coarse} - ${toFormula(z)}) * ${test(hats).formula}`),
    hats,
  );
  const { walls = [], dirichlet } = problem;
  addBoundaryErrors(uh, { ...problem, dirichlet: movedConstraints(walls, dirichlet, u) }, at, z, hats, errors);
  addShapeErrors(u, problem, z, hats, errors);
  // This would be 0 with an exact solver and exact quadrature.
  const algebraic = -problem.imbalance(u, coarse).reduce((sum, term) => sum + total(cellIntegrals(term)), 0);

  // The goal's own quadrature error counts where the integrand is rough, as with a condition in its formula.
  const [values, rougher] = [2, 0].map((more) => goalByCell(mesh, problem.goal, u, problem.order + more));
  const sizes = values.map((value, cell) => Math.abs(value - rougher[cell]));
  addToCells(hats, errors, sizes);
  const [goal, error, sum] = [total(values), total(errors) + algebraic, total(sizes)];
  const scale = sum === 0 ? 0 : (sum + Math.abs(algebraic)) ** 2 / sum;
  const indicators = sizes.map((size) => scale * size);
  const goalEstimate = Math.abs(error) + Math.abs(goal - total(rougher));
  return { ...summarise(indicators), goal, goalEstimate, goalCorrected: goal + error };
}
