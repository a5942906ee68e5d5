import { ComputationError } from '../base/errors.js';
import { assembleMatrix, assembleVector } from '../fem/assembly/assemble.js';
import { valueIntegral } from '../fem/cellwise.js';
import { Means } from '../fem/constraints.js';
import { toFormula, trial } from '../fem/expression.js';
import { Field } from '../fem/field.js';
import { dotProduct } from '../fem/form.js';
import { variation } from '../fem/macros.js';
import { formula } from '../formula/parse.js';
import type { Formula } from '../formula/tree.js';
import type { LinearSystem } from '../linalg/solve.js';
import type { Context } from './context.js';
import { bind } from './equation.js';
import { choosesAccuracy, solveSystem } from './options.js';
import { applyDirichlet, mapIntegrands, type WeakForm } from './weak-form.js';

export interface Effort {
  readonly solverIterations: number;
  readonly newtonIterations?: number;
  /** An estimate of the energy norm of the algebraic error. */
  readonly algebraicError: number;
}

/** A system on one mesh, which solves in place. A second call goes on from the first one's result. */
export type Discrete = (errorTolerance: number | undefined) => Effort;

/** Above this share, an unbalanced load is the problem's own and not its quadrature's. */
const IMBALANCE = 0.05;

export function balanceLoad({ warn, equation }: Context, means: Means, load: Float64Array): void {
  if (means.balance(load) > IMBALANCE && equation.exact === undefined) {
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

/** What the solver needs to know of a linearisation, besides its matrix and vectors. */
export function traits(
  { equation, settings }: Context,
  uh: Field,
  fixed: Uint8Array,
): Omit<LinearSystem, 'matrix' | 'rhs' | 'x'> {
  const { symmetric, floating } = equation;
  return { fixed, symmetric, spaces: [uh.space], constantKernel: floating, elastic: settings.kind === 'elasticity' };
}

function linear(context: Context, form: WeakForm, uh: Field, fixed: Uint8Array, means: Means | undefined): Discrete {
  const { space, values: x } = uh;
  const matrix = assembleMatrix(form.operator(trial(space).formula), space);
  const rhs = assembleVector(form.load, space);
  if (means) balanceLoad(context, means, rhs);
  return (errorTolerance) => {
    const report = solveSystem(context, { matrix, rhs, x, ...traits(context, uh, fixed) }, { errorTolerance });
    return { solverIterations: report.iterations, algebraicError: report.errorEstimate };
  };
}

/** Newton's method, each step halved until the residual falls. The Jacobian is derived from the weak form. */
function newton(context: Context, form: WeakForm, uh: Field, fixed: Uint8Array, means: Means | undefined): Discrete {
  const { settings, watch, inform } = context;
  const { space, values } = uh;
  const u = toFormula(uh);
  const imbalance = [...form.operator(u), ...mapIntegrands(form.load, (term) => formula`-${term}`)];
  const terms = mapIntegrands(imbalance, (term) => bind(term, u));
  const jacobian = mapIntegrands(terms, (term) => variation(term, uh, trial(space).formula));
  const length = (vector: Float64Array): number => Math.sqrt(dotProduct(vector, vector));
  const residual = (): Float64Array => {
    const vector = watch.time('assemble', () => assembleVector(terms, space));
    if (means) balanceLoad(context, means, vector);
    return vector.map((value, i) => (fixed[i] ? 0 : -value));
  };
  const tolerance = settings.optionalNumber('newton tolerance') ?? 0;
  const [most, halvings] = [settings.number('newton max. iter'), settings.number('newton restart')];
  const accuracy = choosesAccuracy(settings) ? { relativeTolerance: 1e-6 } : {};
  const failure = (cause: string): ComputationError =>
    new ComputationError(`Newton's method ${cause}; try another "initial value", or more "global refinements"`);

  return () => {
    let rhs = residual();
    let solverIterations = 0;
    for (let newtonIterations = 0; ; newtonIterations++) {
      const size = length(rhs);
      if (settings.number('newton info') >= 1)
        inform(`Newton step ${newtonIterations}: residual ${size.toExponential(3)}`);
      if (!Number.isFinite(size)) throw failure('met a residual that is not finite');
      if (size <= tolerance) return { solverIterations, newtonIterations, algebraicError: 0 };
      if (newtonIterations >= most) throw failure(`left a residual of ${size.toExponential(2)} after ${most} steps`);
      const matrix = watch.time('assemble', () => assembleMatrix(jacobian, space));
      const step = new Field(space).values;
      solverIterations += solveSystem(
        context,
        { matrix, rhs, x: step, ...traits(context, uh, fixed) },
        accuracy,
      ).iterations;
      const start = values.slice();
      const change = length(step) / (length(start) || 1);
      for (let halved = 0; ; halved++) {
        const damping = 0.5 ** halved;
        for (let i = 0; i < values.length; i++) values[i] = start[i] + damping * step[i];
        if (change <= 1e-10) return { solverIterations, newtonIterations: newtonIterations + 1, algebraicError: 0 };
        rhs = residual();
        if (halvings === 0 || length(rhs) <= (1 - damping / 4) * size) break;
        // So close to the solution, only rounding keeps the residual from falling.
        if (change <= 1e-7) return { solverIterations, newtonIterations: newtonIterations + 1, algebraicError: 0 };
        if (halved === halvings)
          throw failure(`cannot lower the residual ${size.toExponential(2)}, so there may be no solution`);
      }
    }
  };
}

/** The discrete problem for `uh`, whose values are the first guess and then the solution. */
export function discretise(context: Context, form: WeakForm, uh: Field, time = 0): Discrete {
  const { equation, watch } = context;
  return watch.time('assemble', () => {
    const fixed = applyDirichlet(context, uh.space, uh.values, time);
    const means = equation.floating ? new Means(uh.space) : undefined;
    const solve = (equation.nonlinear ? newton : linear)(context, form, uh, fixed, means);
    return (errorTolerance) => {
      const effort = watch.time('solve', () => solve(errorTolerance));
      if (means) watch.time('solve', () => settleMean(context, means, uh, equation.exact));
      return effort;
    };
  });
}
