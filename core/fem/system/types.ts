/** What goes into a `SystemSolver`, and what comes out. */
import type { Formula } from '../../formula/tree.js';
import type { Csr } from '../../kernels/csr.js';
import type { SolverReport } from '../../linalg/solve.js';
import type { Means } from '../means.js';
import type { Space } from '../space.js';

/** The coefficients of -div(viscosity grad u) + reaction u + grad p, which the pressure's preconditioner needs. */
export interface Flow {
  readonly viscosity: Formula;
  readonly reaction?: Formula;
}

/** What the solver may rely on. A Model's formulas tell it, and `recognise.ts` finds it in a bare matrix. */
export interface Traits {
  readonly symmetric: boolean;
  /** Rigid motions have little energy. */
  readonly rigid: boolean;
  /** The two spaces are those of a velocity and its pressure. */
  readonly flow?: Flow;
  /** For each space, whether its constants are in the kernel on the whole mesh. Where undefined, the matrix decides. */
  readonly floats: readonly (boolean | undefined)[];
}

/** The operator as its weak form has it, which rounding spoils far less than it does a matrix. */
export interface WeakOperator {
  apply(values: Float64Array): Float64Array;
  /** See `LinearSystem`. */
  inFull?(): Csr;
  rowSums?(): Float64Array;
}

/** A discrete operator with its Dirichlet DOFs. */
export interface DiscreteOperator extends Traits {
  /** The unknowns are the DOFs of these spaces, one space after the other. */
  readonly spaces: readonly Space[];
  /** That of several spaces is scaled in place. */
  readonly matrix: Csr;
  /** See `Grid`. */
  readonly linear?: Csr;
  readonly fixed: Uint8Array;
  readonly weak?: WeakOperator;
}

/** By how much a load was corrected so that there is a solution, on the pieces where one space floats. */
export interface Imbalance {
  /** The space's place in the list. */
  readonly unknown: number;
  readonly means: Means;
  /** For each piece and component, as a share of the size of that piece's load. */
  readonly shares: Float64Array;
  /** The largest correction, as a share of the size of all the system's data. */
  readonly overall: number;
}

export interface SolveListener {
  /** Hears of each linear solve. */
  onReport?(report: SolverReport): void;
  /** Hears of a choice that was overruled, or of a solution that is not to be trusted. */
  warn(message: string, about?: 'tolerance'): void;
}

/** What a solve took, and how good it is. */
export interface Effort {
  readonly solverIterations: number;
  /** An estimate of the energy norm of the algebraic error. */
  readonly algebraicError: number;
  /** About the energy norm of the solution, where that is known. */
  readonly energy?: number;
  /** Rounding may have spoilt the solution. */
  readonly spoilt?: boolean;
}
