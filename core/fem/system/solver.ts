/**
 * The one route from a discrete operator to a solution, for parameter files and for the library's `solve` alike.
 *
 * 1. The blocks of several spaces are scaled to one size, so that no decision depends on units.
 * 2. Where a space floats, its load is made consistent, the constant is left out of the solve, and the mean is set to 0.
 * 3. A flow gets its block preconditioner, and a solid its rigid motions.
 * 4. A solution that rounding in the matrix may have spoilt is polished against the weak form, or else gets a warning.
 *
 * All that depends on the operator alone is done once, so a solver serves any number of loads.
 */
import { largestSize } from '../../kernels/solve/algebra.js';
import { balancingScales, type Scales, scaleMatrix } from '../../linalg/balance.js';
import { looseTolerance, ROUNDING_DOUBT, SingularError, VISIBLE_ROUNDING } from '../../linalg/failure.js';
import { type Accuracy, type Operator, type PreparedSolver, prepare } from '../../linalg/prepare.js';
import type { SolverOptions, SolverReport } from '../../linalg/solve.js';
import { multiply } from '../../linalg/sparse.js';
import { findFloating, Means } from '../means.js';
import { solveBordered } from './bordered.js';
import { hasRigidParts, mend } from './polish.js';
import { pressureMatrices } from './pressure.js';
import type { DiscreteOperator, Effort, Imbalance, SolveListener } from './types.js';

/** Above this share, a load that had to be corrected is worth a warning. Quadrature alone causes less. */
export const NOTICEABLE_IMBALANCE = 0.01;
/** Above this share there is plainly no solution. Straight sides in place of curved ones can cause less. */
export const PLAIN_IMBALANCE = 0.05;

/** From this share of rounding on, a solution is checked against the weak form. */
const SUSPECT_ROUNDING = 1e-6;

/** A space that floats, with the place of its first DOF. */
interface Floating {
  readonly unknown: number;
  readonly means: Means;
  readonly first: number;
}

/** Hears of a corrected load, and may refuse it by throwing. Of a symmetric system it hears before the solve. */
export type Judge = (imbalance: Imbalance) => void;

function multiplyBy(factors: Float64Array | undefined, values: Float64Array, power: 1 | -1 = 1): Float64Array {
  for (let i = 0; factors && i < values.length; i++)
    values[i] = power > 0 ? values[i] * factors[i] : values[i] / factors[i];
  return values;
}

export class SystemSolver {
  readonly floating: readonly Floating[];
  private readonly scales: Scales | undefined;
  /** The scaled matrix, with a DOF fixed wherever the linear solver cannot itself leave a constant out. */
  private readonly operator: Operator;
  private readonly prepared: PreparedSolver;
  private readonly startsPolished: boolean;

  constructor(
    private readonly given: DiscreteOperator,
    private readonly options: SolverOptions,
    private readonly listener: SolveListener,
  ) {
    const { spaces, matrix, linear, symmetric, rigid, flow, floats, weak } = given;
    this.scales = spaces.length > 1 ? balancingScales(matrix, spaces, symmetric) : undefined;
    if (this.scales) scaleMatrix(matrix, this.scales);
    this.floating = spaces.flatMap((space, unknown) => {
      const first = spaces.slice(0, unknown).reduce((sum, { size }) => sum + size, 0);
      const means =
        floats[unknown] === undefined
          ? findFloating(space, matrix, given.fixed, first)
          : floats[unknown] && new Means(space);
      return means ? [{ unknown, means, first }] : [];
    });

    // The linear solver knows the constants of a whole mesh, for a single space and for a pressure.
    const last = this.floating.at(-1);
    const hasKernel = symmetric && last?.means.whole === true && (flow ? last.unknown === 1 : spaces.length === 1);
    const pinned = hasKernel ? this.floating.slice(0, -1) : this.floating;
    const fixed = pinned.length > 0 ? given.fixed.slice() : given.fixed;
    for (const { means, first } of pinned) for (const dof of means.pins) fixed[first + dof] = 1;
    const unit = this.scales?.columns.at(-1) ?? 1;
    const saddle = flow && { ...pressureMatrices(spaces[1], flow, unit), constantPressure: hasKernel };
    const traits = { symmetric, saddle, constantKernel: hasKernel && !flow, elastic: rigid };
    this.operator = { matrix, linear, fixed, spaces, inFull: weak?.inFull, rowSums: weak?.rowSums, ...traits };

    const overruled = flow !== undefined && options.method === 'cg';
    if (overruled) listener.warn('the Stokes matrix is indefinite, so MINRES takes the place of CG');
    this.prepared = prepare(this.operator, overruled ? { ...options, method: 'minres' } : options);
    this.startsPolished =
      weak !== undefined && !options.method && !options.preconditioner && hasRigidParts(this.operator);
  }

