/** The adaptive loop as a program calls it. */

import { InputError } from '../base/errors.js';
import { checkOptionNames } from '../base/options.js';
import { type Estimate, summarise } from '../estimate/estimate.js';
import type { Field } from '../fem/field.js';
import { Forest } from '../mesh/forest/forest.js';
import type { Mesh } from '../mesh/mesh.js';
import { type Marker, type MarkingOptions, marker, STRATEGIES } from './marking.js';
import { type Outcome, StationaryLoop } from './stationary.js';

export interface AdaptiveStep<U> extends Estimate {
  readonly iteration: number;
  readonly mesh: Mesh;
  readonly dofs: number;
  readonly solution: U;
}

export interface AdaptOptions<U> {
  /** Solves on a mesh. `transfer` carries `previous`, the last mesh's solution, over. */
  solve(mesh: Mesh, previous: U | undefined): U;
  /** An estimator's result, or eta_S^2 for each cell as an array or a P0 field. */
  estimate(solution: U): Estimate | Float64Array | Field;
  /** A strategy with its parameters, or a function that marks. Doerfler's with theta = 0.5 by default. */
  readonly mark?: MarkingOptions | Marker;
  readonly tolerance: number;
  /** How often the mesh may be adapted: 30 by default, and without limit if 0. */
  readonly maxIterations?: number;
  /** Stop after the first step with at least this many DOFs. */
  readonly maxDofs?: number;
  /** Is called after each estimate. */
  onStep?(step: AdaptiveStep<U>): void;
}

const MARKING_OPTIONS =
  'strategy refineBisections coarseBisections coarsenAllowed theta msGamma msGammaC esTheta esThetaC gersThetaStar gersNu gersThetaC';

function asEstimate(given: Estimate | Float64Array | Field, mesh: Mesh): Estimate {
  const estimate = 'indicators' in given ? given : summarise(given instanceof Float64Array ? given : given.values);
  const { length } = estimate.indicators;
  if (length === mesh.cellCount) return estimate;
  throw new InputError(`the estimator gave ${length} indicators for a mesh of ${mesh.cellCount} cells`);
}

/** Solves, estimates, marks and refines until the estimate meets the tolerance. Returns the last step and why it is. */
export function adapt<U extends Field | readonly Field[]>(
  start: Mesh | Forest,
  options: AdaptOptions<U>,
): AdaptiveStep<U> & Outcome {
  const { mark = {}, tolerance, maxIterations = 30, maxDofs = Number.POSITIVE_INFINITY } = options;
  if (!(tolerance >= 0)) throw new InputError(`the tolerance must be 0 or more, found ${tolerance}`);
  checkOptionNames(options, 'solve estimate mark tolerance maxIterations maxDofs onStep');
  checkOptionNames(typeof mark === 'function' ? {} : mark, MARKING_OPTIONS);
  const strategy = typeof mark === 'function' ? undefined : mark.strategy;
  if (strategy !== undefined && !STRATEGIES.includes(strategy)) {
    throw new InputError(`unknown strategy "${strategy}"; expected one of ${STRATEGIES.join(', ')}`);
  }
  if (typeof mark !== 'function' && !((mark.gersNu ?? 1) >= 0.001))
    throw new InputError('gersNu must be at least 0.001');
  const forest = start instanceof Forest ? start : new Forest(start);
  let step: AdaptiveStep<U> | undefined;
  const solve = (): { dofs: number; estimate: Estimate } => {
    const { mesh } = forest;
    const solution = options.solve(mesh, step?.solution);
    const estimate = asEstimate(options.estimate(solution), mesh);
    const dofs = ([solution].flat() as Field[]).reduce((sum, field) => sum + field.space.size, 0);
    step = { ...estimate, iteration: (step?.iteration ?? -1) + 1, mesh, dofs, solution };
    options.onStep?.(step);
    return { dofs, estimate };
  };
  const marking = typeof mark === 'function' ? mark : marker(mark, forest.mesh.dimension);
  const loop = new StationaryLoop(forest, solve, strategy === 'none' ? undefined : marking, {
    tolerance,
    maxIterations,
    maxDofs,
  });
  while (loop.outcome === undefined) loop.next();
  return { ...(step as AdaptiveStep<U>), ...loop.outcome };
}
