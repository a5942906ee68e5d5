import { solveLinear } from './solve.js';
import type { LinearSystem, SolverOptions, SolverReport } from './types.js';

export type Operator = Omit<LinearSystem, 'rhs' | 'x'>;

/** What may differ from one solve to the next. A key that is present, even as undefined, replaces that of the options. */
export type Accuracy = Pick<SolverOptions, 'tolerance' | 'relativeTolerance' | 'errorTolerance'>;

export interface PreparedSolver {
  /** `x` is the first guess, holds the Dirichlet values, and receives the solution. */
  solve(rhs: Float64Array, x: Float64Array, accuracy?: Accuracy): SolverReport;
  /** Frees the preconditioner or the factors now. The matrix stays its owner's. A later solve builds them again. */
  release(): void;
}

export function prepare(operator: Operator, options: SolverOptions = {}): PreparedSolver {
  return {
    solve: (rhs, x, accuracy) => solveLinear({ ...operator, rhs, x }, { ...options, ...accuracy }),
    release() {},
  };
}
