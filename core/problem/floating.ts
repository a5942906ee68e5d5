/** A body, or a piece of one, that nothing holds: its load must balance, and its solution has a free constant. */
import { InputError } from '../base/errors.js';
import { assembleVector } from '../fem/assembly/assemble.js';
import type { Field } from '../fem/field.js';
import { findFloating, Means } from '../fem/means.js';
import type { Space } from '../fem/space.js';
import type { Formula } from '../formula/tree.js';
import type { Csr } from '../kernels/csr.js';
import { solveDense } from '../linalg/dense.js';
import type { LinearSystem, SolverOptions, SolverReport } from '../linalg/solve.js';
import { multiply } from '../linalg/sparse.js';
import type { Context } from './context.js';
import { bind } from './equation.js';
import { nameOfPieces, some } from './joints.js';
import { solveSystem } from './options.js';
import type { WeakForm } from './weak-form.js';

/** The means of whatever floats. On a mesh of one piece the equation tells that, and on others the matrix does. */
export function floatingIn(
  { pieceCount, equation }: Context,
  space: Space,
  matrix: Csr,
  fixed: Uint8Array,
): Means | undefined {
  if (pieceCount > 1) return findFloating(space, matrix, fixed);
  return equation.floating ? new Means(space) : undefined;
}

function refuse({ settings }: Context, pieces: readonly string[], fault: string): never {
  const cure = 'give it a Dirichlet or Robin condition, or join it to the rest';
  throw new InputError(`nothing holds ${some(pieces)}, ${fault}; ${cure}`, settings.place('macro file name'));
}

/** A solid or a fluid could turn as well. */
export function refuseRigidMotion(context: Context, means: Means | undefined): void {
  if (means === undefined || means.space.mesh.dimension === 1 || !/stokes|elasticity/.test(context.settings.kind))
    return;
  if (means.whole && context.equation.conditions(means.space.mesh).length === 0) return;
  refuse(context, nameOfPieces(means.space.mesh, means.cells), 'so it can move rigidly');
}

/** Above this share a load is plainly out of balance. Straight sides in place of curved ones can cause less. */
const PLAINLY = 0.05;

/** `shares` say by how much of its size the load was corrected. Those that a finer rule confirms are reported. */
function judgeBalance(context: Context, means: Means, shares: Float64Array, confirm: () => Float64Array): void {
  const { equation, warn } = context;
  const { mesh, components } = means.space;
  const names = means.whole ? [] : nameOfPieces(mesh, means.cells);
  const finer =
    equation.exact === undefined && shares.some((share) => Math.abs(share) > 1e-9) ? confirm() : shares.map(() => 0);
  const sizes = shares.map((share, at) => (Math.abs(share - finer[at]) < 0.1 * Math.abs(share) ? Math.abs(share) : 0));
  const unbalanced = names.filter((_, piece) =>
    sizes.subarray(piece * components, (piece + 1) * components).some((size) => size > PLAINLY),
  );
  if (unbalanced.length > 0)
    refuse(context, unbalanced, 'and its source and boundary flux do not add up to 0, so there is no solution');
  // Places differ from mesh to mesh, and the warning is to come once.
  const loose = [...new Set(names.map((name) => name.replace(/ at \([^(]*$/, '').replace(/^the/, 'a')))];
  if (loose.length > 0) warn(`nothing holds ${some(loose)} of the mesh, so the level of u there is arbitrary`);
  if (!sizes.some((size) => size > 1e-9)) return;
  const how = sizes.some((size) => size > PLAINLY) ? 'they do not' : 'they nearly do';
  warn(
    `with no Dirichlet boundary, source and boundary flux must add up to 0; ${how}, so the mean of the source is corrected`,
  );
}

/** Corrects the source of a symmetric problem so that there is a solution. */
export function balanceLoad(context: Context, means: Means, form: WeakForm, load: Float64Array): void {
  const finer = form.load.map((term) => ({ ...term, order: Math.min(term.order + 5, 40) }));
  judgeBalance(context, means, means.balance(load), () => means.balance(assembleVector(finer, means.space)));
}

/** Gives a field that is fixed up to constants the mean of the exact one, or 0. */
export function settleMean({ watch, order }: Context, means: Means, field: Field, exact: Formula | undefined): void {
  const like = exact && { term: bind(exact, undefined), order: order + field.space.degree };
  watch.time(undefined, () => means.shift(field.values, like));
}

/**
 * A pure Neumann problem with convection. What its load must be orthogonal to is unknown, so one node of each piece is
 * pinned, and constants are added to the source until those nodes' equations hold too.
 */
export function solveBordered(
  context: Context,
  system: LinearSystem,
  means: Means,
  options: SolverOptions,
): SolverReport {
  const { matrix, rhs, x } = system;
  const { pins, masses, space } = means;
  const { components: m } = space;
  const solveFor = (load: Float64Array, result: Float64Array): { report: SolverReport; defect: Float64Array } => {
    const report = solveSystem(context, { ...system, rhs: load, x: result }, options);
    const image = multiply(matrix, result);
    return { report, defect: Float64Array.from(pins, (dof) => image[dof] - load[dof]) };
  };
  const { report, defect } = solveFor(rhs, x);
  const responses = Array.from({ length: m }, (_, c) => {
    const response = new Float64Array(x.length);
    const unitSource = masses.map((mass, dof) => (dof % m === c && means.figureOf(dof) >= 0 ? mass : 0));
    return { response, ...solveFor(unitSource, response) };
  });
  const amounts = new Float64Array(pins.length);
  for (let first = 0; first < pins.length; first += m) {
    const effects = new Float64Array(m * m).map((_, k) => responses[k % m].defect[first + Math.floor(k / m)]);
    amounts.set(solveDense(effects, defect.slice(first, first + m), m), first);
  }
  for (let dof = 0; dof < x.length; dof++) {
    const first = means.figureOf(dof) - (dof % m);
    for (let c = 0; c < m && first >= 0; c++) x[dof] -= amounts[first + c] * responses[c].response[dof];
  }
  const [measures, sizes] = [means.sums(masses), means.sizes(rhs)];
  const shares = amounts.map((amount, at) => (amount * measures[at]) / sizes[at] || 0);
  // The discretisation has its part in a small imbalance, as it changes what the load must be orthogonal to.
  judgeBalance(context, means, shares, () => shares.map((share) => (Math.abs(share) > PLAINLY ? share : 0)));
  return { ...report, iterations: responses.reduce((sum, each) => sum + each.report.iterations, report.iterations) };
}
