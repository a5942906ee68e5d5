import { InputError } from '../base/errors.js';
import { kernels } from '../kernels/kernels.js';
import type { Settings, SolveTask } from '../kernels/solve-task.js';
import { solverFailure } from './failure.js';
import { gridOf, plainGrid } from './grid.js';
import { plan } from './plan.js';
import type { LinearSystem, SolverOptions, SolverReport } from './types.js';

export type { LinearSystem, Method, NodalSpace, Preconditioner, SolverOptions, SolverReport } from './types.js';

function checkSizes({ matrix, rhs, x, fixed, spaces, saddle }: LinearSystem): void {
  const dofs = spaces?.reduce((sum, space) => sum + space.nodeCount * space.components, 0);
  const sizes = {
    columns: matrix.columnCount,
    loads: rhs.length,
    unknowns: x.length,
    flags: fixed?.length,
    DOFs: dofs,
  };
  for (const [what, size] of Object.entries(sizes)) {
    if (size === undefined || size === matrix.rowCount) continue;
    throw new InputError(`a linear system with ${matrix.rowCount} rows needs as many ${what}, found ${size}`);
  }
  if (saddle !== undefined && (spaces?.length !== 2 || spaces[1].nodeCount !== saddle.schur.rowCount)) {
    throw new InputError('a saddle point needs a velocity space, and a pressure space that fits its Schur complement');
  }
}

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

/** Solves in place, or throws a ComputationError that says why it could not and leaves `x` as it was. */
export function solveLinear(system: LinearSystem, options: SolverOptions = {}): SolverReport {
  checkSizes(system);
  const attempts = plan(system, options);
  const described = describe(system);
  let abandoned: Settings | undefined;
  for (;;) {
    const [settings] = attempts.splice(0, 1);
    const task = { ...described, settings };
    const outcome = kernels().solve(task);
    const { status, history, errorEstimate } = outcome;
    const [iterations, residual] = [history.length - 1, history[history.length - 1]];
    if (status === 'converged') {
      const { method, preconditioner } = settings;
      const relativeResidual = residual / (outcome.rhsNorm || 1);
      return { method, preconditioner, iterations, residual, relativeResidual, errorEstimate, history: [...history] };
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
