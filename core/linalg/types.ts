import type { Csr } from '../kernels/csr.js';
import type { Method, Preconditioner, SolveOutcome } from '../kernels/solve-task.js';
import type { Mesh } from '../mesh/mesh.js';

/** What the solvers need to know of a finite element space. DOF `node * components + component` is a value. */
export interface NodalSpace {
  readonly mesh: Mesh;
  readonly degree: number;
  readonly continuous: boolean;
  readonly components: number;
  readonly nodeCount: number;
  readonly cellNodes: readonly Int32Array[];
}

/** What preconditions the pressure of a symmetric system [[A, B^T], [B, 0]]. */
export interface Saddle {
  /** The pressure mass matrix over the viscosity. */
  readonly schur: Csr;
  /** The pressure stiffness matrix over the reaction coefficient, when there is one. */
  readonly laplacian?: Csr;
  /** Whether the pressure is determined only up to a constant. */
  readonly constantPressure: boolean;
}

/** The left-hand side of a linear system, and all that the solvers can make use of knowing about it. */
export interface Operator {
  /** Never modified. The rows of Dirichlet DOFs are ignored. */
  readonly matrix: Csr;
  /** The same operator on the functions of degree 1, by vertex. It saves multigrid forming that from the matrix. */
  readonly linear?: Csr;
  /** For a high contrast: the matrix with even its smallest entries. */
  inFull?(): Csr;
  /**
   * And the sums of a scalar problem's rows, free of rounding. Without this, a sum as small as rounding counts as 0.
   */
  rowSums?(): Float64Array;
  /** 1 for each Dirichlet DOF. */
  readonly fixed?: Uint8Array;
  readonly symmetric: boolean;
  /** The unknowns are the DOFs of these spaces, one space after the other. */
  readonly spaces?: readonly NodalSpace[];
  /** The constants of each component are in the kernel, and every right-hand side is consistent. */
  readonly constantKernel?: boolean;
  /** With `spaces` velocity and pressure. */
  readonly saddle?: Saddle;
  /** Rigid motions have little energy, so algebraic coarsening must keep them. */
  readonly elastic?: boolean;
}

export interface LinearSystem extends Operator {
  readonly rhs: Float64Array;
  /** The first guess, which holds the Dirichlet values. It receives the solution. */
  readonly x: Float64Array;
}

export type { Method, Preconditioner };

export interface SolverOptions {
  /** By default, what suits the matrix. */
  readonly method?: Method;
  /** Multigrid by default. */
  readonly preconditioner?: Preconditioner;
  /** Stop at |b - Ax| <= tolerance. */
  readonly tolerance?: number;
  /** Stop at |b - Ax| <= relativeTolerance |b|, with the Dirichlet values moved into b. 1e-8 without `tolerance`. */
  readonly relativeTolerance?: number;
  /** Also go on until the estimated energy norm of the algebraic error is below this, as far as rounding allows. */
  readonly errorTolerance?: number;
  readonly maxIterations?: number;
  /** The length of a GMRES cycle. */
  readonly restart?: number;
  readonly ssorOmega?: number;
  readonly ssorIterations?: number;
  /** The level of fill k of ILU(k). */
  readonly iluLevel?: number;
}

/**
 * What may differ from one solve to the next. A key that is present, even as undefined, replaces that of the options.
 */
export type Accuracy = Pick<SolverOptions, 'tolerance' | 'relativeTolerance' | 'errorTolerance'>;

export interface SolverReport {
  readonly method: Method;
  readonly preconditioner: Preconditioner;
  readonly iterations: number;
  /** |b - Ax| over the rows that are not Dirichlet rows. */
  readonly residual: number;
  readonly relativeResidual: number;
  /** sqrt(r . Mr) with the preconditioner M: with multigrid, close to the energy norm of the algebraic error. */
  readonly errorEstimate: number;
  /** About the energy norm of the solution. */
  readonly energy: number;
  /** The share of the solution that rounding in the matrix may have changed, on the cautious side. */
  readonly rounding: number;
  /** The residual at the start and after each iteration. */
  readonly history: readonly number[];
}

/** A report with the measures by which a solver that wraps another decides whether to go on. */
export type FullReport = SolverReport & Pick<SolveOutcome, 'rhsNorm' | 'evenResidual'>;

/** What the layers behind a `PreparedSolver` have in common. None can be used after `release`. */
export interface Solver {
  solve(rhs: Float64Array, x: Float64Array, accuracy: Accuracy): FullReport;
  release(): void;
}
