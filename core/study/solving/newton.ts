/**
 * Newton's method with damping: u <- u + s d, where F'(u) d = -F(u), and s is the first of 1, 1/2, 1/4, ... for which
 * |F(u + s d)| <= (1 - s/4) |F(u)|. That is Armijo's rule (Kelley, Solving Nonlinear Equations with Newton's Method, 2003).
 */
import { ComputationError } from '../../base/errors.js';
import { SingularError } from '../../linalg/failure.js';
import { release } from '../../linalg/release.js';
import { descend } from './descent.js';
import { CONVERGED, length, NEARLY_CONVERGED, type NonlinearEquations, newtonFailure, UNDERFLOW } from './nonlinear.js';

const singular = (): ComputationError => newtonFailure('met a singular Jacobian, so there may be no solution');

function damped(system: NonlinearEquations): void {
  const { state, effort } = system;
  const { maxSteps: most, halvings } = system.settings;
  // Where nothing holds u and there is no solution, the steps carry it off until they are short beside it.
  const driftsAbove = system.anchored ? Infinity : 1e3 * length(state.values);
  for (let rhs = system.residual(); ; ) {
    const size = length(rhs);
    if (system.accepts(size)) return;
    if (!Number.isFinite(size)) throw newtonFailure('met a residual that is not finite');
    if (effort.newtonIterations >= most)
      throw newtonFailure(`left a residual of ${size.toExponential(2)} after ${most} steps`);
    effort.newtonIterations++;
    const matrix = system.jacobian();
    const step = system.solve(matrix, rhs);
    const start = state.values.slice();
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

/** Solves in place. Where the damped steps fail, a search from other starts follows. */
export function newton(system: NonlinearEquations): NonlinearEquations['effort'] {
  const guess = system.state.values.slice();
  try {
    damped(system);
  } catch (error) {
    if (!(error instanceof ComputationError) || system.settings.search === 'none') throw error;
    if (!descend(system, guess)) throw error instanceof SingularError ? singular() : error;
  }
  return system.effort;
}
