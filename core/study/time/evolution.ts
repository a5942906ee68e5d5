/** A heat problem as the transient loop sees it. */
import type { Span } from '../../adapt/schedule.js';
import type { Evolution, SolvedInTime, TimeControl } from '../../adapt/transient.js';
import { type ComputationError, withPlace } from '../../base/errors.js';
import { short } from '../../base/numbers.js';
import type { Estimate } from '../../estimate/estimate.js';
import { residualEstimate } from '../../estimate/residual.js';
import { scalarIntegral } from '../../fem/cellwise.js';
import type { Field } from '../../fem/field.js';
import { geometryOrder } from '../../fem/integrate.js';
import { norm } from '../../fem/norms.js';
import { transfer } from '../../fem/transfer.js';
import { constant } from '../../formula/tree.js';
import type { Context } from '../../problem/context.js';
import { blamingData, requireFinite } from '../../problem/diagnose.js';
import { weightsOf } from '../../problem/options.js';
import type { Solution } from '../../problem/record.js';
import { unknownSpace } from '../../problem/stationary.js';
import { changesByMoreThan } from './forecast.js';
import { GrowthWatch } from './growth.js';
import { type Advance, type Stride, strideResidual } from './scheme.js';
import { Stepper } from './stepper.js';
import type { Timeline } from './timeline.js';

export type TimeStep = Solution & SolvedInTime & { readonly advance: Advance };

/** Where a step's own error is controlled, it need not be below this share of the solution's largest norm. */
const LOCAL_ERROR = 1e-5;
/** In a runaway an error only shifts the solution a little in time, and may be up to this many times larger. */
const RUNAWAY = 100;

export class HeatEvolution implements Evolution<TimeStep> {
  readonly stepper: Stepper;
  readonly failsOnLongSteps: boolean;
  private readonly growth: GrowthWatch;
  private old: Field;
  private solverIterations = 0;
  /** The solution's largest norm, once steps are judged by their own error. */
  private largestNorm: number | undefined;

  constructor(
    private readonly context: Context,
    private readonly control: TimeControl,
    private readonly timeline: Timeline,
    { fields: { u }, estimate }: Solution,
  ) {
    const { mesh } = u.space;
    const volume = scalarIntegral(mesh, constant(1), geometryOrder(mesh));
    this.old = u;
    this.failsOnLongSteps = context.equation.nonlinear;
    this.stepper = new Stepper(context, timeline, control.start, u, estimate.estimate / Math.sqrt(volume));
    this.growth = new GrowthWatch(context, control, u);
  }

  private estimate(uh: Field, stride: Stride, weighted = false): Estimate {
    const { context } = this;
    return blamingData(context, uh, stride.time, () => {
      const residual = strideResidual(context, uh, stride, weighted);
      const result = context.watch.time('estimate', () =>
        residualEstimate(uh, residual, weightsOf(context), context.forest, stride.old),
      );
      requireFinite(result.estimate, 'the error estimate');
      return result;
    });
  }

  estimateInitial(timestep: number): { dofs: number; estimate: Estimate } {
    const { old, timeline, control } = this;
    const time = timeline.beside(control.start, 'after');
    return { dofs: old.space.size, estimate: this.estimate(old, { old, from: time, time, timestep, theta: 1 }) };
  }

  private distance(a: Field, b: Field): number {
    const { watch, order } = this.context;
    return watch.time('estimate', () => norm(a, 'L2', { minus: b, order }));
  }

  private take(span: Span, finer = 1): Advance {
    const advance = this.stepper.take(this.old, span, finer);
    this.solverIterations += advance.solverIterations;
    return advance;
  }

  solve(span: Span): TimeStep {
    const { context, control, largestNorm } = this;
    const whole = this.take(span);
    const advance = largestNorm === undefined ? whole : this.take(span, 2);
    const { u, last, newtonIterations } = advance;
    const estimate = this.estimate(u, last, span.cut);
    const timeEstimate = context.settings.number('estimator C3') * this.distance(u, this.old);
    const share = LOCAL_ERROR * Math.min(RUNAWAY, Math.max(1, this.growth.runaway / 30));
    const [timeError, timeTolerance] =
      largestNorm === undefined
        ? [timeEstimate, control.timeTolerance]
        : [this.distance(u, whole.u), Math.max(control.timeTolerance, share * Math.max(largestNorm, norm(u)))];
    const { time, timestep } = span;
    const figures = { solverIterations: this.solverIterations, newtonIterations, time, timestep, timeEstimate };
    return { ...span, fields: { u }, dofs: u.space.size, estimate, figures, timeError, timeTolerance, advance };
  }

  carry(): void {
    this.old = transfer(this.old, unknownSpace(this.context));
  }

  accept(step: TimeStep): void {
    const { context, control } = this;
    const { u } = step.fields;
    context.watch.time('estimate', () => {
      this.growth.check(
        step.advance,
        step.timestep,
        control.implicit && step.timeError <= control.rejectAbove * step.timeTolerance,
      );
      this.stepper.accept(this.old, u, step);
    });
    if (this.largestNorm !== undefined) this.largestNorm = Math.max(this.largestNorm, norm(u));
    this.old = u;
    this.solverIterations = 0;
  }

  limitSteps(time: number, most: number): void {
    const { context, control, timeline, old } = this;
    const { settings } = context;
    const limit = (most * control.rejectAbove * control.timeTolerance) / settings.number('estimator C3');
    if (!Number.isFinite(limit) || !changesByMoreThan(context, timeline, old, time, limit)) return;
    this.largestNorm = norm(old);
    const message = `to keep the change in each step below ${short(control.timeTolerance)} would take more than ${most} steps. From time ${short(time)} on, the error of each step is kept below that instead, or below ${LOCAL_ERROR} of the solution's norm if that is more, so the tolerance may not be met`;
    context.warn(withPlace(message, settings.place('adapt->tolerance') ?? {}));
  }

  explain(error: ComputationError, span: Span): ComputationError {
    const { theta } = this.stepper.methodFor(span.from, span.timestep);
    return this.growth.explain(error, { ...span, old: this.old, theta });
  }
}
