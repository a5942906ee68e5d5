/** Which methods to try on a system, and in what order. */
import { InputError } from '../base/errors.js';
import { type Algorithm, METHODS, PRECONDITIONERS, type Tolerances } from '../kernels/solve-task.js';
import type { Accuracy, Operator, SolverOptions } from './types.js';

export const DEFAULT_TOLERANCE = 1e-8;
const MOST_ITERATIONS = 10_000;
const LARGEST_INTEGER = 2 ** 31 - 1;

export function checkOptions(options: SolverOptions): void {
  const check = <Key extends keyof SolverOptions>(
    key: Key,
    expected: string,
    accepts: (value: NonNullable<SolverOptions[Key]>) => boolean,
  ): void => {
    const value = options[key];
    if (value === undefined || accepts(value)) return;
    throw new InputError(`the solver's ${key} must be ${expected}, found ${value}`);
  };
  check('method', `one of ${METHODS.join(', ')}`, (name) => METHODS.includes(name));
  check('preconditioner', `one of ${PRECONDITIONERS.join(', ')}`, (name) => PRECONDITIONERS.includes(name));
  for (const key of ['tolerance', 'relativeTolerance', 'errorTolerance'] as const) {
    check(key, 'a number that is not negative', (value) => typeof value === 'number' && value >= 0);
  }
  for (const key of ['maxIterations', 'iluLevel'] as const) {
    check(key, 'an integer that is not negative', (value) => Number.isInteger(value) && value >= 0);
  }
  for (const key of ['restart', 'ssorIterations'] as const) {
    check(key, 'a positive integer', (value) => Number.isInteger(value) && value > 0);
  }
  check('ssorOmega', 'between 0 and 2', (omega) => typeof omega === 'number' && omega > 0 && omega < 2);
}

/** Fills in the defaults. An absolute tolerance alone switches the relative one off. */
export function tolerancesOf({ tolerance, relativeTolerance, errorTolerance }: Accuracy): Tolerances {
  return {
    tolerance: tolerance ?? 0,
    relativeTolerance: relativeTolerance ?? (tolerance === undefined ? DEFAULT_TOLERANCE : 0),
    errorTolerance: errorTolerance ?? Infinity,
  };
}

/**
 * About how many multigrid iterations take as long as a factorisation. With n unknowns an iteration costs O(n), and a
 * well ordered factorisation O(n^1.5) in 2D and O(n^2) in 3D (George, Nested dissection of a regular finite element
 * mesh, 1973, for 2D).
 */
function factorisationCost({ matrix, symmetric, saddle, spaces }: Operator): number {
  const cholesky = Math.max(
    80,
    spaces?.[0]?.mesh.dimension === 3 ? matrix.rowCount / 20 : 0.4 * Math.sqrt(matrix.rowCount),
  );
  return symmetric && !saddle ? cholesky : 3 * cholesky;
}

/** The algorithms to try on an operator, in turn. What the options name is never replaced. */
export function plan(operator: Operator, options: SolverOptions): Algorithm[] {
  const { symmetric, saddle, spaces = [] } = operator;
  const bounded = (count: number): number => Math.min(count, LARGEST_INTEGER);
  const base: Algorithm = {
    method: options.method ?? 'cg',
    preconditioner: options.preconditioner ?? 'multigrid',
    maxIterations: bounded(options.maxIterations ?? MOST_ITERATIONS),
    patience: 0,
    restart: bounded(options.restart ?? (saddle ? 60 : 30)),
    ssorOmega: options.ssorOmega ?? 1,
    ssorIterations: bounded(options.ssorIterations ?? 1),
    iluLevel: bounded(options.iluLevel ?? 0),
    indefinite: false,
  };
  const direct: Algorithm = { ...base, method: 'direct', preconditioner: 'none' };
  if (options.method !== undefined) return [options.method === 'direct' ? direct : base];

  const suitsMultigrid = saddle !== undefined || (spaces.length <= 1 && spaces.every((space) => space.continuous));
  if (!suitsMultigrid && options.preconditioner === undefined) return [direct];
  const gmres: Algorithm = { ...base, method: 'gmres' };
  const attempts = symmetric && !saddle ? [base, { ...gmres, indefinite: true }] : [gmres];
  if (base.preconditioner !== 'multigrid') return attempts;
  const patience = Math.ceil(factorisationCost(operator));
  return [...attempts.map((attempt) => ({ ...attempt, patience })), direct];
}
