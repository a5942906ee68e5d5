import type { Estimate } from '../estimate/estimate.js';
import { residualEstimate } from '../estimate/residual.js';
import { toFormula } from '../fem/expression.js';
import { formula } from '../formula/parse.js';
import type { Step, StepRecord } from '../study/types.js';
import { withBoundaryMisfit } from './boundary-misfit.js';
import type { Context } from './context.js';
import { goalEstimator, hasGoal } from './goal.js';
import { boundEstimator } from './guaranteed.js';
import { withoutNoise } from './noise.js';
import { weightsOf } from './options.js';
import { strongForm } from './weak-form.js';

export interface Verdict extends Estimate {
  /** More figures for the step's record. */
  readonly figures?: Partial<StepRecord>;
  /** What to add to the closing message, should this step be the last. */
  readonly remark?: string;
  readonly guaranteed?: true;
}

/** Estimates the error of a stationary solution. */
export type Estimator = (fields: Step['fields']) => Verdict;

/** The estimator that the parameter file asks for. */
export function estimatorOf(context: Context): Estimator {
  const { settings, warn } = context;
  const complete = withBoundaryMisfit(context);
  const residual: Estimator = ({ u, p }) => {
    const extra = p && formula`${settings.number('estimator C3')} * div(${toFormula(u)})^2`;
    const form = { ...strongForm(context, u, 0, p), extra };
    return complete(withoutNoise(context, u, residualEstimate(u, form, weightsOf(context), context.forest)), u);
  };
  const wantsBound = settings.choice('estimator') === 'guaranteed';
  if (!hasGoal(settings)) return wantsBound ? boundEstimator(context, residual) : residual;
  if (wantsBound) warn('with a goal, the estimate is of the error in that goal, and no upper bound');
  return goalEstimator(context);
}
