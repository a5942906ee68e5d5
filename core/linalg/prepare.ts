/**
 * The one way to solve a linear system: prepare its operator, and then solve for as many right-hand sides as there are.
 */
import { InputError } from '../base/errors.js';
import { prepareWithContrast } from './contrast.js';
import { checkOptions } from './plan.js';
import type { Accuracy, Operator, Solver, SolverOptions, SolverReport } from './types.js';

export type { Accuracy, Operator };

export interface PreparedSolver {
  /**
   * `x` is the first guess, holds the Dirichlet values, and receives the solution. If there is none to be found, a
   * ComputationError says why, and the solver stays usable.
   */
  solve(rhs: Float64Array, x: Float64Array, accuracy?: Accuracy): SolverReport;
  /** Frees the preconditioner or the factors now. The matrix stays its owner's. A later solve builds them again. */
  release(): void;
}

function checkSizes({ matrix }: Operator, sizes: Record<string, number | undefined>): void {
  for (const [what, size] of Object.entries(sizes)) {
    if (size === undefined || size === matrix.rowCount) continue;
    throw new InputError(`a linear system with ${matrix.rowCount} rows needs as many ${what}, found ${size}`);
  }
}

function checkOperator(operator: Operator): void {
  const { matrix, fixed, spaces, saddle } = operator;
  const dofs = spaces?.reduce((sum, space) => sum + space.nodeCount * space.components, 0);
  checkSizes(operator, { columns: matrix.columnCount, flags: fixed?.length, DOFs: dofs });
  if (saddle !== undefined && (spaces?.length !== 2 || spaces[1].nodeCount !== saddle.schur.rowCount)) {
    throw new InputError('a saddle point needs a velocity space, and a pressure space that fits its Schur complement');
  }
}

/**
 * The first solve does all the work that depends on the operator alone, and later ones reuse it. The Dirichlet flags
 * are copied then. The matrices are not, and must stay as they are until `release`.
 *
 * A later solve gives the bits that a fresh solver would, with two exceptions. It starts with the method that worked
 * last, where a fresh one would try the others again. And multigrid spreads the Dirichlet values into a guess of zero
 * only while it builds its levels, so a later solve from such a guess takes another way to the same tolerance.
 */
export function prepare(operator: Operator, options: SolverOptions = {}): PreparedSolver {
  checkOperator(operator);
  checkOptions(options);
  let solver: Solver | undefined;
  return {
    solve(rhs, x, accuracy = {}) {
      checkSizes(operator, { loads: rhs.length, unknowns: x.length });
      checkOptions(accuracy);
      solver ??= prepareWithContrast({ ...operator, fixed: operator.fixed?.slice() }, options);
      const { rhsNorm, evenResidual, ...report } = solver.solve(rhs, x, { ...options, ...accuracy });
      return report;
    },
    release() {
      solver?.release();
      solver = undefined;
    },
  };
}
