/**
 * Iterative refinement: r = b - Ax, solve A d = r roughly, x += d (Higham, Accuracy and Stability of Numerical
 * Algorithms, 2002, chapter 12). Here it serves materials of very different stiffness. The norm of r sees only the
 * stiff rows, so progress is judged by r_i / a_ii, which is a displacement in every row.
 */
import { add, diagonalOf, largestSize, norm } from '../kernels/solve/algebra.js';
import { DEFAULT_TOLERANCE } from './plan.js';
import type { FullReport, Operator, Solver } from './types.js';

/**
 * A matrix and its fixed unknowns. `sums` are those of its rows, if they are known better than the entries give them.
 */
export type Rows = Pick<Operator, 'matrix' | 'fixed'> & { readonly sums?: Float64Array };

/**
 * b - Ax, and for each row the size of its rounding errors. With the sums s of the rows it is taken as
 * b_i - s_i x_i - sum_j a_ij (x_j - x_i), in which a constant leaks nothing.
 */
export function residualOf(
  { matrix, fixed, sums }: Rows,
  rhs: Float64Array,
  x: Float64Array,
): { residual: Float64Array; noise: Float64Array } {
  const { rowStarts, columns, values } = matrix;
  const [residual, noise] = [new Float64Array(x.length), new Float64Array(x.length)];
  for (let row = 0; row < x.length; row++) {
    if (fixed?.[row]) continue;
    const own = sums ? x[row] : 0;
    let rest = rhs[row] - (sums?.[row] ?? 0) * own;
    let size = Math.abs(rhs[row]);
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      rest -= values[k] * (x[columns[k]] - own);
      size += Math.abs(values[k] * x[columns[k]]);
    }
    residual[row] = rest;
    noise[row] = 2 * Number.EPSILON * size;
  }
  return { residual, noise };
}

const MOST_CORRECTIONS = 6;

/**
 * Improves x, of which `report` tells, until the residual over the diagonal has fallen by `factor` or falls no further.
 */
export type Refinement = (rhs: Float64Array, x: Float64Array, factor: number, report: FullReport) => FullReport;

/** Refinement whose corrections `solver` finds. It costs nothing until it is called. */
export function refinementBy(solver: Solver, rows: Rows): Refinement {
  let knownDiagonal: Float64Array | undefined;
  return (rhs, x, factor, report) => {
    knownDiagonal ??= diagonalOf(rows.matrix).map(Math.abs);
    const diagonal = knownDiagonal;
    let { iterations, errorEstimate } = report;
    for (let round = 0, wanted = 0, before = Infinity; ; round++) {
      const { residual, noise } = residualOf(rows, rhs, x);
      // Rows that have reached rounding count as solved, so that their noise does not drown those of softer materials.
      const load = residual.map((value, row) => (Math.abs(value) > noise[row] ? value : 0));
      const size = largestSize(load.map((value, row) => (diagonal[row] > 0 ? value / diagonal[row] : 0)));
      if (round === 0) wanted = factor * size;
      const isSmall = size <= Math.max(wanted, 4 * Number.EPSILON * largestSize(x));
      if (isSmall || size > before / 2 || round === MOST_CORRECTIONS) {
        const left = norm(residual);
        return { ...report, iterations, errorEstimate, residual: left, relativeResidual: left / (report.rhsNorm || 1) };
      }
      before = size;
      const correction = new Float64Array(x.length);
      const more = solver.solve(load, correction, { relativeTolerance: DEFAULT_TOLERANCE });
      iterations += more.iterations;
      errorEstimate = more.errorEstimate;
      add(1, correction, x);
    }
  };
}
