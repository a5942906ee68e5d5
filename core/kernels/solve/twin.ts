// The twin of native/src/solve. Its multigrid is the textbook's: double precision, rows in their given order, no
// nested start and no rotations in the aggregates. So there, and only there, its iteration counts differ.
import type { Product, SolveOutcome, SolveTask, Status } from '../solve-task.js';
import {
  applyMatrix,
  combine,
  dot,
  eliminate,
  Failure,
  type LinearMap,
  norm,
  removeConstants,
  type Vector,
} from './algebra.js';
import { KRYLOV } from './krylov.js';
import { measure } from './measures.js';
import { preconditioner } from './preconditioners.js';

export function multiply({ matrix, x, passes = 1 }: Product): Vector {
  for (let pass = 1; pass < passes; pass++) applyMatrix(matrix, x);
  return applyMatrix(matrix, x);
}

type Progress = {
  readonly rhsNorm: number;
  readonly history: number[];
  errorEstimate: number;
  residual: Vector;
  inverse?: LinearMap;
};

/** Runs the method until the true residual meets the tolerance or is as small as rounding allows. */
function iterate(task: SolveTask, largestDatum: number, x: Vector, progress: Progress): Status {
  const { rhs, fixed, symmetric, kernel, settings } = task;
  const { history, rhsNorm } = progress;
  const free = (v: Vector): Vector => v.map((value, i) => (fixed[i] ? 0 : value));
  const project = (r: Vector): Vector => (symmetric ? removeConstants(kernel, r.slice()) : r);
  const findResidual = (): Vector => {
    progress.residual = project(free(combine(1, rhs, -1, applyMatrix(task.matrix, x))));
    return progress.residual;
  };
  let r = findResidual();
  history.push(norm(r));
  if (!Number.isFinite(history[0] + rhsNorm)) return 'not finite';
  if (history[0] === 0) return 'converged';

  const matrix = eliminate(task.matrix, fixed);
  const sizes = { ...task.matrix, values: task.matrix.values.map(Math.abs) };
  const inverse = preconditioner(task, matrix);
  const precondition = (v: Vector): Vector => removeConstants(kernel, inverse(project(v)));
  progress.inverse = precondition;
  const wanted = Math.max(settings.tolerance, settings.relativeTolerance * rhsNorm);
  const direct = settings.method === 'direct';
  // Rounding errors that rival the data mean that x has grown without bound.
  const mostNoise = (task.grid.dimension === 1 ? 0.1 : 1e-3) * Math.max(rhsNorm, largestDatum, history[0]);
  const tooSlow = (): boolean => {
    const share = settings.patience && (history.length - 1) / settings.patience;
    return share >= 0.2 && history[history.length - 1] > history[0] * Math.max(wanted / history[0], 1e-12) ** share;
  };
  for (let setbacks = 0; ; ) {
    const residual = norm(r);
    const noise = Number.EPSILON * norm(free(combine(1, rhs.map(Math.abs), 1, applyMatrix(sizes, x.map(Math.abs)))));
    const rounded = residual <= (setbacks > 0 ? 100 : 1) * noise;
    progress.errorEstimate = Math.sqrt(Math.abs(dot(r, precondition(r))));
    if (residual > wanted && rounded && residual > mostNoise) return 'singular';
    if (rounded || (residual <= wanted && progress.errorEstimate <= settings.errorTolerance)) return 'converged';
    if (history.length > settings.maxIterations) return 'iterations';
    if (setbacks >= 3 || tooSlow()) return direct ? 'singular' : 'stagnation';

    const forEnergy = (0.7 * settings.errorTolerance * residual) / progress.errorEstimate;
    const target = Math.max(Math.min(wanted, forEnergy), 0.5 * noise, 1e-10 * residual);
    const done = (latest: number): boolean =>
      history.push(latest) > settings.maxIterations || !(latest > target) || tooSlow() || latest > 1e12 * history[0];
    const stepsBefore = history.length;
    const apply = (v: Vector): Vector => applyMatrix(matrix, v);
    KRYLOV[settings.method]({ apply, precondition, symmetric, restart: settings.restart, target, done }, x, r);
    if (history.length === stepsBefore) return 'breakdown';
    const claimed = (history.pop() as number) <= target;
    r = findResidual();
    history.push(norm(r));
    if (!Number.isFinite(norm(r))) return direct ? 'singular' : 'breakdown';
    setbacks = norm(r) > (claimed ? 0.5 : 0.9999) * residual ? setbacks + 1 : 0;
  }
}

export function solve(task: SolveTask): SolveOutcome {
  const { fixed, settings } = task;
  const { scale, unloaded, rhsNorm, largestDatum, contrast, judge } = measure(task);
  const x = task.x.map((value, i) => (fixed[i] || !unloaded ? scale : 0) * value);
  const scaled = {
    ...task,
    rhs: task.rhs.map((value) => scale * value),
    settings: { ...settings, tolerance: scale * settings.tolerance, errorTolerance: scale * settings.errorTolerance },
  };
  const progress: Progress = { rhsNorm, history: [], errorEstimate: 0, residual: x };
  let status: Status;
  try {
    status = contrast > settings.mostContrast ? 'contrast' : iterate(scaled, largestDatum, x, progress);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    status = error.status;
  }
  const converged = status === 'converged';
  if (converged) task.x.set(x.map((value, i) => (fixed[i] ? task.x[i] : value / scale)));
  return {
    status,
    rhsNorm: rhsNorm / scale,
    errorEstimate: progress.errorEstimate / scale,
    history: Float64Array.from(progress.history, (residual) => residual / scale),
    ...(converged ? judge(x, progress.residual, progress.inverse) : { energy: 0, rounding: 0, evenResidual: 0 }),
  };
}
