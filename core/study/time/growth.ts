/** Stops a run that blows up, and tells the scheme's growth from the equation's own. */

import { ComputationError, ifComputable, withPlace } from '../../base/errors.js';
import { short } from '../../base/numbers.js';
import { assembleVector } from '../../fem/assembly/assemble.js';
import type { Field } from '../../fem/field.js';
import { dotProduct } from '../../fem/form.js';
import { norm } from '../../fem/norms.js';
import type { Structure } from '../../model/structure.js';
import type { Monitor } from '../monitor.js';
import type { TransientSettings } from '../settings.js';
import type { Advance, Stride, ThetaScheme } from './scheme.js';
import { excessGrowth, stableStep, unstableStep } from './stability.js';
import { largestDifference, plusMultiple, Spread } from './values.js';

/** With a `runaway` above this, no steps are short enough to go on with. */
const HOPELESS = 1e10;

/**
 * The rate at which the equation makes two solutions draw apart: -(F(u) - F(old), d) / (d, d) with d = u - old. It is
 * below 0 if they approach each other.
 */
function growthRate({ discretisation }: ThetaScheme, { u, last: { old, time } }: Advance): number {
  const { weakForm, structure } = discretisation;
  const change = plusMultiple(u, -1, old);
  const work = (part: 'operator' | 'residual', field: Field): number => {
    const terms = weakForm[part](0, u.space, { time, weight: 1, inertia: 0 }, discretisation.byName([field]));
    return dotProduct(assembleVector(terms, u.space), change.values);
  };
  return (
    (structure.linear ? -work('operator', change) : work('residual', old) - work('residual', u)) / norm(change) ** 2
  );
}

/** Runs a check that solves steps of its own. Where those fail, it has no answer. */
const orNaN = (check: () => number): number => ifComputable(check) ?? Number.NaN;

export class GrowthWatch {
  private readonly structure: Structure;
  private steps = 0;
  /** The rate of change when it last doubled. */
  private speed = 0;
  private largest: number;
  /** Of the last step, if it took the solution higher than ever by the equation's own growth. */
  private rising: { time: number; rate: number } | undefined;
  private warned = false;

  constructor(
    private readonly scheme: ThetaScheme,
    private readonly settings: TransientSettings,
    private readonly monitor: Monitor,
    initial: Field,
  ) {
    this.structure = scheme.discretisation.structure;
    this.largest = new Spread().add(initial).size;
  }

  private checkStability({ u, last }: Advance): void {
    const { scheme } = this;
    const excess = orNaN(() => excessGrowth(scheme, last, plusMultiple(u, -1, last.old)));
    if (excess ** this.steps > 2) {
      const stable = orNaN(() => stableStep(scheme, last));
      throw unstableStep(last, stable, this.settings.places.theta);
    }
  }

  /** The time since the start, in units of the time in which the solution now grows by a factor e. */
  get runaway(): number {
    return this.rising ? this.rising.rate * (this.rising.time - this.settings.control.start) : 0;
  }

  private ownBlowUp({ time, rate }: { time: number; rate: number }): string {
    return `the solution blows up near time ${short(time, 4)}: the equation itself has made it grow to ${short(this.largest)}, and now by a factor e within ${short(1 / rate, 2)}`;
  }

  /** `length` is that of the whole step, of which `step.last` may be a part. */
  private checkGrowth(step: Advance, length: number, size: number): void {
    const { control, places } = this.settings;
    const { time, timestep, theta } = step.last;
    const rate = growthRate(this.scheme, step);
    if (!(rate > 0)) return;
    if (size > this.largest) this.rising = { time, rate };
    if (this.runaway > HOPELESS) throw new ComputationError(this.ownBlowUp({ time, rate }));
    const [key, place = {}] = control.implicit
      ? ['adapt->max_timestep', places.maxTimestep]
      : ['adapt->timestep', places.timestep];
    const cause = `the equation itself makes it grow by a factor e within ${short(1 / rate, 2)}, which the time step ${short(length)} cannot follow`;
    // Past the pole of the scheme's amplification factor, growth turns into a change of sign or into decay.
    const isLost = rate * timestep * Math.max(theta, 0.5) >= 1;
    if (isLost && (this.structure.linear || size > 1.5 * this.largest)) {
      const message = `the solution blows up at time ${short(time)}: ${cause}. If that growth is meant, give a shorter "${key}"`;
      throw new ComputationError(withPlace(message, place));
    }
    if (this.warned || !(isLost || (rate * timestep > 0.5 && size > this.largest))) return;
    this.warned = true;
    this.monitor.warn(
      `from time ${short(time)} on the solution may be far off: ${cause}; give a shorter "${key}"`,
      place,
    );
  }

  /** Throws if a step has blown up. A step that is `controlled` is known to have changed the solution little. */
  check(step: Advance, length: number, controlled: boolean): void {
    const { u, last } = step;
    const { size } = new Spread().add(u);
    const change = largestDifference(u.values, last.old.values);
    const shows = change > 1e-7 * size;
    const speedsUp = shows && change / last.timestep > 2 * this.speed;
    if (speedsUp) this.speed = change / last.timestep;
    this.steps++;
    if (speedsUp && this.steps > 1 && last.theta < 0.5 && !controlled) this.checkStability(step);
    if (shows) this.rising = undefined;
    // An equation with no term that can feed the solution is looked at only when that speeds up.
    if (shows && (speedsUp || this.structure.mayGrow)) this.checkGrowth(step, length, size);
    this.largest = Math.max(this.largest, size);
  }

  /** The error to report for a step that failed: its own, unless a blow-up is behind it. */
  explain(error: ComputationError, stride: Stride): ComputationError {
    const { scheme, structure, rising, largest } = this;
    const stable = stride.theta < 0.5 && !rising ? orNaN(() => stableStep(scheme, stride)) : Number.NaN;
    if (stable < stride.timestep) return unstableStep(stride, stable, this.settings.places.theta);
    if (largest > 1e100 && structure.linear) {
      const cause = `the equation has made it grow to ${short(largest)}, which is too large for double precision`;
      return new ComputationError(`the solution blows up at time ${short(stride.from)}: ${cause}`);
    }
    if (rising && this.runaway > 1)
      return new ComputationError(`${this.ownBlowUp(rising)}. The next step failed: ${error.message}`);
    if (structure.linear) return error;
    const hint = 'A shorter "adapt->timestep" may help, unless the solution blows up there';
    return new ComputationError(
      `in the step from time ${short(stride.from)} to ${short(stride.time)}: ${error.message}. ${hint}`,
    );
  }
}
