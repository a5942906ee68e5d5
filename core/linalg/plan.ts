import { InputError } from '../base/errors.js';
import { METHODS, PRECONDITIONERS, type Settings } from '../kernels/solve-task.js';
import type { LinearSystem, SolverOptions } from './types.js';

export const DEFAULT_TOLERANCE = 1e-8;
const MOST_ITERATIONS = 10_000;
const LARGEST_INTEGER = 2 ** 31 - 1;

function checkOptions(options: SolverOptions): void {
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

/** About how many multigrid iterations take as long as a factorisation. */
function factorisationCost({ rhs, symmetric, saddle, spaces }: LinearSystem): number {
  const cholesky = Math.max(80, spaces?.[0]?.mesh.dimension === 3 ? rhs.length / 20 : 0.4 * Math.sqrt(rhs.length));
  return symmetric && !saddle ? cholesky : 3 * cholesky;
}

/** The attempts to make at a system, in turn. What the options name is never replaced. */
export function plan(system: LinearSystem, options: SolverOptions): Settings[] {
  checkOptions(options);
  const { symmetric, saddle, spaces = [] } = system;
  const bounded = (count: number): number => Math.min(count, LARGEST_INTEGER);
  const base: Settings = {
    method: options.method ?? 'cg',
    preconditioner: options.preconditioner ?? 'multigrid',
    tolerance: options.tolerance ?? 0,
    relativeTolerance: options.relativeTolerance ?? (options.tolerance === undefined ? DEFAULT_TOLERANCE : 0),
    errorTolerance: options.errorTolerance ?? Infinity,
    mostContrast: Infinity,
    maxIterations: bounded(options.maxIterations ?? MOST_ITERATIONS),
    patience: 0,
    restart: bounded(options.restart ?? (saddle ? 60 : 30)),
    ssorOmega: options.ssorOmega ?? 1,
    ssorIterations: bounded(options.ssorIterations ?? 1),
    iluLevel: bounded(options.iluLevel ?? 0),
    indefinite: false,
  };
  const direct: Settings = { ...base, method: 'direct', preconditioner: 'none' };
  if (options.method !== undefined) return [options.method === 'direct' ? direct : base];

  const suitsMultigrid = saddle !== undefined || (spaces.length <= 1 && spaces.every((space) => space.continuous));
  if (!suitsMultigrid && options.preconditioner === undefined) return [direct];
  const gmres: Settings = { ...base, method: 'gmres' };
  const attempts = symmetric && !saddle ? [base, { ...gmres, indefinite: true }] : [gmres];
  if (base.preconditioner !== 'multigrid') return attempts;
  const patience = Math.ceil(factorisationCost(system));
  return [...attempts.map((attempt) => ({ ...attempt, patience })), direct];
}
