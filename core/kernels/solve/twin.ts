/**
 * The twin of native/src/solve/solver.cpp, which explains the rule for stopping: |b - Ax| must meet the tolerance, or
 * be as small as its own rounding errors, eps | |A||x| + |b| |.
 *
 * The twin's multigrid is the textbook's: double precision, rows in their given order, no nested start and no rotations
 * in the aggregates. So there, and only there, its iteration counts differ from the addon's.
 */
import type { Csr } from '../csr.js';
import type {
  MatrixTimesVector,
  SolveOutcome,
  SolverHandle,
  SolverSetup,
  SolveStatus,
  SolveTask,
} from '../solve-task.js';
import {
  applyMatrix,
  combine,
  diagonalOf,
  dot,
  eliminate,
  Failure,
  type LinearMap,
  largestSize,
  norm,
  removeConstants,
  type Vector,
} from './algebra.js';
import { KRYLOV } from './krylov.js';
import { measure } from './measures.js';
import { preconditioner } from './preconditioners.js';

export function multiply({ matrix, x, passes = 1 }: MatrixTimesVector): Vector {
  for (let pass = 1; pass < passes; pass++) applyMatrix(matrix, x);
  return applyMatrix(matrix, x);
}

/** What a solver knows of its matrix from one solve to the next. */
interface Prepared {
  readonly setup: SolverSetup;
  /** |a_ii|, with 0 for fixed unknowns. */
  readonly diagonal: Vector;
  readonly contrast: number;
  /** |a_ij|, which bounds the rounding errors of a product. */
  readonly sizes: Csr;
  /** The matrix without its fixed unknowns, and its approximate inverse. */
  maps?: { readonly apply: LinearMap; readonly precondition: LinearMap };
  sensitivity?: number;
}

/** How far a solve has come, which is reported even if it fails. */
interface SolveState {
  readonly rhsNorm: number;
  readonly history: number[];
  errorEstimate: number;
  residual: Vector;
}

/** A symmetric matrix cannot reach the constants of its null space, so they are taken out of a residual. */
const reachablePart = ({ symmetric, nullSpace }: SolverSetup, r: Vector): Vector =>
  symmetric ? removeConstants(nullSpace, r.slice()) : r;

function buildMaps(setup: SolverSetup): NonNullable<Prepared['maps']> {
  const matrix = eliminate(setup.matrix, setup.fixed);
  const inverse = preconditioner(setup, matrix);
  return {
    apply: (v) => applyMatrix(matrix, v),
    precondition: (v) => removeConstants(setup.nullSpace, inverse(reachablePart(setup, v))),
  };
}

/** Runs the method until the true residual meets the tolerance or is as small as rounding allows. */
function iterate(prepared: Prepared, task: SolveTask, largestDatum: number, x: Vector, state: SolveState): SolveStatus {
  const { setup, sizes } = prepared;
  const { fixed, symmetric, algorithm } = setup;
  const { rhs } = task;
  const { history, rhsNorm } = state;
  const free = (v: Vector): Vector => v.map((value, i) => (fixed[i] ? 0 : value));
  const findResidual = (): Vector => {
    state.residual = reachablePart(setup, free(combine(1, rhs, -1, applyMatrix(setup.matrix, x))));
    return state.residual;
  };
  let r = findResidual();
  history.push(norm(r));
  if (!Number.isFinite(history[0] + rhsNorm)) return 'not finite';
  if (history[0] === 0) return 'converged';

  prepared.maps ??= buildMaps(setup);
  const { apply, precondition } = prepared.maps;
  const wanted = Math.max(task.tolerance, task.relativeTolerance * rhsNorm);
  const direct = algorithm.method === 'direct';
  // Rounding errors that rival the data mean that x has grown without bound.
  const mostNoise = (setup.grid.dimension === 1 ? 0.1 : 1e-3) * Math.max(rhsNorm, largestDatum, history[0]);
  const tooSlow = (): boolean => {
    const share = algorithm.patience && (history.length - 1) / algorithm.patience;
    return share >= 0.2 && history[history.length - 1] > history[0] * Math.max(wanted / history[0], 1e-12) ** share;
  };
  // Each round judges the true residual and runs the method again. A setback is a run that gained far less than it
  // claimed, or nothing.
  for (let setbacks = 0; ; ) {
    const residual = norm(r);
    const noise = Number.EPSILON * norm(free(combine(1, rhs.map(Math.abs), 1, applyMatrix(sizes, x.map(Math.abs)))));
    const rounded = residual <= (setbacks > 0 ? 100 : 1) * noise;
    state.errorEstimate = Math.sqrt(Math.abs(dot(r, precondition(r))));
    if (residual > wanted && rounded && residual > mostNoise) return 'singular';
    if (rounded || (residual <= wanted && state.errorEstimate <= task.errorTolerance)) return 'converged';
    if (history.length > algorithm.maxIterations) return 'iterations';
    if (setbacks >= 3 || tooSlow()) return direct ? 'singular' : 'stagnation';

    const forEnergy = (0.7 * task.errorTolerance * residual) / state.errorEstimate;
    const target = Math.max(Math.min(wanted, forEnergy), 0.5 * noise, 1e-10 * residual);
    const done = (latest: number): boolean =>
      history.push(latest) > algorithm.maxIterations || !(latest > target) || tooSlow() || latest > 1e12 * history[0];
    const stepsBefore = history.length;
    KRYLOV[algorithm.method]({ apply, precondition, symmetric, restart: algorithm.restart, target, done }, x, r);
    if (history.length === stepsBefore) return 'breakdown';
    const claimed = (history.pop() as number) <= target;
    r = findResidual();
    history.push(norm(r));
    if (!Number.isFinite(norm(r))) return direct ? 'singular' : 'breakdown';
    setbacks = norm(r) > (claimed ? 0.5 : 0.9999) * residual ? setbacks + 1 : 0;
  }
}

