/** Stops a run that blows up, and tells the scheme's growth from the equation's own. */
import { ComputationError, withPlace } from '../../base/errors.js';
import { short } from '../../base/numbers.js';
import { assembleVector } from '../../fem/assembly/assemble.js';
import { toFormula } from '../../fem/expression.js';
import type { Field } from '../../fem/field.js';
import { dotProduct } from '../../fem/form.js';
import { norm } from '../../fem/norms.js';
import { constantOf } from '../../formula/evaluate.js';
import { formula } from '../../formula/parse.js';
import type { Context } from '../context.js';
import { bind } from '../equation.js';
import { mapIntegrands, weakForm } from '../weak-form.js';
import type { Advance, Stride } from './scheme.js';
import { excessGrowth, stableStep, unstableStep } from './stability.js';
import { combine, largestDifference, Spread } from './values.js';

/** The rate at which the equation makes two solutions draw apart; below 0 if they approach each other. */
function growthRate(context: Context, { u, last: { old, time } }: Advance): number {
  const form = weakForm(context, u.space, time);
  const change = combine(u, -1, old);
  const work = (field: Field): number => {
    const value = toFormula(field);
    const load = context.equation.nonlinear ? mapIntegrands(form.load, (term) => formula`-${term}`) : [];
    const terms = mapIntegrands([...form.operator(value), ...load], (term) => bind(term, value));
    return dotProduct(assembleVector(terms, u.space), change.values);
  };
  return (context.equation.nonlinear ? work(old) - work(u) : -work(change)) / norm(change) ** 2;
}

/** Runs a check that solves steps of its own. Where those fail, it has no answer. */
function orNaN(check: () => number): number {
  try {
    return check();
  } catch (error) {
    if (error instanceof ComputationError) return Number.NaN;
    throw error;
  }
}

export class GrowthWatch {
  /** Whether the equation has a term that can feed the solution. Others are looked at only when they speed up. */
  private readonly mayGrow: boolean;
  private steps = 0;
  /** The rate of change when it last doubled. */
  private speed = 0;
  private largest: number;
  /** Of the last step, if it took the solution higher than ever by the equation's own growth. */
  private rising: { time: number; rate: number; timestep: number } | undefined;
  private warned = false;

  constructor(
    private readonly context: Context,
    private readonly start: number,
    initial: Field,
  ) {
    const { settings, equation } = context;
    const feeds = settings.pieces('reaction').some((piece) => !constantOf(piece.formula)?.every((c) => c >= 0));
    this.mayGrow = equation.nonlinear || feeds || settings.flag('allow negative robin');
    this.largest = new Spread().add(initial).size;
  }

  private checkStability({ u, last }: Advance): void {
    const { context } = this;
    const excess = orNaN(() => excessGrowth(context, last, combine(u, -1, last.old)));
    if (excess ** this.steps > 2) {
      const stable = orNaN(() => stableStep(context, last));
      throw unstableStep(context, last, stable);
    }
  }

  private checkGrowth(step: Advance, size: number): void {
    const { settings, equation, warn } = this.context;
    const { time, timestep, theta } = step.last;
    const rate = growthRate(this.context, step);
    if (rate <= 0) return;
    if (size > this.largest) this.rising = { time, rate, timestep };
    const place = settings.place('adapt->timestep') ?? {};
    const cause = `the equation makes the solution grow by a factor e within ${short(1 / rate, 2)}, and the time step is ${short(timestep)}`;
    // Past the pole of the scheme's amplification factor, growth turns into a change of sign or into decay.
    const isLost = rate * timestep * Math.max(theta, 0.5) >= 1;
    if (isLost && (!equation.nonlinear || size > 1.5 * this.largest)) {
      const cure = equation.nonlinear ? 'if a shorter step ends at the same time, so does the solution' : 'shorten it';
      throw new ComputationError(withPlace(`the solution blows up at time ${short(time)}: ${cause}; ${cure}`, place));
    }
    if (this.warned || !(isLost || (rate * timestep > 0.5 && size > this.largest))) return;
    this.warned = true;
    warn(withPlace(`at time ${short(time)} ${cause}, which is too long to follow that`, place));
  }

  /** Throws if a step has blown up. A step that is `controlled` is known to have changed the solution little. */
  check(step: Advance, controlled: boolean): void {
    const { u, last } = step;
    const { size } = new Spread().add(u);
    const change = largestDifference(u.values, last.old.values);
    const shows = change > 1e-7 * size;
    const speedsUp = shows && change / last.timestep > 2 * this.speed;
    if (speedsUp) this.speed = change / last.timestep;
    this.steps++;
    if (speedsUp && this.steps > 1 && last.theta < 0.5 && !controlled) this.checkStability(step);
    if (shows) this.rising = undefined;
    if (shows && (speedsUp || this.mayGrow)) this.checkGrowth(step, size);
    this.largest = Math.max(this.largest, size);
  }

  /** The error to report for a step that failed: its own, unless a blow-up is behind it. */
  explain(error: ComputationError, stride: Stride): ComputationError {
    const { context, rising, largest } = this;
    const stable = stride.theta < 0.5 && !rising ? orNaN(() => stableStep(context, stride)) : Number.NaN;
    if (stable < stride.timestep) return unstableStep(context, stride, stable);
    if (largest > 1e100 && !context.equation.nonlinear) {
      const cause = `the equation has made it grow to ${short(largest)}, which is too large for double precision`;
      return new ComputationError(`the solution blows up at time ${short(stride.from)}: ${cause}`);
    }
    if (rising && rising.rate * (rising.time - this.start) > 1) {
      const cause = `the equation has made it grow to ${short(largest)}, by now by a factor e within ${short(1 / rising.rate, 2)}`;
      return new ComputationError(
        `the solution blows up near time ${short(rising.time, 4)}: ${cause}. The next step failed: ${error.message}`,
      );
    }
    if (!context.equation.nonlinear) return error;
    const hint = 'A shorter "adapt->timestep" may help, unless the solution blows up there';
    return new ComputationError(
      `in the step from time ${short(stride.from)} to ${short(stride.time)}: ${error.message}. ${hint}`,
    );
  }
}
