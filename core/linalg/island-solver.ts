/**
 * Solves a scalar problem with islands. With one unknown of each pinned, the rest of the system is well conditioned.
 * The pins' levels c then follow from the balance of each island, S c = g, where S = A_pp - A_pr A_rr^-1 A_rp is the
 * Schur complement on the pins (Saad, Iterative Methods for Sparse Linear Systems, 2003, chapter 14).
 *
 * An island's balance is the sum of the residuals over its whole basin, not the residual of its pin. The huge flows
 * within the island cancel in that sum, and what remains is the small flow through the soft material around it.
 */
import { ComputationError } from '../base/errors.js';
import type { Csr } from '../kernels/csr.js';
import { add, dot, largestSize, norm, scaled } from '../kernels/solve/algebra.js';
import { Attempts } from './attempts.js';
import type { Islands } from './islands.js';
import { DEFAULT_TOLERANCE } from './plan.js';
import { refinementBy, residualOf } from './refinement.js';
import type { FullReport, Operator, Solver, SolverOptions } from './types.js';

/** For each island, how much flows out of its basin per unit of its level. */
function conductances(matrix: Csr, rowSums: Float64Array, { pins, basins }: Islands): Float64Array {
  const sums = new Float64Array(pins.length);
  for (const [row, island] of basins.entries()) {
    if (island < 0) continue;
    sums[island] += Math.abs(rowSums[row]);
    for (let k = matrix.rowStarts[row]; k < matrix.rowStarts[row + 1]; k++) {
      if (basins[matrix.columns[k]] !== island) sums[island] += Math.abs(matrix.values[k]);
    }
  }
  return sums;
}

/**
 * Solves a small system that is known only by its action, by generalised conjugate residuals (Eisenstat, Elman and
 * Schultz, 1983): each step minimises the residual along a direction whose image is orthogonal to the earlier ones.
 */
function conjugateResiduals(apply: (levels: Float64Array) => Float64Array, load: Float64Array): Float64Array {
  const unit = largestSize(load);
  const [solution, residual] = [new Float64Array(load.length), load.map((value) => value / unit)];
  const earlier: { direction: Float64Array; image: Float64Array }[] = [];
  while (earlier.length < load.length && norm(residual) > 1e-11) {
    const direction = scaled(1 / norm(residual), residual);
    const image = apply(direction);
    for (const other of earlier) {
      const share = dot(image, other.image) / dot(other.image, other.image);
      add(-share, other.direction, direction);
      add(-share, other.image, image);
    }
    const step = dot(residual, image) / dot(image, image);
    add(step * unit, direction, solution);
    add(-step, image, residual);
    earlier.push({ direction, image });
  }
  return solution;
}

/** It always solves as far as rounding allows, since the levels are small differences of large flows. */
export function islandSolver(operator: Operator, sums: Float64Array, islands: Islands, options: SolverOptions): Solver {
  const { matrix, fixed } = operator;
  const { pins, basins } = islands;
  const pinned = fixed?.slice() ?? new Uint8Array(matrix.rowCount);
  for (const pin of pins) pinned[pin] = 1;
  const attempts = new Attempts({ ...operator, fixed: pinned }, options);
  const refine = refinementBy(attempts, { matrix, fixed: pinned, sums });
  const outflows = conductances(matrix, sums, islands);

  function solve(rhs: Float64Array, x: Float64Array): FullReport {
    let iterations = 0;
    /** Solves with the pins where they are, and says by how much each would have to rise if it were alone. */
    const settle = (load: Float64Array, values: Float64Array): { report: FullReport; rises: Float64Array } => {
      const report = refine(load, values, 0, attempts.solve(load, values, { relativeTolerance: DEFAULT_TOLERANCE }));
      iterations += report.iterations;
      const rises = new Float64Array(pins.length);
      const { residual } = residualOf({ matrix, fixed, sums }, load, values);
      for (const [row, island] of basins.entries()) if (island >= 0) rises[island] += residual[row] / outflows[island];
      return { report, rises };
    };
    /** The Schur complement, with its rows divided by the outflows, times some levels. */
    const response = (levels: Float64Array): Float64Array => {
      const values = new Float64Array(x.length);
      for (const [island, pin] of pins.entries()) values[pin] = levels[island];
      return scaled(-1, settle(new Float64Array(x.length), values).rises);
    };
    // Each round that fails to reach its accuracy shows that rounding is in the way, so the next asks for less.
    for (const share of [1e-13, 1e-12, 1e-10, 1e-8]) {
      const { report, rises } = settle(rhs, x);
      if (largestSize(rises) <= share * largestSize(x)) return { ...report, iterations, rounding: 0 };
      const levels = conjugateResiduals(response, rises);
      if (!levels.every(Number.isFinite)) break;
      for (const [row, island] of basins.entries()) if (island >= 0) x[row] += levels[island];
    }
    throw new ComputationError(
      'the stiff parts do not come into balance with the much softer ones around them: the contrast is too high for double precision, or nothing holds them',
    );
  }
  return { solve, release: () => attempts.release() };
}
