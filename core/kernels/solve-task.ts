import type { Csr } from './csr.js';

export const METHODS = ['cg', 'bicgstab', 'gmres', 'odir', 'ores', 'tfqmr', 'symmlq', 'minres', 'direct'] as const;
export const PRECONDITIONERS = ['none', 'diagonal', 'hb', 'bpx', 'ssor', 'ilu', 'multigrid'] as const;

export type Method = (typeof METHODS)[number];
export type Preconditioner = (typeof PRECONDITIONERS)[number];

/** Cells of one kind. */
export interface GridBlock {
  /** Nodes per cell, of which the first `corners` are its vertices. */
  readonly size: number;
  readonly corners: number;
  readonly nodes: Int32Array;
  readonly vertices: Int32Array;
  /** For each local node, the value there of each basis function of degree 1. */
  readonly weights: Float64Array;
}

/** What multilevel methods know of the unknowns, which are `node * components + component`. */
export interface Grid {
  readonly components: number;
  readonly degree: number;
  /** Of the mesh; 0 when there is none. */
  readonly dimension: number;
  readonly vertexCount: number;
  /** Empty when node i is vertex i. */
  readonly blocks: readonly GridBlock[];
  readonly vertexParents?: Int32Array;
  /** `components` per vertex, given when rigid motions have little energy. */
  readonly coordinates?: Float64Array;
  /** The same operator on the functions of degree 1, by vertex. It saves forming that from the matrix. */
  readonly linear?: Csr;
}

/** A method and a preconditioner, with their parameters. */
export interface Algorithm {
  readonly method: Method;
  readonly preconditioner: Preconditioner;
  readonly maxIterations: number;
  /** Unless 0, gives up as soon as the rate of convergence suggests that this many iterations will not do. */
  readonly patience: number;
  readonly restart: number;
  readonly ssorOmega: number;
  readonly ssorIterations: number;
  readonly iluLevel: number;
  /** Keeps multigrid from levels that are too coarse for the waves of a negative reaction term. */
  readonly indefinite: boolean;
}

/** The unknowns from `first` on, as `components` interleaved functions whose constants the matrix maps to zero. */
export interface NullSpace {
  readonly first: number;
  readonly components: number;
}

/** The last unknowns of a saddle point, and the matrices that stand in for their Schur complement. */
export interface Pressure {
  readonly schur: Csr;
  readonly laplacian?: Csr;
  readonly grid: Grid;
}

/** What stays the same from one solve to the next. */
export interface SolverSetup {
  readonly matrix: Csr;
  readonly fixed: Uint8Array;
  readonly symmetric: boolean;
  /** Of the velocity, in a saddle point. */
  readonly grid: Grid;
  readonly nullSpace: NullSpace;
  readonly pressure?: Pressure;
  readonly algorithm: Algorithm;
}

export interface Tolerances {
  /** Either bound on the residual suffices. */
  readonly tolerance: number;
  readonly relativeTolerance: number;
  /** A further bound, on sqrt(r . Mr); may be infinite. */
  readonly errorTolerance: number;
}

/** One solve. */
export interface SolveTask extends Tolerances {
  readonly rhs: Float64Array;
  /** The first guess, with the values of the fixed unknowns. It is changed only on convergence. */
  readonly x: Float64Array;
}

export type SolveStatus =
  | 'converged'
  | 'iterations'
  | 'stagnation'
  | 'breakdown'
  | 'indefinite'
  | 'singular'
  | 'not finite'
  | 'zero diagonal'
  | 'too large';

export interface SolveOutcome {
  readonly status: SolveStatus;
  /**
   * Here and below, the fixed unknowns have been moved to the right-hand side b, and D is the diagonal. This is |b|, or
   * the norm of their part in it if that is larger. In 3D that part shrinks with the cells, so it is multiplied by
   * about their number across the mesh: it is then the norm of the fixed values for a body of size and stiffness 1.
   */
  readonly rhsNorm: number;
  readonly errorEstimate: number;
  /** The root of the sum of |x_i b_i|: about the solution's energy norm. */
  readonly energy: number;
  /**
   * The share of x that rounding in the matrix may have changed, on the cautious side: epsilon x . Dx / energy^2. Where
   * a soft mode could hide from that, it is at least epsilon times the largest entry of M D 1, M being the
   * preconditioner.
   */
  readonly rounding: number;
  /**
   * |D^-1 r| / |D^-1 b| less its rounding errors: a relative residual in which soft materials count as stiff ones do.
   */
  readonly evenResidual: number;
  /** The residual at the start and after each iteration. */
  readonly history: Float64Array;
}

/**
 * A solver that the kernels hold for its owner. It builds its preconditioner or factorisation at most once, in the
 * first solve that needs it. It keeps the setup's arrays alive, but does not copy them. A solve throws if one has been
 * detached. If entries have changed, it may fail, but it judges convergence by the matrix as it then is. `fixed` must
 * not change.
 */
export interface SolverHandle {
  /** The largest entry of the diagonal over the least that is not 0, among the free unknowns. */
  readonly contrast: number;
  solve(task: SolveTask): SolveOutcome;
  /** Frees it now, where the garbage collector would do so some time later. It cannot solve after that. */
  release(): void;
}

export interface MatrixTimesVector {
  readonly matrix: Csr;
  readonly x: Float64Array;
  /** How often to form it, so that it can be timed apart from the checks of its arguments. */
  readonly passes?: number;
}

/** The solver's share of the kernels. */
export interface SolveKernels {
  prepareSolver(setup: SolverSetup): SolverHandle;
  multiply(product: MatrixTimesVector): Float64Array;
}
