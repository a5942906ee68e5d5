/** The discrete equations F(u) = 0 of a nonlinear Model, with the Jacobian that is derived from their weak form. */
import { ComputationError } from '../../base/errors.js';
import { SystemSolver } from '../../fem/system/solver.js';
import type { Csr } from '../../kernels/csr.js';
import { add, dot, largestSize, norm, scaled } from '../../kernels/solve/algebra.js';
import { multiply } from '../../linalg/sparse.js';
import type { Discretisation } from '../../model/discretisation.js';
import type { Fields } from '../../model/names.js';
import type { Stage } from '../../model/weak-form.js';
import type { Monitor } from '../monitor.js';
import { choosesAccuracy, type NewtonSettings, type SolveSettings } from '../settings.js';
import { blocksOf, blockVector, type State } from './blocks.js';
import { tellOfSolve } from './reports.js';

/** Steps that change u by less than this share of its size end the iteration. */
export const CONVERGED = 1e-10;
/** Below this, a step that does not lower the residual has met rounding. */
export const NEARLY_CONVERGED = 1e-7;

/** Numbers below this lose digits, as those of a solution that decays to 0 do in the end. */
export const UNDERFLOW = 1e-290;

/** The Euclidean norm, also where the squares are out of range. */
export function length(vector: Float64Array): number {
  const unit = largestSize(vector);
  return unit > 0 && unit < Infinity ? unit * norm(vector.map((value) => value / unit)) : unit;
}

export const newtonFailure = (cause: string): ComputationError =>
  new ComputationError(`Newton's method ${cause}; try another "initial value", or more "global refinements"`);

/** The equations at whatever values the state has, and the work that has gone into them. */
export class NonlinearEquations {
  readonly effort = { solverIterations: 0, newtonIterations: 0, algebraicError: 0 };
  readonly state: State;
  readonly fixed: Uint8Array;
  readonly settings: NewtonSettings;
  /** Something ties down the level of u, whatever its values are. */
  readonly anchored: boolean;
  private readonly stage: Stage;
  private readonly fields: Fields;
  private firstSize: number | undefined;

  constructor(
    readonly discretisation: Discretisation,
    private readonly solving: SolveSettings,
    private readonly monitor: Monitor,
    { state, stage, fixed }: { readonly state: State; readonly stage: Stage; readonly fixed: Uint8Array },
  ) {
    [this.state, this.stage, this.fixed] = [state, stage, fixed];
    this.settings = solving.newton;
    this.fields = discretisation.byName(state.fields);
    this.anchored = stage.now.inertia !== 0 || (discretisation.model.body.pieceCount === 1 && fixed.includes(1));
  }

  /** -F(u), and 0 in Dirichlet rows. */
  residual(): Float64Array {
    const { weakForm } = this.discretisation;
    const { now, before } = this.stage;
    const imbalance = this.monitor.time('assemble', () =>
      blockVector(this.state.spaces, (row, space) => [
        ...(before ? weakForm.residual(row, space, before, before.fields) : []),
        ...weakForm.residual(row, space, now, this.fields),
      ]),
    );
    return imbalance.map((value, i) => (this.fixed[i] ? 0 : -value));
  }

  jacobian(): Csr {
    const { weakForm, structure } = this.discretisation;
    const { spaces } = this.state;
    return this.monitor.time('assemble', () =>
      blocksOf(spaces, structure, (row, column) => weakForm.jacobian(row, column, spaces, this.stage.now, this.fields)),
    );
  }

  /** A step. How good it is shows in the next residual, so the linear solver's own warnings are not passed on. */
  solve(matrix: Csr, rhs: Float64Array, traits: { symmetric?: boolean; fixed?: Uint8Array } = {}): Float64Array {
    const { linear } = this.solving;
    const { spaces } = this.state;
    const { symmetric = this.discretisation.structure.symmetric, fixed = this.fixed } = traits;
    const own = spaces.length > 1 ? { ...matrix, values: matrix.values.slice() } : matrix;
    const operator = { spaces, matrix: own, fixed, symmetric, rigid: false, floats: spaces.map(() => false) };
    const solver = new SystemSolver(operator, linear.options, {
      onReport: (report) => tellOfSolve(report, linear, this.monitor),
      warn: () => {},
    });
    const x = new Float64Array(rhs.length);
    try {
      const accuracy = choosesAccuracy(linear) ? { relativeTolerance: 1e-6 } : {};
      this.effort.solverIterations += solver.solve(rhs, x, accuracy).solverIterations;
    } finally {
      solver.release();
    }
    return x;
  }

  /** Puts u at `start` plus a share of a step. */
  move(start: Float64Array, share: number, step: Float64Array): void {
    const { values } = this.state;
    for (let i = 0; i < values.length; i++) values[i] = start[i] + share * step[i];
  }

  /** Moves u in that way, and gives the residual's component along the step. */
  pull(start: Float64Array, share: number, step: Float64Array): number {
    this.move(start, share, step);
    return dot(scaled(1 / largestSize(step), step), this.residual());
  }

  /**
   * Whether the residual holds u at its size, at the end of a step. Where there is no solution, u may drift until
   * rounding hides the load, and the steps are then short beside it too.
   */
  holds(start: Float64Array, step: Float64Array): boolean {
    const end = add(1, step, start.slice());
    const free = end.map((value, i) => (this.fixed[i] ? 0 : value));
    return Math.sign(this.pull(end, -1e-5, free)) !== Math.sign(this.pull(end, 1e-5, free));
  }

  /** Whether a residual is small beside the terms that it is the sum of. A short step may only mean a steep Jacobian. */
  isBalanced(size: number, jacobian: Csr): boolean {
    const terms = multiply({ ...jacobian, values: jacobian.values.map(Math.abs) }, this.state.values.map(Math.abs));
    return size <= 1e-5 * length(terms.map((value, i) => (this.fixed[i] ? 0 : value)));
  }

  /** Reports a residual's norm, and says whether the iteration may end with it. */
  accepts(size: number): boolean {
    const { tolerance, tolerancePlace, verbose } = this.settings;
    if (verbose) this.monitor.inform(`Newton step ${this.effort.newtonIterations}: residual ${size.toExponential(3)}`);
    this.firstSize ??= size;
    if (size <= UNDERFLOW) return true;
    if (!(size <= tolerance)) return false;
    if (size > 1e-3 * this.firstSize) {
      const { weakForm } = this.discretisation;
      const terms = length(
        blockVector(this.state.spaces, (row, space) => weakForm.operator(row, space, this.stage.now, this.fields)),
      );
      const message = `the newton tolerance ${tolerance} is not small beside the equation's terms in these units, so the solution may be far from converged; leave it out`;
      if (tolerance > 1e-3 * terms && size > CONVERGED * terms) this.monitor.warn(message, tolerancePlace);
    }
    return true;
  }
}
