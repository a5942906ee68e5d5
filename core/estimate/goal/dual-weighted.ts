/**
 * The error in a goal J by dual-weighted residuals. Let R(u; v) = 0 be the weak form, and z the solution of the dual
 * problem R'(u_h; w, z) = J'(u_h; w) for all w. Then, up to terms of higher order in the error,
 *
 *   J(u) - J(u_h) = -R(u_h; z) = -R(u_h; z - I z) - R(u_h; I z),
 *
 * where I interpolates into the solution's space (Becker and Rannacher, An optimal control approach to a posteriori
 * error estimation in finite element methods, Acta Numerica, 2001). The last term is what the solver and the quadrature
 * have left. The hat functions psi_i add up to 1, so the other term is the sum of the local errors
 *
 *   -R(u_h; (z - I z) psi_i),
 *
 * which need no integration by parts and no jumps (Richter and Wick, Variational localizations of the dual weighted
 * residual estimator, J. Comput. Appl. Math., 2015). Their signed sum corrects the goal, and their sizes steer the
 * mesh. Errors in the Dirichlet values, in the shape of the boundary and in the data's integrals are added to them.
 */
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { assembleVector } from '../../fem/assembly/assemble.js';
import { cellIntegrals, total } from '../../fem/cellwise.js';
import type { Survey } from '../../fem/detail/types.js';
import { Expression, test, toFormula } from '../../fem/expression.js';
import type { Field } from '../../fem/field.js';
import { interpolate } from '../../fem/interpolate.js';
import { Space } from '../../fem/space.js';
import { formula } from '../../formula/parse.js';
import { type Formula, substitute } from '../../formula/tree.js';
import type { Mesh } from '../../mesh/mesh.js';
import { type Caveat, type Estimate, summarise } from '../estimate.js';
import { unresolvedDataIn, withCaveats } from '../unresolved-data.js';
import { addCutCells } from './cut-cells.js';
import { boundaryGap, type Dual, type GoalProblem, solveDual, varied } from './dual.js';
import { goalByCell, goalDerivative, integrandFor, surveyed, variationOf } from './functional.js';
import { doubtOfDual, doubtOfPoint, doubtOfSolution } from './resolution.js';
import { movedConstraints, movedIntegrals, naturalWalls } from './shape.js';

export interface GoalEstimate extends Estimate {
  /** J(u_h). */
  readonly goal: number;
  /** An estimate of |J(u) - J(u_h)|. Local errors may cancel in it, as they cannot in `estimate`. */
  readonly goalEstimate: number;
  /** J(u_h) plus its estimated error. */
  readonly goalCorrected: number;
}

/**
 * Adds what the error in the Dirichlet values does to the goal. The identity above needs an error that is 0 on the
 * Dirichlet boundary. If g is a function with the error's values there, the goal gains J'(g) - R'(g, z) besides. Here g
 * is the gap at the boundary nodes of a richer space, and each node's part is shared among the hat functions.
 */
