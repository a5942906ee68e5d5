/** Sizes and sums of solutions. */
import { total } from '../../fem/cellwise.js';
import { compileCellIntegrals } from '../../fem/compile.js';
import { Field } from '../../fem/field.js';
import { geometryOrder } from '../../fem/integrate.js';
import { formula } from '../../formula/parse.js';

/** The norms that a run takes in every step, compiled once. */
export class L2Norms {
  private readonly squares = compileCellIntegrals(formula`ddot(a, a)`);
  private readonly gaps = compileCellIntegrals(formula`ddot(a - b, a - b)`);

  private orderFor({ space }: Field): number {
    return 2 * space.degree + 2 + geometryOrder(space.mesh);
  }

  of(a: Field): number {
    return Math.sqrt(total(this.squares(a.space.mesh, { a }, { order: this.orderFor(a) })));
  }

  between(a: Field, b: Field, order = this.orderFor(a)): number {
    return Math.sqrt(total(this.gaps(a.space.mesh, { a, b }, { order })));
  }
}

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
