/** Going through a plan until a method succeeds. */
import { kernels } from '../kernels/kernels.js';
import type { Algorithm, SolverHandle, SolverSetup, SolveStatus } from '../kernels/solve-task.js';
import { solverFailure } from './failure.js';
import { gridOf, plainGrid } from './grid.js';
import { plan, tolerancesOf } from './plan.js';
import type { Accuracy, FullReport, Operator, Solver, SolverOptions } from './types.js';

/** An operator in the kernels' terms. */
function describe(operator: Operator): Omit<SolverSetup, 'algorithm'> {
  const { matrix, linear, symmetric, saddle, spaces = [] } = operator;
  const size = matrix.rowCount;
  const fixed = operator.fixed ?? new Uint8Array(size);
  if (saddle !== undefined) {
    const nullSpace = { first: size - saddle.schur.rowCount, components: saddle.constantPressure ? 1 : 0 };
    const pressure = { schur: saddle.schur, laplacian: saddle.laplacian, grid: gridOf(spaces[1]) };
    return { matrix, fixed, symmetric, grid: gridOf(spaces[0], operator.elastic), nullSpace, pressure };
  }
  const grid = spaces.length === 1 ? { ...gridOf(spaces[0], operator.elastic), linear } : plainGrid(size);
  const nullSpace = { first: 0, components: operator.constantKernel ? grid.components : 0 };
  return { matrix, fixed, symmetric, grid, nullSpace };
}

/**
 * Tries the algorithms that suit an operator in turn. It never goes back: the next solve starts where this one ended.
 */
export class Attempts implements Solver {
  private setup: SolverSetup;
  private handle: SolverHandle;
  private readonly untried: Algorithm[];
  /** The last algorithm that was given up only because a factorisation promised to be quicker. */
  private abandoned?: Algorithm;

  constructor(operator: Operator, options: SolverOptions) {
    const [algorithm, ...untried] = plan(operator, options);
    this.untried = untried;
    this.setup = { ...describe(operator), algorithm };
    this.handle = kernels().prepareSolver(this.setup);
  }

  /** The largest entry of the diagonal over the least. */
  get contrast(): number {
    return this.handle.contrast;
  }

  solve(rhs: Float64Array, x: Float64Array, accuracy: Accuracy): FullReport {
    const task = { rhs, x, ...tolerancesOf(accuracy) };
    for (;;) {
      const outcome = this.handle.solve(task);
      const { status, history, ...measures } = outcome;
      if (status === 'converged') {
        const { method, preconditioner } = this.setup.algorithm;
        const [iterations, residual] = [history.length - 1, history[history.length - 1]];
        const relativeResidual = residual / (outcome.rhsNorm || 1);
        return { method, preconditioner, iterations, residual, relativeResidual, history: [...history], ...measures };
      }
      const algorithm = this.nextAfter(status);
      if (algorithm === undefined) throw solverFailure(this.setup, task, outcome);
      this.handle.release();
      this.setup = { ...this.setup, algorithm };
      this.handle = kernels().prepareSolver(this.setup);
    }
  }

  release(): void {
    this.handle.release();
  }

  /** What to try when the present algorithm has failed in this way, if anything can help. */
  private nextAfter(status: SolveStatus): Algorithm | undefined {
    const failed = this.setup.algorithm;
    if (status === 'iterations' || status === 'not finite') return undefined;
    if (status === 'stagnation' && failed.patience > 0) {
      this.abandoned = failed;
      // Where CG was merely slow, GMRES would be no faster.
      if (failed.method === 'cg') this.untried.shift();
    }
    if (status === 'too large' && failed.method === 'direct' && this.abandoned)
      return { ...this.abandoned, patience: 0 };
    return this.untried.shift();
  }
}