  /** `x` is the first guess, holds the Dirichlet values, and receives the solution. The load stays as it is. */
  solve(load: Float64Array, x: Float64Array, accuracy: Accuracy = {}, judge: Judge = () => {}): Effort {
    const { scales, floating } = this;
    const rhs = scales || floating.length > 0 ? multiplyBy(scales?.rows, load.slice()) : load;
    multiplyBy(scales?.columns, x, -1);
    let effort: Effort;
    try {
      effort = floating.length > 0 ? this.solveFloating(rhs, x, accuracy, judge) : this.solveWithCare(rhs, x, accuracy);
    } finally {
      multiplyBy(scales?.columns, x);
    }
    for (const { means, first } of floating) means.shift(x.subarray(first, first + means.space.size));
    return effort;
  }

  /** Frees the preconditioner. The matrix stays its owner's. */
  release(): void {
    this.prepared.release();
  }

  private solveFloating(rhs: Float64Array, x: Float64Array, accuracy: Accuracy, judge: Judge): Effort {
    const { matrix, fixed, symmetric, spaces } = this.given;
    if (!symmetric && spaces.length === 1) {
      const [{ means }] = this.floating;
      const { report, shares } = solveBordered(matrix, means, (b, y) => this.solveOnce(b, y, accuracy), rhs, x);
      judge({ unknown: 0, means, shares, overall: largestSize(shares) });
      return this.effortOf(report);
    }
    // What drives the free DOFs: the load, and the Dirichlet values. Those of an enclosed flow drive its pressure.
    const lifted =
      spaces.length > 1
        ? multiply(
            matrix,
            x.map((value, dof) => value * fixed[dof]),
          )
        : undefined;
    const data = rhs.map((value, dof) => (fixed[dof] ? 0 : value - (lifted?.[dof] ?? 0)));
    const size = data.reduce((sum, value) => sum + Math.abs(value), 0);
    const report = ({ unknown, means, first }: Floating, sums: Float64Array): void => {
      const sizes = means.sizes(data.subarray(first, first + means.space.size));
      const shares = sums.map((sum, at) => (sum === 0 ? 0 : sum / sizes[at]));
      judge({
        unknown,
        means,
        shares,
        overall: largestSize(spaces.length > 1 ? sums.map((sum) => sum / size || 0) : shares),
      });
    };
    if (!symmetric) {
      // The pinned DOFs' equations were left out, and what they lack is the imbalance.
      const effort = this.solveWithCare(rhs, x, accuracy);
      const image = multiply(matrix, x);
      for (const each of this.floating)
        report(
          each,
          Float64Array.from(each.means.pins, (dof) => rhs[each.first + dof] - image[each.first + dof]),
        );
      return effort;
    }
    // By symmetry the data must be orthogonal to the constants. What it lacks of that is spread over its piece.
    for (const each of this.floating) {
      const own = data.slice(each.first, each.first + each.means.space.size);
      report(each, each.means.sums(own));
      each.means.balance(own);
      for (let i = 0, dof = each.first; i < own.length; i++, dof++) rhs[dof] = own[i] + (lifted?.[dof] ?? 0);
    }
    return this.solveWithCare(rhs, x, accuracy);
  }

  private solveOnce(rhs: Float64Array, x: Float64Array, accuracy: Accuracy): SolverReport {
    const report = this.prepared.solve(rhs, x, accuracy);
    this.listener.onReport?.(report);
    const loose = looseTolerance(report, { ...this.options, ...accuracy });
    if (loose) this.listener.warn(loose, 'tolerance');
    return report;
  }

  /** Goes back to the weak form where double precision is too short for the matrix. */
  private solveWithCare(rhs: Float64Array, x: Float64Array, accuracy: Accuracy): Effort {
    const { operator, scales } = this;
    const { weak } = this.given;
    const polished = (ways: Parameters<typeof mend>[1], spent = 0): Effort | undefined => {
      if (weak === undefined) return undefined;
      this.release();
      const apply = (y: Float64Array) => multiplyBy(scales?.rows, weak.apply(multiplyBy(scales?.columns, y.slice())));
      const iterations = mend({ operator, apply, rhs, x }, ways);
      return iterations === undefined ? undefined : { solverIterations: spent + iterations, algebraicError: 0 };
    };
    const early = this.startsPolished && polished(['multigrid']);
    if (early) return early;
    let report: SolverReport;
    try {
      report = this.solveOnce(rhs, x, accuracy);
    } catch (error) {
      const mended = error instanceof SingularError && polished(['direct']);
      if (mended) return mended;
      throw error;
    }
    const { rounding, iterations } = report;
    const mended =
      rounding > SUSPECT_ROUNDING && polished(rounding < 1e-2 ? ['plain', 'direct'] : ['direct'], iterations);
    return mended || this.effortOf(report);
  }

  private effortOf({ iterations, errorEstimate, energy, rounding }: SolverReport): Effort {
    const spoilt = rounding > VISIBLE_ROUNDING;
    if (spoilt) this.listener.warn(ROUNDING_DOUBT);
    return { solverIterations: iterations, algebraicError: errorEstimate, energy, spoilt };
  }
}
