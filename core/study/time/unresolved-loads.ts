/** One warning for all the steps whose meshes do not show the data. */
import type { Estimate } from '../../estimate/estimate.js';
import { scalarIntegral } from '../../fem/cellwise.js';
import { geometryOrder } from '../../fem/integrate.js';
import { constant } from '../../formula/tree.js';
import type { Discretisation } from '../../model/discretisation.js';
import type { Monitor } from '../monitor.js';
import { type Solution, warnOfUnresolved } from '../record.js';
import { Spread } from './values.js';

/**
 * A load that moves is a narrow feature for a moment as it enters or leaves the domain. It counts if it brings more
 * than this share of the heat that the solution's range stands for.
 */
const NOTICEABLE = 0.02;

export class UnresolvedLoads {
  private readonly spread = new Spread();
  private heat = 0;
  private worst: { heat: number; estimate?: Estimate } = { heat: 0 };

  constructor(private readonly discretisation: Discretisation) {}

  add({ fields, estimate, figures: { time, timestep = 0 } }: Solution): void {
    const [u] = this.discretisation.inOrder(fields);
    this.spread.add(u);
    if (estimate.doubt === undefined) return;
    const { unresolved } = this.discretisation.survey.on(u.space.mesh, time);
    const heats = unresolved.map(({ datum, mass }) =>
      datum.shownBy === 'points' && !datum.relative ? mass * timestep : Infinity,
    );
    // At the start, a doubt that is not the data's is the initial value's.
    const heat = heats.length === 0 && timestep === 0 ? Infinity : heats.reduce((a, b) => a + b, 0);
    this.heat += heat;
    if (heat > this.worst.heat) this.worst = { heat, estimate };
  }

  warn(monitor: Monitor): void {
    const { mesh: macro } = this.discretisation.model.body;
    if (this.heat > NOTICEABLE * this.spread.range * scalarIntegral(macro, constant(1), geometryOrder(macro)))
      warnOfUnresolved(monitor, this.worst.estimate);
  }
}
