import { ComputationError } from '../base/errors.js';
import { assembleMatrix, assembleVector } from '../fem/assembly/assemble.js';
import { toFormula, trial } from '../fem/expression.js';
import type { Field } from '../fem/field.js';
import { dotProduct } from '../fem/form.js';
import { variation } from '../fem/macros.js';
import { formula } from '../formula/parse.js';
import { release } from '../linalg/release.js';
import type { Context } from './context.js';
import type { Effort } from './discrete.js';
import { bind } from './equation.js';
import { choosesAccuracy, solveSystem } from './options.js';
import { mapIntegrands, type WeakForm } from './weak-form.js';

/** Steps that change u by less than this share of its size end the iteration. */
const CONVERGED = 1e-10;
/** Below this, a step that does not lower the residual has met rounding. */
const NEARLY_CONVERGED = 1e-7;

const length = (vector: Float64Array): number => Math.sqrt(dotProduct(vector, vector));

const failure = (cause: string): ComputationError =>
  new ComputationError(`Newton's method ${cause}; try another "initial value", or more "global refinements"`);

/** Solves in place, each step halved until the residual falls. The Jacobian is derived from the weak form. */
export function newton(context: Context, form: WeakForm, uh: Field, fixed: Uint8Array): Effort {
  const { settings, watch, inform, equation } = context;
  const { space, values } = uh;
  const u = toFormula(uh);
  const imbalance = [...form.operator(u), ...mapIntegrands(form.load, (term) => formula`-${term}`)];
  const terms = mapIntegrands(imbalance, (term) => bind(term, u));
  const jacobian = mapIntegrands(terms, (term) => variation(term, uh, trial(space).formula));
  const residual = (): Float64Array =>
    watch.time('assemble', () => assembleVector(terms, space)).map((value, i) => (fixed[i] ? 0 : -value));
  const tolerance = settings.optionalNumber('newton tolerance') ?? 0;
  const [most, halvings] = [settings.number('newton max. iter'), settings.number('newton restart')];
  const accuracy = choosesAccuracy(settings) ? { relativeTolerance: 1e-6 } : {};
  const effort = { solverIterations: 0, newtonIterations: 0, algebraicError: 0 };

  for (let rhs = residual(); ; ) {
    const size = length(rhs);
    if (settings.number('newton info') >= 1)
      inform(`Newton step ${effort.newtonIterations}: residual ${size.toExponential(3)}`);
    if (!Number.isFinite(size)) throw failure('met a residual that is not finite');
    if (size <= tolerance) return effort;
    if (effort.newtonIterations++ >= most)
      throw failure(`left a residual of ${size.toExponential(2)} after ${most} steps`);
    const matrix = watch.time('assemble', () => assembleMatrix(jacobian, space));
    const step = new Float64Array(space.size);
    const system = { matrix, rhs, x: step, fixed, symmetric: equation.symmetric, spaces: [space] };
    effort.solverIterations += solveSystem(context, system, accuracy).iterations;
    release({ matrix });
    const start = values.slice();
    const change = length(step) / length(start);
    for (let halved = 0; ; halved++) {
      const damping = 0.5 ** halved;
      for (let i = 0; i < values.length; i++) values[i] = start[i] + damping * step[i];
      if (change <= CONVERGED) return effort;
      rhs = residual();
      if (halvings === 0 || length(rhs) <= (1 - damping / 4) * size) break;
      if (change <= NEARLY_CONVERGED) return effort;
      if (halved === halvings)
        throw failure(`cannot lower the residual ${size.toExponential(2)}, so there may be no solution`);
    }
  }
}
