import { assembleForMultigrid, assembleMatrix, assembleVector } from '../fem/assembly/assemble.js';
import { toFormula, trial } from '../fem/expression.js';
import { Field } from '../fem/field.js';
import { constant } from '../formula/tree.js';
import type { Csr } from '../kernels/csr.js';
import type { SolverOptions } from '../linalg/solve.js';
import type { Context } from './context.js';
import { balanceLoad, floatingIn, refuseRigidMotion, settleMean, solveBordered } from './floating.js';
import { newton } from './newton.js';
import { usesMultigrid } from './options.js';
import { effortOf, solveWithCare } from './polish.js';
import { applyDirichlet, type WeakForm } from './weak-form.js';

export interface Effort {
  readonly solverIterations: number;
  readonly newtonIterations?: number;
  /** An estimate of the energy norm of the algebraic error. */
  readonly algebraicError: number;
  /** About the energy norm of the solution, where that is known. */
  readonly energy?: number;
  /** Rounding may have spoilt the solution. */
  readonly spoilt?: boolean;
}

/** A system on one mesh. */
export interface Discrete {
  /** Solves in place. A second call goes on from the first one's result. */
  solve(errorTolerance: number | undefined): Effort;
  /** The system's matrices, if it keeps them. */
  readonly matrix?: Csr;
  readonly linear?: Csr;
}

function linear(context: Context, form: WeakForm, uh: Field, fixed: Uint8Array): Discrete {
  const { equation, settings } = context;
  const { symmetric } = equation;
  const { space, values: x } = uh;
  const operator = form.operator(trial(space).formula);
  const matrices =
    symmetric && usesMultigrid(settings)
      ? assembleForMultigrid(operator, space)
      : { matrix: assembleMatrix(operator, space) };
  const rhs = assembleVector(form.load, space);
  const means = floatingIn(context, space, matrices.matrix, fixed);
  refuseRigidMotion(context, means);
  if (means && symmetric) balanceLoad(context, means, form, rhs);
  const constantKernel = symmetric && means?.whole;
  for (const dof of means && !constantKernel ? means.pins : []) fixed[dof] = 1;
  const inFull = (): Csr => assembleMatrix(operator, space);
  const rowSums = (): Float64Array => assembleVector(form.operator(constant(1)), space);
  const apply = (values: Float64Array): Float64Array =>
    assembleVector(form.operator(toFormula(new Field(space, values))), space);
  const traits = { symmetric, constantKernel, elastic: settings.kind === 'elasticity' };
  const system = { ...matrices, inFull, rowSums, rhs, x, fixed, spaces: [space], ...traits };
  const solveOnce = (options: SolverOptions): Effort =>
    means && !symmetric
      ? effortOf(context, solveBordered(context, system, means, options))
      : solveWithCare(context, system, apply, options);
  const solve = (errorTolerance: number | undefined): Effort => {
    const effort = solveOnce({ errorTolerance });
    if (means) settleMean(context, means, uh, equation.exact);
    return effort;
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
