import { ComputationError } from '../base/errors.js';
import type { Field } from '../fem/field.js';
import { SingularError } from '../linalg/failure.js';
import { release } from '../linalg/release.js';
import type { Context } from './context.js';
import { descend } from './descent.js';
import type { Effort } from './discrete.js';
import { CONVERGED, length, NEARLY_CONVERGED, NonlinearSystem, newtonFailure, UNDERFLOW } from './nonlinear.js';
import type { WeakForm } from './weak-form.js';

const singular = (): ComputationError => newtonFailure('met a singular Jacobian, so there may be no solution');

/** Newton's steps, each halved until the residual falls. */
function damped(system: NonlinearSystem): void {
  const { context, uh, effort } = system;
  const [most, halvings] = ['newton max. iter', 'newton restart'].map((key) => context.settings.number(key));
  const anchored = context.settings.kind === 'heat' || (context.pieceCount === 1 && system.fixed.includes(1));
  const driftsAbove = anchored ? Infinity : 1e3 * length(uh.values);
  for (let rhs = system.residual(); ; ) {
    const size = length(rhs);
    if (system.accepts(size)) return;
    if (!Number.isFinite(size)) throw newtonFailure('met a residual that is not finite');
    if (effort.newtonIterations >= most)
      throw newtonFailure(`left a residual of ${size.toExponential(2)} after ${most} steps`);
    effort.newtonIterations++;
    const matrix = system.jacobian();
    const step = system.solve(matrix, rhs);
    const start = uh.values.slice();
    const change = length(step) / length(start);
    const close = change <= NEARLY_CONVERGED && system.isBalanced(size, matrix);
    release({ matrix });
    if (length(start) <= UNDERFLOW && length(step) <= UNDERFLOW) return;
    if (close && length(start) > driftsAbove && !system.holds(start, step)) throw singular();
    for (let halved = 0; ; halved++) {
      const damping = 0.5 ** halved;
      system.move(start, damping, step);
      if (close && change <= CONVERGED) return;
      rhs = system.residual();
      if (halvings === 0 || length(rhs) <= (1 - damping / 4) * size) break;
      if (close) return;
      if (halved === halvings)
        throw newtonFailure(`cannot lower the residual ${size.toExponential(2)}, so there may be no solution`);
    }
  }
}

/** Solves in place. The Jacobian is derived from the weak form. */
export function newton(context: Context, form: WeakForm, uh: Field, fixed: Uint8Array): Effort {
  const system = new NonlinearSystem(context, form, uh, fixed);
  const guess = uh.values.slice();
  try {
    damped(system);
  } catch (error) {
    if (!(error instanceof ComputationError) || context.settings.has('newton restart')) throw error;
    if (!descend(system, guess)) throw error instanceof SingularError ? singular() : error;
  }
  return system.effort;
}
