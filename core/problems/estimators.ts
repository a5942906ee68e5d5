import type { Estimate } from '../estimate/estimate.js';
import { residualEstimate } from '../estimate/residual.js';
import { toFormula } from '../fem/expression.js';
import { formula } from '../formula/parse.js';
import type { Context } from './context.js';
import { weightsOf } from './options.js';
import type { Step, StepRecord } from './types.js';
import { strongForm } from './weak-form.js';

/** Estimates the error of a stationary solution, perhaps with more figures for the step's record. */
export type Estimator = (fields: Step['fields']) => Estimate & { readonly figures?: Partial<StepRecord> };

/** The estimator that the parameter file asks for. */
export function estimatorOf(context: Context): Estimator {
  return ({ u, p }) => {
    const extra = p && formula`${context.settings.number('estimator C3')} * div(${toFormula(u)})^2`;
    return residualEstimate(u, { ...strongForm(context, u, 0, p), extra }, weightsOf(context), context.forest);
  };
}
