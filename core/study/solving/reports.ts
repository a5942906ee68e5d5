/** What `solver info` prints. */
import type { SolverReport } from '../../linalg/solve.js';
import type { Monitor } from '../monitor.js';
import type { LinearSettings } from '../settings.js';

/** Tells of a linear solve, as far as the settings ask. */
export function tellOfSolve(report: SolverReport, { info }: LinearSettings, monitor: Monitor): void {
  const { method, preconditioner, iterations, residual, history } = report;
  for (const [i, size] of info >= 4 ? history.entries() : [])
    monitor.inform(`  iteration ${i}: residual ${size.toExponential(3)}`);
  if (info >= 1)
    monitor.inform(
      `${method} with preconditioner ${preconditioner}: ${iterations} iterations, residual ${residual.toExponential(3)}`,
    );
}
