/** What all estimators of a stationary Study have in common. */
import type { Estimate } from '../../estimate/estimate.js';
import type { Fields } from '../../model/names.js';
import type { StepRecord } from '../types.js';

/** An estimate, with what its estimator has to add to a step. */
export interface Verdict extends Estimate {
  /** More figures for the step's record. */
  readonly figures?: Partial<StepRecord>;
  /** What to add to the closing message, should this step be the last. */
  readonly remark?: string;
  readonly guaranteed?: true;
}

/** Estimates the error of a stationary solution. It may remember the earlier steps of its run. */
export type Estimator = (fields: Fields) => Verdict;
