/** What every estimator returns. */
import { kernels } from '../kernels/kernels.js';

/** Why an estimate is not to be trusted on a mesh. */
export interface Caveat {
  /** A clause, such as "the source has detail near (0, 1) that is finer than the mesh". */
  readonly reason: string;
  /** Those whose refinement would help. */
  readonly cells: readonly number[];
}

/** What an estimator says about one discrete solution. */
export interface Estimate {
  /** eta, the square root of the sum of the indicators. */
  readonly estimate: number;
  /** The largest eta_S, not squared. */
  readonly maxIndicator: number;
  /** eta_S^2 for each cell. */
  readonly indicators: Float64Array;
  /** For each cell, the square of what coarsening it would add. */
  readonly coarsening?: Float64Array;
  /** While there is one, an adaptive loop refines its cells and does not count as converged. */
  readonly doubt?: Caveat;
}

export function summarise(indicators: Float64Array, coarsening?: Float64Array): Estimate {
  const { sum, largest } = kernels().summarise({ values: indicators });
  return { estimate: Math.sqrt(sum), maxIndicator: Math.sqrt(largest), indicators, coarsening };
}
