import { Schedule } from '../adapt/schedule.js';
import { type Outcome, StationaryLoop } from '../adapt/stationary.js';
import { TransientLoop } from '../adapt/transient.js';
import { InputError } from '../base/errors.js';
import { summarise } from '../estimate/estimate.js';
import { interpolateFormula } from '../fem/interpolate.js';
import type { Formula } from '../formula/tree.js';
import type { Context } from './context.js';
import { blamingData, requireFinite } from './diagnose.js';
import { bind } from './equation.js';
import { limitsOf, markerOf } from './options.js';
import { recordStep, type Solution, squaredErrors } from './record.js';
import { unknownSpace } from './stationary.js';
import { shareOfTolerance, timeControlOf } from './time/control.js';
import { HeatEvolution, type TimeStep } from './time/evolution.js';
import { Period } from './time/period.js';
import { Timeline } from './time/timeline.js';
import type { Run } from './types.js';

/** Refines until the initial value's interpolant is close enough to it. */
function initialSolution(context: Context, time: number): Solution {
  const { equation, forest, settings, watch } = context;
  const initial = equation.initial as Formula;
  const interpolate = (): Solution => {
    const u = watch.time('solve', () => interpolateFormula(unknownSpace(context), bind(initial, undefined, time)));
    return blamingData(context, u, time, () => {
      const estimate = watch.time('estimate', () => summarise(squaredErrors(context, u, initial, false, time)));
      requireFinite(estimate.estimate, 'the initial value');
      return { fields: { u }, dofs: u.space.size, estimate, figures: { solverIterations: 0, time, timestep: 0 } };
    });
  };
  const limits = limitsOf(settings, 'adapt->initial', shareOfTolerance(settings, 'initial'));
  const loop = new StationaryLoop(forest, interpolate, markerOf(context, 'adapt->initial'), limits);
  let last = loop.next() as Solution;
  for (let next = loop.next(); next !== undefined; next = loop.next()) last = next;
  return last;
}

/** The initial value as step 0, then each accepted time step. */
export function heatRun(context: Context): Run {
  const { forest, settings, watch } = context;
  const control = timeControlOf(settings);
  let loop: TransientLoop<TimeStep> | undefined;
  let evolution: HeatEvolution | undefined;
  let outcome: Outcome | undefined;
  let iteration = 0;
  const advance = (): Solution | undefined => {
    if (loop !== undefined) return loop.next();
    const initial = initialSolution(context, control.start);
    const timeline = new Timeline(context, new Period(control.start, control.end));
    evolution = new HeatEvolution(context, control, timeline, initial);
    const pace = timeline.pace(evolution.stepper.skew);
    const schedule = new Schedule(control.start, timeline, pace, !control.implicit);
    loop = new TransientLoop(forest, evolution, markerOf(context, 'adapt->space'), control, schedule);
    return initial;
  };
  return {
    next() {
      const solution = watch.time('refine', advance);
      if (solution !== undefined) return recordStep(context, iteration++, solution);
      evolution?.stepper.warnOfRinging();
      const cut = loop?.cut ? `, ${loop.cut} of them shortened to follow the data` : '';
      const missed = loop?.missed ? `; in ${loop.missed} of them an estimate was above its tolerance` : '';
      outcome = {
        converged: true,
        stopReason: 'end_time',
        message: `Reached the end time ${control.end} in ${iteration - 1} steps${cut}${missed}.`,
      };
      return undefined;
    },
    get outcome() {
      return outcome;
    },
    continueTo() {
      throw new InputError('a run in time cannot go on with another tolerance; solve it again');
    },
  };
}
