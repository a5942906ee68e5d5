/** From keys to the control of the time step. */
import type { TimeControl } from '../../adapt/transient.js';
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { short } from '../../base/numbers.js';
import { limitsOf } from '../../problem/options.js';
import type { Settings } from '../../problem/settings.js';

export const shareOfTolerance = (settings: Settings, kind: string): number =>
  settings.number('adapt->tolerance') * settings.number(`adapt->rel_${kind}_error`);

/** Refuses a run that could never finish. */
function checkLength(settings: Settings, { start, end, timestep, maxTimestep, implicit, grow }: TimeControl): void {
  const endPlace = settings.place('adapt->end_time') ?? settings.place('adapt->start_time');
  if (end < start) throw new InputError(`the end time ${end} is before the start time ${start}`, endPlace);
  const place = settings.place(timestep === maxTimestep ? 'adapt->max_timestep' : 'adapt->timestep') ?? endPlace;
  const [longest, longestPlace] =
    implicit && grow > 1 ? [maxTimestep, settings.place('adapt->max_timestep')] : [timestep, place];
  const steps = (end - start) / longest;
  if (steps > LIMITS.timeSteps) {
    const count = Number.isFinite(steps) ? steps.toExponential(1) : 'more than 1e308';
    throw new InputError(
      `a time step of ${short(longest)} would take ${count} steps from ${start} to ${end}; the limit is ${LIMITS.timeSteps} steps`,
      longestPlace,
    );
  }
  if (end > start && start + timestep === start)
    throw new InputError(`a time step of ${short(timestep)} is lost in rounding beside the start time ${start}`, place);
}

export function timeControlOf(settings: Settings): TimeControl {
  const number = (name: string): number => settings.number(`adapt->${name}`);
  const space = limitsOf(settings, 'adapt->space', shareOfTolerance(settings, 'space'));
  const maxTimestep = settings.optionalNumber('adapt->max_timestep') ?? Number.POSITIVE_INFINITY;
  const control = {
    start: number('start_time'),
    end: number('end_time'),
    timestep: Math.min(number('timestep'), maxTimestep),
    maxTimestep,
    implicit: settings.choice('adapt->strategy') === 'implicit',
    maxRetries: number('max_iteration'),
    spaceTolerance: space.tolerance,
    spaceIterations: space.maxIterations > 0 ? space.maxIterations : Number.POSITIVE_INFINITY,
    maxDofs: space.maxDofs,
    timeTolerance: shareOfTolerance(settings, 'time'),
    rejectAbove: number('time_theta_1'),
    growBelow: number('time_theta_2'),
    shrink: number('time_delta_1'),
    grow: number('time_delta_2'),
  };
  checkLength(settings, control);
  return control;
}