/** How far rounding in the diagonal would move a solution that is 1 everywhere; 0 where no soft mode can hide. */
function sensitivityOf(prepared: Prepared): number {
  const { setup, diagonal, contrast, maps } = prepared;
  const direct = setup.algorithm.method === 'direct';
  const mayHideModes =
    (direct || setup.algorithm.preconditioner !== 'none') &&
    setup.nullSpace.components <= 1 &&
    (setup.grid.components > 1 || direct || contrast > 1e5);
  if (!maps || !mayHideModes) return 0;
  prepared.sensitivity ??= Number.EPSILON * largestSize(maps.precondition(diagonal).filter((_, i) => diagonal[i] > 0));
  return prepared.sensitivity;
}

function solve(prepared: Prepared, task: SolveTask): SolveOutcome {
  const { setup, diagonal, sizes } = prepared;
  const { fixed } = setup;
  const { scale, unloaded, rhsNorm, largestDatum, judge } = measure(setup, task, diagonal, sizes);
  const x = task.x.map((value, i) => (fixed[i] || !unloaded ? scale : 0) * value);
  const rhs = task.rhs.map((value) => scale * value);
  const scaled = { ...task, rhs, tolerance: scale * task.tolerance, errorTolerance: scale * task.errorTolerance };
  const state: SolveState = { rhsNorm, history: [], errorEstimate: 0, residual: x };
  let status: SolveStatus;
  try {
    status = iterate(prepared, scaled, largestDatum, x, state);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    status = error.status;
  }
  const history = Float64Array.from(state.history, (residual) => residual / scale);
  const outcome = { status, rhsNorm: rhsNorm / scale, errorEstimate: state.errorEstimate / scale, history };
  if (status !== 'converged') return { ...outcome, energy: 0, rounding: 0, evenResidual: 0 };
  task.x.set(x.map((value, i) => (fixed[i] ? task.x[i] : value / scale)));
  return { ...outcome, ...judge(x, state.residual, state.history[0] > 0 ? sensitivityOf(prepared) : 0) };
}

/** A detached array is empty, and loops over the rows would take that for a matrix of zeros or of NaN. */
function checkLengths({ matrix: { rowCount, rowStarts, columns, values } }: SolverSetup): void {
  if (rowStarts[rowCount] <= Math.min(columns.length, values.length)) return;
  throw new TypeError('the matrix has fewer entries than rowStarts says');
}

function analyse(setup: SolverSetup): Prepared {
  const { matrix, fixed } = setup;
  const diagonal = diagonalOf(matrix).map((value, i) => (fixed[i] ? 0 : Math.abs(value)));
  const stiffest = largestSize(diagonal);
  const contrast = Math.max(1, largestSize(diagonal.map((value) => (value > 0 ? stiffest / value : 0))));
  return { setup, diagonal, contrast, sizes: { ...matrix, values: matrix.values.map(Math.abs) } };
}

export function prepareSolver(setup: SolverSetup): SolverHandle {
  let prepared: Prepared | undefined = analyse(setup);
  return {
    contrast: prepared.contrast,
    solve(task) {
      if (prepared === undefined) throw new TypeError('the solver has been released');
      checkLengths(prepared.setup);
      return solve(prepared, task);
    },
    release() {
      prepared = undefined;
    },
  };
}
