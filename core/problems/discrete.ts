import { assembleForMultigrid, assembleMatrix, assembleVector } from '../fem/assembly/assemble.js';
import { total, valueIntegral } from '../fem/cellwise.js';
import { Means } from '../fem/constraints.js';
import { trial } from '../fem/expression.js';
import type { Field } from '../fem/field.js';
import type { Formula } from '../formula/tree.js';
import type { Csr } from '../kernels/csr.js';
import { solveDense } from '../linalg/dense.js';
import type { LinearSystem, SolverOptions, SolverReport } from '../linalg/solve.js';
import { multiply } from '../linalg/sparse.js';
import type { Context } from './context.js';
import { bind } from './equation.js';
import { newton } from './newton.js';
import { solveSystem, usesMultigrid } from './options.js';
import { applyDirichlet, type WeakForm } from './weak-form.js';

export interface Effort {
  readonly solverIterations: number;
  readonly newtonIterations?: number;
  /** An estimate of the energy norm of the algebraic error. */
  readonly algebraicError: number;
}

/** A system on one mesh. */
export interface Discrete {
  /** Solves in place. A second call goes on from the first one's result. */
  solve(errorTolerance: number | undefined): Effort;
  /** The system's matrices, if it keeps them. */
  readonly matrix?: Csr;
  readonly linear?: Csr;
}

/** Above this share, an unbalanced load is the problem's own and not its quadrature's. */
const IMBALANCE = 0.05;

export function warnIfUnbalanced({ warn, equation }: Context, share: number): void {
  if (share > IMBALANCE && equation.exact === undefined) {
    warn(
      'with no Dirichlet boundary, source and boundary flux must add up to 0; they do not, so the mean of the source is corrected',
    );
  }
}

/** Gives a field that is fixed up to constants the mean of the exact one, or 0. */
export function settleMean({ watch, order }: Context, means: Means, field: Field, exact: Formula | undefined): void {
  const integral = (integrand: Formula): number[] =>
    [valueIntegral({ region: field.space.mesh, integrand: bind(integrand, undefined), order })].flat(2);
  const wanted = exact && watch.time(undefined, () => integral(exact).map((value) => value / means.measure));
  means.shift(field.values, wanted);
}

/**
 * A pure Neumann problem with convection. What its load must be orthogonal to is unknown, so one node is pinned and
 * constants are added to the source until that node's equations hold too.
 */
function solveBordered(context: Context, system: LinearSystem, means: Means, options: SolverOptions): SolverReport {
  const { matrix, rhs, x } = system;
  const { components } = means.space;
  const fixed = new Uint8Array(x.length).fill(1, 0, components);
  const solveFor = (load: Float64Array, result: Float64Array): { report: SolverReport; defect: Float64Array } => {
    const report = solveSystem(context, { ...system, rhs: load, x: result, fixed }, options);
    return {
      report,
      defect: multiply(matrix, result)
        .slice(0, components)
        .map((value, c) => value - load[c]),
    };
  };
  const { report, defect } = solveFor(rhs, x);
  const responses = Array.from({ length: components }, (_, c) => {
    const response = new Float64Array(x.length);
    const unitSource = means.masses.map((mass, i) => (i % components === c ? mass : 0));
    return { response, ...solveFor(unitSource, response) };
  });
  const effects = new Float64Array(components ** 2).map(
    (_, k) => responses[k % components].defect[Math.floor(k / components)],
  );
  const amounts = solveDense(effects, defect, components);
  for (const [c, { response }] of responses.entries())
    for (let i = 0; i < x.length; i++) x[i] -= amounts[c] * response[i];
  warnIfUnbalanced(context, (Math.max(...amounts.map(Math.abs)) * means.measure) / total(rhs.map(Math.abs)));
  return { ...report, iterations: responses.reduce((sum, each) => sum + each.report.iterations, report.iterations) };
}

function linear(context: Context, form: WeakForm, uh: Field, fixed: Uint8Array): Discrete {
  const { equation, settings } = context;
  const { symmetric, floating } = equation;
  const { space, values: x } = uh;
  const operator = form.operator(trial(space).formula);
  const matrices =
    symmetric && usesMultigrid(settings)
      ? assembleForMultigrid(operator, space)
      : { matrix: assembleMatrix(operator, space) };
  const rhs = assembleVector(form.load, space);
  const means = floating ? new Means(space) : undefined;
  if (means && symmetric) warnIfUnbalanced(context, means.balance(rhs));
  const traits = { symmetric, constantKernel: floating && symmetric, elastic: settings.kind === 'elasticity' };
  const system = { ...matrices, rhs, x, fixed, spaces: [space], ...traits };
  const solve = (errorTolerance: number | undefined): Effort => {
    const options = { errorTolerance };
    const report =
      means && !symmetric ? solveBordered(context, system, means, options) : solveSystem(context, system, options);
    if (means) settleMean(context, means, uh, equation.exact);
    return { solverIterations: report.iterations, algebraicError: report.errorEstimate };
  };
  return { solve, ...matrices };
}

/** The discrete problem for `uh`, whose values are the first guess and then the solution. */
export function discretise(context: Context, form: WeakForm, uh: Field, time = 0): Discrete {
  const { equation, watch } = context;
  return watch.time('assemble', () => {
    const fixed = applyDirichlet(context, uh.space, uh.values, time);
    return equation.nonlinear ? { solve: () => newton(context, form, uh, fixed) } : linear(context, form, uh, fixed);
  });
}
