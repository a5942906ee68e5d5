import { Schedule } from '../adapt/schedule.js';
import type { Outcome } from '../adapt/stationary.js';
import { TransientLoop } from '../adapt/transient.js';
import { InputError } from '../base/errors.js';
import { timeControlOf } from '../study/time/control.js';
import { Doubts } from '../study/time/doubts.js';
import { HeatEvolution, type TimeStep } from '../study/time/evolution.js';
import { initialSolution } from '../study/time/initial.js';
import { Period } from '../study/time/period.js';
import { Timeline } from '../study/time/timeline.js';
import type { Run } from '../study/types.js';
import type { Context } from './context.js';
import { markerOf } from './options.js';
import { recordStep, type Solution } from './record.js';

/** The initial value as step 0, then each accepted time step. */
export function heatRun(context: Context): Run {
  const { forest, settings, watch } = context;
  const control = timeControlOf(settings);
  let loop: TransientLoop<TimeStep> | undefined;
  let evolution: HeatEvolution | undefined;
  let outcome: Outcome | undefined;
  let iteration = 0;
  const doubts = new Doubts(context);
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
      if (solution !== undefined) {
        doubts.add(solution);
        return recordStep(context, iteration++, solution);
      }
      doubts.warn();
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
