import { prepare } from './prepare.js';
import type { LinearSystem, SolverOptions, SolverReport } from './types.js';

export type { LinearSystem, Method, NodalSpace, Preconditioner, SolverOptions, SolverReport } from './types.js';

/** Solves a system once and in place, or throws a ComputationError that says why it could not. */
export function solveLinear({ rhs, x, ...operator }: LinearSystem, options: SolverOptions = {}): SolverReport {
  const solver = prepare(operator, options);
  try {
    return solver.solve(rhs, x);
  } finally {
    solver.release();
  }
}
