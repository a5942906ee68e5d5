import { kernels } from '../kernels/kernels.js';
import type { Settings, SolveOutcome, SolveTask } from '../kernels/solve-task.js';
import { solverFailure } from './failure.js';
import { gridOf, plainGrid } from './grid.js';
import { plan } from './plan.js';
import type { LinearSystem, SolverOptions, SolverReport } from './types.js';

export type Attempted = SolverReport & Pick<SolveOutcome, 'rhsNorm' | 'evenResidual'>;

function describe(system: LinearSystem): Omit<SolveTask, 'settings'> {
  const { matrix, linear, rhs, x, symmetric, saddle, spaces = [] } = system;
  const fixed = system.fixed ?? new Uint8Array(x.length);
  if (saddle !== undefined) {
    const kernel = { first: x.length - saddle.schur.rowCount, components: saddle.constantPressure ? 1 : 0 };
    const grid = gridOf(spaces[0], system.elastic);
    return { matrix, rhs, x, fixed, symmetric, grid, kernel, saddle: { ...saddle, grid: gridOf(spaces[1]) } };
  }
  const grid = spaces.length === 1 ? { ...gridOf(spaces[0], system.elastic), linear } : plainGrid(x.length);
  const kernel = { first: 0, components: system.constantKernel ? grid.components : 0 };
  return { matrix, rhs, x, fixed, symmetric, grid, kernel };
}

/** Tries the methods that suit a system in turn. With `mostContrast`, a matrix of a higher contrast is left unsolved. */
export function attempt(system: LinearSystem, options: SolverOptions): Attempted;
export function attempt(system: LinearSystem, options: SolverOptions, mostContrast: number): Attempted | undefined;
export function attempt(system: LinearSystem, options: SolverOptions, mostContrast = Infinity): Attempted | undefined {
  const attempts = plan(system, options);
  const described = describe(system);
  let abandoned: Settings | undefined;
  for (;;) {
    const [settings] = attempts.splice(0, 1);
    const task = { ...described, settings: { ...settings, mostContrast } };
    const outcome = kernels().solve(task);
    const { status, history, ...measures } = outcome;
    if (status === 'contrast') return undefined;
    const [iterations, residual] = [history.length - 1, history[history.length - 1]];
    if (status === 'converged') {
      const { method, preconditioner } = settings;
      const relativeResidual = residual / (outcome.rhsNorm || 1);
      return { method, preconditioner, iterations, residual, relativeResidual, history: [...history], ...measures };
    }
    if (status === 'stagnation' && settings.patience > 0) {
      abandoned = settings;
      // Where CG was merely slow, GMRES would be no faster.
      if (settings.method === 'cg') attempts.shift();
    }
    if (status === 'too large' && settings.method === 'direct' && abandoned)
      attempts.push({ ...abandoned, patience: 0 });
    if (attempts.length === 0 || status === 'iterations' || status === 'not finite') throw solverFailure(task, outcome);
  }
}
