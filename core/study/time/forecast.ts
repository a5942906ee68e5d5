/** Implicit control bounds the change of each step, so its steps number the solution's whole change over that bound. */

import { Schedule } from '../../adapt/schedule.js';
import { ComputationError, InputError } from '../../base/errors.js';
import type { Field } from '../../fem/field.js';
import { norm } from '../../fem/norms.js';
import type { ThetaScheme } from './scheme.js';
import type { Timeline } from './timeline.js';

const [FEWEST_STEPS, MOST_STEPS] = [40, 1000];

/** Whether the solution changes by more than `limit` in the rest of a run, to go by long backward Euler steps. */
export function changesByMoreThan(
  scheme: ThetaScheme,
  timeline: Timeline,
  start: Field,
  from: number,
  limit: number,
): boolean {
  const { end } = timeline;
  const longest = (end - from) / FEWEST_STEPS;
  const pace = timeline.pace(() => 0);
  const schedule = new Schedule(from, timeline, pace);
  let [old, change, timestep] = [start, 0, longest];
  for (let steps = 0; steps < MOST_STEPS && schedule.time < end && change <= limit; steps++) {
    const span = schedule.propose(timestep);
    try {
      const { u } = scheme.advance(timeline, old, span, { theta: 1, parts: 1 });
      change += norm(u, 'L2', { minus: old });
      [old, timestep] = [u, Math.min(longest, 2 * timestep)];
      schedule.accept();
    } catch (error) {
      if (error instanceof InputError) return false;
      if (!(error instanceof ComputationError)) throw error;
      timestep = span.timestep / 4;
      // No step gets past a blow-up.
      if (timestep < 1e-8 * longest) return true;
    }
  }
  // Data that needs more steps than these is taken to go on as it began.
  return schedule.time > from && (change * (end - from)) / (schedule.time - from) > limit;
}
