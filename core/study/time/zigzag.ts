/** Measures ringing: a solution that swings to and fro from each step to the next. */
import type { Field } from '../../fem/field.js';
import type { Space } from '../../fem/space.js';
import { transfer } from '../../fem/transfer.js';
import { Spread } from './values.js';

/** Three changes of direction in a row take five values. A smooth solution has one at a time, and a kink makes two. */
export const STATES = 5;

/** The solution at the last few times. */
export class Zigzag {
  private fields: Field[];
  private timesteps: number[] = [];

  constructor(first: Field) {
    this.fields = [first];
  }

  livesOn(space: Space): boolean {
    return this.fields[0].space === space;
  }

  /** The largest value in the last steps. */
  get size(): number {
    return this.fields.reduce((spread, field) => spread.add(field), new Spread()).size;
  }

  /** Adds a step, and returns the height of the largest swing that the last steps show at any node. */
  add(u: Field, timestep: number): number {
    const carried = this.fields.slice(1 - STATES).map((old) => (old.space === u.space ? old : transfer(old, u.space)));
    this.fields = [...carried, u];
    this.timesteps = [...this.timesteps.slice(2 - STATES), timestep];
    if (this.fields.length < STATES) return 0;
    const [a, b, c, d, e] = this.fields.map(({ values }) => values);
    const shortest = Math.min(...this.timesteps);
    const [p, q, r, s] = this.timesteps.map((length) => shortest / length);
    let largest = 0;
    for (let i = 0; i < a.length; i++) {
      const first = q * (c[i] - b[i]) - p * (b[i] - a[i]);
      const second = r * (d[i] - c[i]) - q * (c[i] - b[i]);
      const third = s * (e[i] - d[i]) - r * (d[i] - c[i]);
      const swing = second > 0 ? Math.min(-first, second, -third) : Math.min(first, -second, third);
      if (swing > largest) largest = swing;
    }
    return largest / 2;
  }
}
