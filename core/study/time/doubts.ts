/** One warning for all the steps whose meshes do not show the data. */
import type { Estimate } from '../../estimate/estimate.js';
import { scalarIntegral } from '../../fem/cellwise.js';
import { geometryOrder } from '../../fem/integrate.js';
import { constant } from '../../formula/tree.js';
import type { Context } from '../../problem/context.js';
import { type Solution, warnOfDoubt } from '../../problem/record.js';
import { Spread } from './values.js';

/**
 * A load that moves is a narrow feature for a moment as it enters or leaves the domain. It counts if it brings more
 * than this share of the heat that the solution's range stands for.
 */
const NOTICEABLE = 0.02;

export class Doubts {
  private readonly spread = new Spread();
  private heat = 0;
  private worst: { heat: number; estimate?: Estimate } = { heat: 0 };

  constructor(private readonly context: Context) {}

  add({ fields: { u }, estimate, figures: { time, timestep = 0 } }: Solution): void {
    this.spread.add(u);
    if (estimate.doubt === undefined) return;
    const { hidden } = this.context.details.on(u.space.mesh, time);
    const heats = hidden.map(({ datum, mass }) =>
      datum.shownBy === 'points' && !datum.relative ? mass * timestep : Infinity,
    );
    // At the start, a doubt that is not the data's is the initial value's.
    const heat = heats.length === 0 && timestep === 0 ? Infinity : heats.reduce((a, b) => a + b, 0);
    this.heat += heat;
    if (heat > this.worst.heat) this.worst = { heat, estimate };
  }

  warn(): void {
    const { macro } = this.context;
    if (this.heat > NOTICEABLE * this.spread.range * scalarIntegral(macro, constant(1), geometryOrder(macro)))
      warnOfDoubt(this.context, this.worst.estimate);
  }
}
