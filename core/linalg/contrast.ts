/**
 * Systems whose materials differ by many orders of magnitude. The norm of the residual then says nothing of the soft
 * ones, and rounding in the rows of a stiff one leaks more than the soft ones around it let through.
 */
import { ComputationError } from '../base/errors.js';
import type { Csr } from '../kernels/csr.js';
import { add, diagonalOf, dot, largestSize, norm, scaled } from '../kernels/solve/algebra.js';
import { type Attempted, attempt } from './attempts.js';
import { findIslands, type Islands } from './islands.js';
import { DEFAULT_TOLERANCE } from './plan.js';
import type { LinearSystem, SolverOptions } from './types.js';

type Stiff = LinearSystem & { readonly diagonal: Float64Array; readonly sums?: Float64Array };

/**
 * b - Ax, and for each row the size of its rounding errors. With the sums s of the rows it is taken as
 * b_i - s_i x_i - sum_j a_ij (x_j - x_i), in which a constant leaks nothing.
 */
function residualOf({ matrix, rhs, x, fixed, sums }: Stiff): { residual: Float64Array; noise: Float64Array } {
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

/** The same method, to a relative tolerance alone. */
const toShare = (options: SolverOptions, relativeTolerance: number): SolverOptions => ({
  ...options,
  tolerance: undefined,
  errorTolerance: undefined,
  relativeTolerance,
});

const MOST_CORRECTIONS = 6;

/**
 * Iterative refinement, until the residual over the diagonal has fallen by `factor`. Rows that have reached rounding
 * count as solved, so that their noise does not drown those of softer materials.
 */
function refine(system: Stiff, options: SolverOptions, factor: number, report: Attempted): Attempted {
  const { x, diagonal } = system;
  let { iterations, errorEstimate } = report;
  for (let round = 0, wanted = 0, before = Infinity; ; round++) {
    const { residual, noise } = residualOf(system);
    const rhs = residual.map((value, row) => (Math.abs(value) > noise[row] ? value : 0));
    const size = largestSize(rhs.map((value, row) => (diagonal[row] > 0 ? value / diagonal[row] : 0)));
    if (round === 0) wanted = factor * size;
    if (
      size <= Math.max(wanted, 4 * Number.EPSILON * largestSize(x)) ||
      size > before / 2 ||
      round === MOST_CORRECTIONS
    ) {
      const left = norm(residual);
      return { ...report, iterations, errorEstimate, residual: left, relativeResidual: left / (report.rhsNorm || 1) };
    }
    before = size;
    const correction = new Float64Array(x.length);
    const more = attempt({ ...system, rhs, x: correction }, toShare(options, DEFAULT_TOLERANCE));
    iterations += more.iterations;
    errorEstimate = more.errorEstimate;
    add(1, correction, x);
  }
}

const absoluteDiagonal = (matrix: Csr): Float64Array => diagonalOf(matrix).map(Math.abs);

const withDiagonal = (system: LinearSystem): Stiff => ({ ...system, diagonal: absoluteDiagonal(system.matrix) });

/** Goes on with a solve that has left the soft materials far short of its tolerance. */
export function evenOut(system: LinearSystem, options: SolverOptions, first: Attempted): Attempted {
  const { tolerance, relativeTolerance = tolerance === undefined ? DEFAULT_TOLERANCE : 0 } = options;
  const wanted = Math.max(relativeTolerance, (tolerance ?? 0) / first.rhsNorm, first.relativeResidual);
  if (!(first.evenResidual > 100 * wanted)) return first;
  return refine(withDiagonal(system), options, wanted / first.evenResidual, first);
}

/** Solves with `matrix` in the system's place: the same with even its smallest entries, which a high contrast needs. */
export function solveEvenly(given: LinearSystem, matrix: Csr, options: SolverOptions): Attempted {
  const system = { ...given, matrix, linear: undefined };
  const first = attempt(system, options);
  // Rounding in the stiff rows has ended the iteration, whatever is left in the soft ones.
  const isShort = first.errorEstimate > (options.errorTolerance ?? Infinity);
  return isShort ? refine(withDiagonal(system), options, 0, first) : evenOut(system, options, first);
}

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

/** For each island, how much flows out of its basin per unit of its level. */
function conductances({ matrix, sums: rowSums }: Stiff, { pins, basins }: Islands): Float64Array {
  const sums = new Float64Array(pins.length);
  for (const [row, island] of basins.entries()) {
    if (island < 0) continue;
    sums[island] += Math.abs(rowSums?.[row] ?? 0);
    for (let k = matrix.rowStarts[row]; k < matrix.rowStarts[row + 1]; k++) {
      if (basins[matrix.columns[k]] !== island) sums[island] += Math.abs(matrix.values[k]);
    }
  }
  return sums;
}

/** Solves a small system that is known only by its action, by generalised conjugate residuals. */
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

/**
 * With one unknown of each island pinned, the rest of a scalar system is well conditioned. The pins' levels then
 * follow from the balance of each island, which is a Schur complement of the size of their number.
 */
export function solveWithContrast(given: LinearSystem, options: SolverOptions, contrast: number): Attempted {
  const matrix = given.inFull?.() ?? given.matrix;
  const rowSums = given.rowSums?.() ?? plainRowSums(matrix);
  const diagonal = absoluteDiagonal(matrix);
  const fixed = given.fixed?.slice() ?? new Uint8Array(diagonal.length);
  if (given.constantKernel) fixed[diagonal.indexOf(largestSize(diagonal))] = 1;
  const islands = findIslands(matrix, { fixed, diagonal, rowSums }, contrast);
  const { pins, basins } = islands;
  if (pins.length === 0 && !given.constantKernel) return solveEvenly(given, matrix, options);

  const whole: Stiff = { ...given, matrix, linear: undefined, constantKernel: false, fixed, diagonal, sums: rowSums };
  const pinned = { ...whole, fixed: fixed.slice() };
  for (const pin of pins) pinned.fixed[pin] = 1;
  const outflows = conductances(whole, islands);
  let iterations = 0;
  /** Solves with the pins where they are, and says by how much each would have to rise if it were alone. */
  const settle = (rhs: Float64Array, x: Float64Array): { report: Attempted; rises: Float64Array } => {
    const system = { ...pinned, rhs, x };
    const report = refine(system, options, 0, attempt(system, toShare(options, DEFAULT_TOLERANCE)));
    iterations += report.iterations;
    const rises = new Float64Array(pins.length);
    const { residual } = residualOf({ ...system, fixed });
    for (const [row, island] of basins.entries()) if (island >= 0) rises[island] += residual[row] / outflows[island];
    return { report, rises };
  };
  const response = (levels: Float64Array): Float64Array => {
    const x = new Float64Array(diagonal.length);
    for (const [island, pin] of pins.entries()) x[pin] = levels[island];
    return scaled(-1, settle(new Float64Array(x.length), x).rises);
  };
  const { rhs, x } = given;
  for (const accuracy of [1e-13, 1e-12, 1e-10, 1e-8]) {
    const { report, rises } = settle(rhs, x);
    if (largestSize(rises) <= accuracy * largestSize(x)) return { ...report, iterations, rounding: 0 };
    const levels = conjugateResiduals(response, rises);
    if (!levels.every(Number.isFinite)) break;
    for (const [row, island] of basins.entries()) if (island >= 0) x[row] += levels[island];
  }
  throw new ComputationError(
    'the stiff parts do not come into balance with the much softer ones around them: the contrast is too high for double precision, or nothing holds them',
  );
}
