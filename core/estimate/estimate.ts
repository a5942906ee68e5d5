import { total } from '../fem/cellwise.js';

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
}

export function summarise(indicators: Float64Array, coarsening?: Float64Array): Estimate {
  let largest = 0;
  for (let cell = 0; cell < indicators.length; cell++) if (indicators[cell] > largest) largest = indicators[cell];
  return { estimate: Math.sqrt(total(indicators)), maxIndicator: Math.sqrt(largest), indicators, coarsening };
}
