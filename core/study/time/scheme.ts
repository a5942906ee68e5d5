/**
 * The theta scheme for mass du/dt + F(u, t) = 0, where F is the stationary part of a Model's equation:
 *
 *     mass (u - old) / tau + theta F(u, time) + (1 - theta) F(old, from) = 0.
 *
 * It is of order 2 for theta = 1/2 and else of order 1, and stable for any step from theta = 1/2 on (Hairer and Wanner,
 * Solving Ordinary Differential Equations II, 1996).
 */

import type { Span } from '../../adapt/schedule.js';
import { Field } from '../../fem/field.js';
import { norm } from '../../fem/norms.js';
import { blamingData } from '../../model/blame.js';
import type { Discretisation } from '../../model/discretisation.js';
import type { Stage } from '../../model/weak-form.js';
import type { Monitor } from '../monitor.js';
import { choosesAccuracy, type SolveSettings } from '../settings.js';
import { stateOf } from '../solving/blocks.js';
import { ModelSolver } from '../solving/solver.js';
import type { Timeline } from './timeline.js';

/** A step is taken in some equal parts, each with the theta scheme. */
export interface StepRule {
  readonly theta: number;
  readonly parts: number;
}

/** One solve of the theta scheme. Its times are those at which it takes the data. */
export interface Stride extends Span {
  readonly old: Field;
  readonly theta: number;
}

/** The outcome of a step, with the last of its parts. */
export interface Advance {
  readonly u: Field;
  readonly last: Stride;
  readonly solverIterations: number;
  readonly newtonIterations?: number;
}

export class ThetaScheme {
  private readonly solver: ModelSolver;
  private readonly choosesAccuracy: boolean;

  constructor(
    readonly discretisation: Discretisation,
    settings: SolveSettings,
    monitor: Monitor,
  ) {
    this.solver = new ModelSolver(discretisation, settings, monitor);
    this.choosesAccuracy = choosesAccuracy(settings.linear);
  }

  /** Backward Euler takes no data at the start of its step, where there may be none. */
  stageOf({ old, from, time, timestep, theta }: Stride): Stage {
    const fields = this.discretisation.byName([old]);
    return {
      now: { time, weight: theta, inertia: 1 / timestep },
      before: { time: theta < 1 ? from : time, weight: 1 - theta, inertia: -1 / timestep, fields },
    };
  }

  /** On the same mesh and with the same step as the last, this assembles only the load. */
  take(stride: Stride): Advance {
    const { discretisation } = this;
    const { old, from, time, timestep, theta } = stride;
    const u = new Field(old.space, old.values.slice());
    // Algebraic errors add up over the steps, and the right-hand side is mostly the old solution.
    const errorTolerance = this.choosesAccuracy ? 1e-11 * norm(old) * Math.sqrt(1 / timestep) : 0;
    const attempt = (): Advance => {
      const solve = this.solver.pose(stateOf([u]), this.stageOf(stride));
      const { solverIterations, newtonIterations } = solve(errorTolerance || undefined);
      return { u, last: stride, solverIterations, newtonIterations };
    };
    const fields = discretisation.byName([u]);
    return blamingData(discretisation, fields, theta < 1 ? from : time, () =>
      blamingData(discretisation, fields, time, attempt),
    );
  }

  /** Takes a whole step. At a break, the data is that of the step's own side. */
  advance(timeline: Timeline, start: Field, span: Span, { theta, parts }: StepRule): Advance {
    const timestep = span.timestep / parts;
    const timeAt = (part: number): number => (part < parts ? span.from + part * timestep : span.time);
    const [first, final] = [timeline.beside(span.from, 'after'), timeline.beside(span.time, 'before')];
    const within = (part: number): number => Math.min(Math.max(timeAt(part), first), final);
    const takePart = (old: Field, part: number): Advance =>
      this.take({ old, from: within(part), time: within(part + 1), timestep, theta });
    let result = takePart(start, 0);
    for (let part = 1; part < parts; part++) {
      const next = takePart(result.u, part);
      result = {
        ...next,
        solverIterations: result.solverIterations + next.solverIterations,
        newtonIterations: next.newtonIterations && next.newtonIterations + (result.newtonIterations ?? 0),
      };
    }
    return result;
  }

  /** Frees the matrix and its preconditioner. */
  release(): void {
    this.solver.release();
  }
}
