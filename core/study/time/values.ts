/** Arithmetic on the nodal values of solutions. */
import { Field } from '../../fem/field.js';

/** a + factor b. */
export const plusMultiple = (a: Field, factor: number, b: Field): Field =>
  new Field(
    a.space,
    a.values.map((value, i) => value + factor * b.values[i]),
  );

export function largestDifference(a: Float64Array, b: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i] - b[i]));
  return largest;
}

/** The least and the largest value of each component, over all that it is shown. */
export class Spread {
  private readonly low: number[] = [];
  private readonly high: number[] = [];

  add({ values, space: { components } }: Field): this {
    for (let c = 0; c < components; c++) {
      let low = this.low[c] ?? Infinity;
      let high = this.high[c] ?? -Infinity;
      for (let i = c; i < values.length; i += components) {
        if (values[i] < low) low = values[i];
        if (values[i] > high) high = values[i];
      }
      [this.low[c], this.high[c]] = [low, high];
    }
    return this;
  }

  get size(): number {
    return Math.max(0, ...this.high, ...this.low.map((low) => -low));
  }

  /** Never so small beside the size that the solver's errors would show in it. */
  get range(): number {
    return Math.max(1e-5 * this.size, ...this.high.map((high, c) => high - this.low[c]));
  }
}