function addBoundaryErrors(
  uh: Field,
  problem: GoalProblem,
  { at, z, uncertainty }: Dual,
  hats: Space,
  errors: Float64Array,
): void {
  // With an even degree, one degree more would not improve the data's integrals.
  const { degree } = uh.space;
  const space = degree % 2 === 1 || degree + 2 > LIMITS.degree ? z.space : uh.space.ofDegree(degree + 2);
  const { gap } = boundaryGap(uh, problem, space);
  if (gap.every((value) => value === 0)) return;
  const wanted = goalDerivative(problem.goal, at, space, problem.order, uncertainty);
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
      // Other cells have this node too, and it must count once.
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

/** On each cell, what the goal gains in the Newton step beyond what its derivative says. */
function remainders(
  uh: Field,
  { goal, order }: GoalProblem,
  { at, uncertainty }: Dual,
  values: Float64Array,
): Float64Array {
  if (uncertainty === undefined) return new Float64Array(values.length);
  const [{ mesh }, step] = [uh.space, toFormula(uncertainty.step)];
  const better = interpolate(at.space, new Expression(formula`${toFormula(uh)} + ${step}`));
  const after = goalByCell(mesh, surveyed(goal, better, order), toFormula(better), order + 2);
  const slopes = goal.map((term) => ({ ...term, integrand: variationOf(term, at, step, uncertainty) }));
  return goalByCell(mesh, slopes, toFormula(at), order).map((linear, cell) => after[cell] - values[cell] - linear);
}

/** Adds what the bounds on some data leave open, where all of it is worth `scale`. */
function addDoubts({ sideStride }: Mesh, detail: Survey | undefined, scale: number, sizes: Float64Array): void {
  for (const [cell, { doubt }] of detail?.cells ?? []) sizes[cell] += doubt * scale;
  for (const [side, { doubt }] of detail?.sides ?? []) sizes[Math.floor(side / sideStride)] += doubt * scale;
}

/** The reasons, if any, why the estimate cannot be trusted on this mesh. */
function doubtsOf(problem: GoalProblem, dual: Dual, coarse: Formula): (Caveat | undefined)[] {
  const [{ goal, detail }, { at, uncertainty }] = [problem, dual];
  const [point] = goal.filter(({ reference }) => reference);
  return [
    unresolvedDataIn(detail, at),
    ...goal.map((term) => term.detail && unresolvedDataIn(term.detail, at)),
    // The dual solution of a point is singular, and no mesh resolves it.
    point ? doubtOfPoint(point, problem) : doubtOfDual(problem, dual, coarse),
    uncertainty && doubtOfSolution(at, uncertainty.step),
  ];
}

const totalSize = (values: Float64Array): number => total(values.map(Math.abs));

export function dualWeightedEstimate(uh: Field, given: GoalProblem): GoalEstimate {
  const { mesh, degree, valued, continuous } = uh.space;
  if (valued !== 'scalar' || !continuous) throw new InputError('a goal needs a continuous scalar unknown');
  if (degree >= LIMITS.degree) throw new InputError(`a goal needs a polynomial degree below ${LIMITS.degree}`);
  const problem = { ...given, goal: surveyed(given.goal, uh, given.order) };
  const { walls = [], dirichlet, detail, conductivity } = problem;
  const u = toFormula(uh);
  const hats = degree === 1 ? uh.space : new Space(mesh, 'P1');
  const dual = solveDual(uh, problem);
  const z = toFormula(dual.z);

  const coarse = toFormula(interpolate(uh.space, dual.z));
  const errors = assembleVector(problem.imbalance(u, formula`(${coarse} - ${z}) * ${test(hats).formula}`), hats);
  addBoundaryErrors(uh, { ...problem, dirichlet: movedConstraints(walls, dirichlet, u) }, dual, hats, errors);
  addShapeErrors(u, problem, dual.z, hats, errors);
  const balance = problem.imbalance(u, coarse).map(cellIntegrals);
  // This would be 0 with an exact solver and exact quadrature.
  const algebraic = -balance.reduce((sum, term) => sum + total(term), 0);

  // The goal's own quadrature error counts where the integrand is no polynomial.
  const [values, rougher] = [2, 0].map((more) => goalByCell(mesh, problem.goal, u, problem.order + more));
  const rest = remainders(uh, problem, dual, values);
  const sizes = values.map((value, cell) => Math.abs(value - rougher[cell]) + Math.abs(rest[cell]));
  addToCells(hats, errors, sizes);
  addCutCells(mesh, { ...conductivity, byAxis: substitute(conductivity.byAxis, { u }) }, detail, [u, z], sizes);
  const open = new Float64Array(sizes.length);
  addDoubts(mesh, detail, Math.max(...balance.map(totalSize)), open);
  for (const term of problem.goal) addDoubts(mesh, term.detail, totalSize(values), open);
  // Bounds are far above what is really missed, and would misguide the marking while the rest is the larger part.
  if (total(open) > total(sizes)) for (const [cell, size] of open.entries()) sizes[cell] += size;

  const [goal, error, sum] = [total(values), total(errors) + algebraic + total(rest), total(sizes)];
  // The errors of a goal add up as they are, but the loops expect squares. This factor makes the root of the
  // indicators' sum equal to the sum of the sizes and the algebraic error, and leaves their proportions alone.
  const scale = sum === 0 ? 0 : (sum + Math.abs(algebraic)) ** 2 / sum;
  const indicators = sizes.map((size) => scale * size);
  const goalEstimate = Math.abs(error) + Math.abs(goal - total(rougher));
  const estimate = { ...summarise(indicators), goal, goalEstimate, goalCorrected: goal + error };
  return withCaveats(estimate, ...doubtsOf(problem, dual, coarse));
}
