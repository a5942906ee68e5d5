/** The estimator of a stationary run. */
import type { Forest } from '../../mesh/forest/forest.js';
import type { Discretisation } from '../../model/discretisation.js';
import { ResidualEstimator } from '../../model/residual-estimator.js';
import type { Monitor } from '../monitor.js';
import type { StationarySettings } from '../settings.js';
import { withBoundaryMisfit } from './boundary-misfit.js';
import { goalEstimator } from './goal.js';
import { boundEstimator } from './guaranteed.js';
import { withoutNoise } from './noise.js';
import type { Estimator } from './verdict.js';

export function estimatorOf(
  discretisation: Discretisation,
  forest: Forest,
  settings: StationarySettings,
  monitor: Monitor,
): Estimator {
  const { goal } = discretisation.model;
  const { constants, linear } = settings;
  const wantsBound = settings.estimator === 'guaranteed';
  if (goal) {
    if (wantsBound) monitor.warn('with a goal, the estimate is of the error in that goal, and no upper bound');
    return goalEstimator(discretisation, goal, linear, monitor);
  }
  const plain = new ResidualEstimator(discretisation, forest, constants, false);
  const cleaned = withoutNoise(discretisation, constants.norm, (fields) => plain.estimate(fields));
  const residual = withBoundaryMisfit(discretisation, constants, cleaned);
  return wantsBound ? boundEstimator(discretisation, constants.norm, monitor, residual) : residual;
}
