import { ComputationError, withPlace } from '../base/errors.js';
import { assembleMatrix, assembleVector, type Term } from '../fem/assembly/assemble.js';
import { toFormula, trial } from '../fem/expression.js';
import type { Field } from '../fem/field.js';
import { variation } from '../fem/macros.js';
import type { Csr } from '../kernels/csr.js';
import { add, dot, largestSize, norm, scaled } from '../kernels/solve/algebra.js';
import type { LinearSystem } from '../linalg/solve.js';
import { multiply } from '../linalg/sparse.js';
import type { Context } from './context.js';
import { bind } from './equation.js';
import { choosesAccuracy, solveSystem } from './options.js';
import { imbalanceOf, mapIntegrands, type WeakForm } from './weak-form.js';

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

/** The discrete equations for `uh`, at whatever values it has, and the work that has gone into them. */
export class NonlinearSystem {
  readonly effort = { solverIterations: 0, newtonIterations: 0, algebraicError: 0 };
  private readonly terms: Term[];
  private readonly derivatives: Term[];
  private firstSize: number | undefined;

  constructor(
    readonly context: Context,
    private readonly form: WeakForm,
    readonly uh: Field,
    readonly fixed: Uint8Array,
  ) {
    const u = toFormula(uh);
    this.terms = mapIntegrands(imbalanceOf(form, u), (term) => bind(term, u));
    this.derivatives = mapIntegrands(this.terms, (term) => variation(term, u, trial(uh.space).formula));
  }

  /** The load less the operator, and 0 in Dirichlet rows. */
  residual(): Float64Array {
    const imbalance = this.context.watch.time('assemble', () => assembleVector(this.terms, this.uh.space));
    return imbalance.map((value, i) => (this.fixed[i] ? 0 : -value));
  }

  jacobian(): Csr {
    return this.context.watch.time('assemble', () => assembleMatrix(this.derivatives, this.uh.space));
  }

  solve(matrix: Csr, rhs: Float64Array, traits: Partial<Pick<LinearSystem, 'symmetric' | 'fixed'>> = {}): Float64Array {
    const { context, uh, fixed } = this;
    const { symmetric } = context.equation;
    const accuracy = choosesAccuracy(context.settings) ? { relativeTolerance: 1e-6 } : {};
    const x = new Float64Array(rhs.length);
    const report = solveSystem(context, { matrix, rhs, x, fixed, symmetric, spaces: [uh.space], ...traits }, accuracy);
    this.effort.solverIterations += report.iterations;
    return x;
  }

  /** Puts u at `start` plus a share of a step. */
  move(start: Float64Array, share: number, step: Float64Array): void {
    const { values } = this.uh;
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
    const terms = multiply({ ...jacobian, values: jacobian.values.map(Math.abs) }, this.uh.values.map(Math.abs));
    return size <= 1e-5 * length(terms.map((value, i) => (this.fixed[i] ? 0 : value)));
  }

  /** Reports a residual's norm, and says whether the iteration may end with it. */
  accepts(size: number): boolean {
    const { settings, inform, warn } = this.context;
    if (settings.number('newton info') >= 1)
      inform(`Newton step ${this.effort.newtonIterations}: residual ${size.toExponential(3)}`);
    this.firstSize ??= size;
    const tolerance = settings.optionalNumber('newton tolerance') ?? 0;
    if (size <= UNDERFLOW) return true;
    if (!(size <= tolerance)) return false;
    if (size > 1e-3 * this.firstSize) {
      const u = toFormula(this.uh);
      const operator = mapIntegrands(this.form.operator(u), (term) => bind(term, u));
      const terms = length(assembleVector(operator, this.uh.space));
      const doubt = `the newton tolerance ${tolerance} is not small beside the equation's terms in these units, so the solution may be far from converged; leave it out`;
      if (tolerance > 1e-3 * terms && size > CONVERGED * terms)
        warn(withPlace(doubt, settings.place('newton tolerance') ?? {}));
    }
    return true;
  }
}
