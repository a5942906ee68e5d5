import { ComputationError } from '../base/errors.js';
import { multiply } from './sparse.js';
import type { LinearSystem, SolverOptions, SolverReport } from './types.js';

export type { LinearSystem, Method, NodalSpace, Preconditioner, SolverOptions, SolverReport } from './types.js';

const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** Solves in place, or throws a ComputationError that says why it could not. */
export function solveLinear({ matrix, rhs, x, fixed }: LinearSystem, options: SolverOptions = {}): SolverReport {
  const apply = (v: Float64Array): Float64Array => multiply(matrix, v).map((value, i) => (fixed?.[i] ? 0 : value));
  const b = rhs.map((value, i) => (fixed?.[i] ? x[i] : value));
  const norm = Math.sqrt(dot(b, b));
  const r = apply(x).map((value, i) => (fixed?.[i] ? 0 : rhs[i] - value));
  const p = r.slice();
  const history = [Math.sqrt(dot(r, r))];
  let residual = history[0];
  while (!(residual <= 1e-13 * norm)) {
    if (history.length > (options.maxIterations ?? 10_000)) throw new ComputationError('CG did not converge');
    const q = apply(p);
    const alpha = residual ** 2 / dot(p, q);
    for (let i = 0; i < x.length; i++) {
      x[i] += alpha * p[i];
      r[i] -= alpha * q[i];
    }
    const beta = dot(r, r) / residual ** 2;
    for (let i = 0; i < x.length; i++) p[i] = r[i] + beta * p[i];
    residual = Math.sqrt(dot(r, r));
    history.push(residual);
  }
  const iterations = history.length - 1;
  const relativeResidual = residual / (norm || 1);
  return {
    method: 'cg',
    preconditioner: 'none',
    iterations,
    residual,
    relativeResidual,
    errorEstimate: residual,
    history,
  };
}
