/** A Model in time as the transient loop sees it. It holds the solution at the last accepted time. */

import type { Span } from '../../adapt/schedule.js';
import type { Evolution, SolvedInTime } from '../../adapt/transient.js';
import type { ComputationError } from '../../base/errors.js';
import { short } from '../../base/numbers.js';
import type { Estimate } from '../../estimate/estimate.js';
import { scalarIntegral } from '../../fem/cellwise.js';
import type { Field } from '../../fem/field.js';
import { geometryOrder } from '../../fem/integrate.js';
import { norm } from '../../fem/norms.js';
import { transfer } from '../../fem/transfer.js';
import { constant } from '../../formula/tree.js';
import type { Forest } from '../../mesh/forest/forest.js';
import { blamingData, requireFinite } from '../../model/blame.js';
import type { Discretisation } from '../../model/discretisation.js';
import { ResidualEstimator } from '../../model/residual-estimator.js';
import type { Monitor } from '../monitor.js';
import type { Solution } from '../record.js';
import type { TransientSettings } from '../settings.js';
import { changesByMoreThan } from './forecast.js';
import { GrowthWatch } from './growth.js';
import { Period } from './period.js';
import { type Advance, type Stride, ThetaScheme } from './scheme.js';
import { Stepper } from './stepper.js';
import { Timeline } from './timeline.js';

export type TimeStep = Solution & SolvedInTime & { readonly advance: Advance };

/** Where a step's own error is controlled, it need not be below this share of the solution's largest norm. */
const LOCAL_ERROR = 1e-5;
/** In a runaway an error only shifts the solution a little in time, and may be up to this many times larger. */
const RUNAWAY = 100;

export class ModelEvolution implements Evolution<TimeStep> {
  readonly timeline: Timeline;
  readonly stepper: Stepper;
  readonly failsOnLongSteps: boolean;
  private readonly scheme: ThetaScheme;
  private readonly estimator: ResidualEstimator;
  private readonly growth: GrowthWatch;
  private old: Field;
  private solverIterations = 0;
  /** The solution's largest norm, once steps are judged by their own error. */
  private largestNorm: number | undefined;

  constructor(
    private readonly discretisation: Discretisation,
    private readonly forest: Forest,
    private readonly settings: TransientSettings,
    private readonly monitor: Monitor,
    initial: Solution,
  ) {
    const { mesh } = forest;
    const [u] = discretisation.inOrder(initial.fields);
    const meanError = initial.estimate.estimate / Math.sqrt(scalarIntegral(mesh, constant(1), geometryOrder(mesh)));
    this.old = u;
    this.failsOnLongSteps = !discretisation.structure.linear;
    this.timeline = new Timeline(
      discretisation.model,
      mesh,
      new Period(settings.control.start, settings.control.end),
      monitor,
    );
    this.scheme = new ThetaScheme(discretisation, settings, monitor);
    this.estimator = new ResidualEstimator(discretisation, forest, settings.constants, true);
    this.stepper = new Stepper(this.scheme, this.timeline, settings, monitor, u, meanError);
    this.growth = new GrowthWatch(this.scheme, settings, monitor, u);
  }

  /**
   * As in ALBERTA, the residual has the data and the operator of the step's end. So it holds the change of the data
   * within the step, which no mesh can lessen. `weighted` leaves that out, by taking both ends as the scheme does.
   */
  private estimate(uh: Field, stride: Stride, weighted = false): Estimate {
    const fields = this.discretisation.byName([uh]);
    const stage = this.scheme.stageOf(weighted ? stride : { ...stride, theta: 1 });
    return blamingData(this.discretisation, fields, stride.time, () => {
      const result = this.monitor.time('estimate', () => this.estimator.estimate(fields, stage));
      requireFinite(result.estimate, 'the error estimate');
      return result;
    });
  }

  estimateInitial(timestep: number): { dofs: number; estimate: Estimate } {
    const { old } = this;
    const time = this.timeline.beside(this.settings.control.start, 'after');
    return { dofs: old.space.size, estimate: this.estimate(old, { old, from: time, time, timestep, theta: 1 }) };
  }

  private distance(a: Field, b: Field): number {
    return this.monitor.time('estimate', () => norm(a, 'L2', { minus: b, order: this.discretisation.order }));
  }

  private take(span: Span, finer = 1): Advance {
    const advance = this.stepper.take(this.old, span, finer);
    this.solverIterations += advance.solverIterations;
    return advance;
  }

  /** A step is judged by its change of u or, once that would take too many, by its distance from two half steps. */
  solve(span: Span): TimeStep {
    const { largestNorm } = this;
    const { control, constants } = this.settings;
    const whole = this.take(span);
    const advance = largestNorm === undefined ? whole : this.take(span, 2);
    const { u, last, newtonIterations } = advance;
    const estimate = this.estimate(u, last, span.cut);
    const timeEstimate = constants.C3 * this.distance(u, this.old);
    const share = LOCAL_ERROR * Math.min(RUNAWAY, Math.max(1, this.growth.runaway / 30));
    const [timeError, timeTolerance] =
      largestNorm === undefined
        ? [timeEstimate, control.timeTolerance]
        : [this.distance(u, whole.u), Math.max(control.timeTolerance, share * Math.max(largestNorm, norm(u)))];
    const { time, timestep } = span;
    const figures = { solverIterations: this.solverIterations, newtonIterations, time, timestep, timeEstimate };
    const fields = this.discretisation.byName([u]);
    return { ...span, fields, dofs: u.space.size, estimate, figures, timeError, timeTolerance, advance };
  }

  carry(): void {
    this.scheme.release();
    this.old = transfer(this.old, this.discretisation.spacesOn(this.forest.mesh)[0]);
  }

  accept(step: TimeStep): void {
    const { control } = this.settings;
    const { u } = step.advance;
    this.monitor.time('estimate', () => {
      const isControlled = control.implicit && step.timeError <= control.rejectAbove * step.timeTolerance;
      this.growth.check(step.advance, step.timestep, isControlled);
      this.stepper.accept(this.old, u, step);
    });
    if (this.largestNorm !== undefined) this.largestNorm = Math.max(this.largestNorm, norm(u));
    this.old = u;
    this.solverIterations = 0;
  }

  limitSteps(time: number, most: number): void {
    const { scheme, timeline, old } = this;
    const { control, constants, places } = this.settings;
    const limit = (most * control.rejectAbove * control.timeTolerance) / constants.C3;
    if (!Number.isFinite(limit) || !changesByMoreThan(scheme, timeline, old, time, limit)) return;
    this.largestNorm = norm(old);
    const message = `to keep the change in each step below ${short(control.timeTolerance)} would take more than ${most} steps. From time ${short(time)} on, the error of each step is kept below that instead, or below ${LOCAL_ERROR} of the solution's norm if that is more, so the tolerance may not be met`;
    this.monitor.warn(message, places.tolerance);
  }

  explain(error: ComputationError, span: Span): ComputationError {
    const { theta } = this.stepper.ruleFor(span.from, span.timestep);
    return this.growth.explain(error, { ...span, old: this.old, theta });
  }

  /** After the last step. */
  finish(): void {
    this.scheme.release();
    this.stepper.warnOfRinging();
  }
}
