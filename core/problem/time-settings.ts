/** From keys to the settings of a Study in time. */
import type { TimeControl } from '../adapt/transient.js';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { short } from '../base/numbers.js';
import type { TransientSettings } from '../study/settings.js';
import { ADAPT, ESTIMATOR } from './keys/adaptation.js';
import { INITIAL_LOOP, SPACE_LOOP, TIME } from './keys/time.js';
import type { ProblemFile } from './problem-file.js';
import { adaptationOf, studySettings } from './study-settings.js';

/** Refuses a run that could never finish. */
function checkLength(file: ProblemFile, { start, end, timestep, maxTimestep, implicit, grow }: TimeControl): void {
  const endPlace = file.placeOf(TIME.end) ?? file.placeOf(TIME.start);
  if (end < start) throw new InputError(`the end time ${end} is before the start time ${start}`, endPlace);
  const place = file.placeOf(timestep === maxTimestep ? TIME.maxTimestep : TIME.timestep) ?? endPlace;
  const [longest, longestPlace] =
    implicit && grow > 1 ? [maxTimestep, file.placeOf(TIME.maxTimestep)] : [timestep, place];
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

export function transientSettings(file: ProblemFile, degree: number): TransientSettings {
  const { theta, timestep, maxTimestep = Number.POSITIVE_INFINITY, strategy, ...more } = file.read(TIME);
  const { initialShare, spaceShare, timeShare, ...steps } = more;
  const tolerance = file.value(ADAPT.tolerance);
  const space = adaptationOf(file, SPACE_LOOP, spaceShare * tolerance);
  const { limits } = space;
  const control = {
    ...steps,
    timestep: Math.min(timestep, maxTimestep),
    maxTimestep,
    implicit: strategy === 'implicit',
    spaceTolerance: limits.tolerance,
    spaceIterations: limits.maxIterations > 0 ? limits.maxIterations : Number.POSITIVE_INFINITY,
    maxDofs: limits.maxDofs,
    timeTolerance: timeShare * tolerance,
  };
  checkLength(file, control);
  if (file.value(ESTIMATOR.kind) !== 'residual')
    file.warn(`there is no upper bound on the error of a ${file.physics.name} problem; the residual estimator is used`);
  return {
    ...studySettings(file, degree, 'L2'),
    control,
    theta,
    damped: !file.has(TIME.theta),
    initial: adaptationOf(file, INITIAL_LOOP, initialShare * tolerance),
    space,
    places: {
      theta: file.placeOf(TIME.theta),
      timestep: file.placeOf(TIME.timestep),
      maxTimestep: file.placeOf(TIME.maxTimestep),
      tolerance: file.placeOf(ADAPT.tolerance),
    },
  };
}
