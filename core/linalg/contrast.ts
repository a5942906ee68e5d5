/**
 * Chooses how to solve by the contrast max |a_ii| / min |a_ii|. Where materials differ by many orders of magnitude, the
 * norm of the residual says nothing of the soft ones, which refinement.ts cures. And rounding in the rows of a stiff
 * one leaks more than the soft ones around it let through, which island-solver.ts cures for scalar problems.
 */
import type { Csr } from '../kernels/csr.js';
import { diagonalOf, largestSize } from '../kernels/solve/algebra.js';
import { Attempts } from './attempts.js';
import { islandSolver } from './island-solver.js';
import { findIslands } from './islands.js';
import { tolerancesOf } from './plan.js';
import { refinementBy } from './refinement.js';
import type { Operator, Solver, SolverOptions } from './types.js';

/** Stiff parts that float in a material this much softer are solved for apart. */
const HIGH_CONTRAST = 1e6;

/** Goes on with any solve that has left the soft materials far short of its tolerance. */
function evenSolver(attempts: Attempts, { matrix, fixed }: Operator, highContrast: boolean): Solver {
  const refine = refinementBy(attempts, { matrix, fixed });
  return {
    solve(rhs, x, accuracy) {
      const first = attempts.solve(rhs, x, accuracy);
      const { tolerance, relativeTolerance, errorTolerance } = tolerancesOf(accuracy);
      // Rounding in the stiff rows has ended the iteration, whatever is left in the soft ones.
      if (highContrast && first.errorEstimate > errorTolerance) return refine(rhs, x, 0, first);
      const wanted = Math.max(relativeTolerance, tolerance / first.rhsNorm, first.relativeResidual);
      return first.evenResidual > 100 * wanted ? refine(rhs, x, wanted / first.evenResidual, first) : first;
    },
    release: () => attempts.release(),
  };
}

/** The sums of the rows, with 0 for one that is no larger than its rounding errors. */
function plainRowSums({ rowCount, rowStarts, values }: Csr): Float64Array {
  return new Float64Array(rowCount).map((_, row) => {
    let [sum, size] = [0, 0];
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      sum += values[k];
      size += Math.abs(values[k]);
    }
    return Math.abs(sum) > 64 * Number.EPSILON * size ? sum : 0;
  });
}

/** Undefined if the operator has neither an island nor a free constant. */
function solverForIslands(operator: Operator, options: SolverOptions): Solver | undefined {
  const { matrix, constantKernel } = operator;
  const rowSums = operator.rowSums?.() ?? plainRowSums(matrix);
  const diagonal = diagonalOf(matrix).map(Math.abs);
  const fixed = operator.fixed?.slice() ?? new Uint8Array(diagonal.length);
  // A body that nothing holds is held at its stiffest unknown, and the other stiff parts float against that.
  if (constantKernel) fixed[diagonal.indexOf(largestSize(diagonal))] = 1;
  const islands = findIslands(matrix, { fixed, diagonal, rowSums }, HIGH_CONTRAST);
  if (islands.pins.length === 0 && !constantKernel) return undefined;
  return islandSolver({ ...operator, fixed, constantKernel: false }, rowSums, islands, options);
}

export function prepareWithContrast(operator: Operator, options: SolverOptions): Solver {
  const { spaces = [] } = operator;
  const scalar = spaces.length === 1 && spaces[0].components === 1;
  const attempts = new Attempts(operator, options);
  const highContrast = attempts.contrast > HIGH_CONTRAST && (scalar || operator.inFull !== undefined);
  if (!highContrast) return evenSolver(attempts, operator, false);
  attempts.release();
  // The usual assembly drops entries that are tiny beside their row's largest, and here those tie stiff parts to soft.
  const full = { ...operator, matrix: operator.inFull?.() ?? operator.matrix, linear: undefined };
  return (scalar && solverForIslands(full, options)) || evenSolver(new Attempts(full, options), full, true);
}
