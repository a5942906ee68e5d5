/** The keys of a run in time. */
import { choice, integer, numbered, real } from '../../physics/key.js';
import { loopKeys, share, size } from './adaptation.js';

const inTime = { needs: ['time'] } as const;

export const TIME = {
  theta: real(
    'theta',
    'Of the theta scheme: 1 is backward Euler and 0.5 Crank-Nicolson. Without this line, the steps after a rough start or a jump of the data are damped.',
    { ...inTime, ...share('0.5') },
  ),
  start: real('adapt->start_time', 'The first time.', { ...inTime, default: '0' }),
  end: real('adapt->end_time', 'The last step is shortened to end here.', { ...inTime, default: '1' }),
  timestep: real(
    'adapt->timestep',
    'The step, or under implicit control the first one. It is cut where the data jumps or is too quick for it.',
    {
      ...inTime,
      default: '0.01',
      positive: true,
    },
  ),
  maxTimestep: real('adapt->max_timestep', 'No step is longer than this.', { ...inTime, positive: true }),
  initialShare: real('adapt->rel_initial_error', "The initial value's share of `adapt->tolerance`.", {
    ...inTime,
    ...size('0.1'),
  }),
  spaceShare: real('adapt->rel_space_error', "The space estimate's share.", { ...inTime, ...size('0.4') }),
  timeShare: real('adapt->rel_time_error', "The time indicator's share.", { ...inTime, ...size('0.4') }),
  rejectAbove: real(
    'adapt->time_theta_1',
    'A step is repeated when its time indicator is above this times its tolerance.',
    { ...inTime, ...size('1') },
  ),
  growBelow: real('adapt->time_theta_2', 'The next step grows when it is below this times its tolerance.', {
    ...inTime,
    ...size('0.3'),
  }),
  shrink: real('adapt->time_delta_1', 'The factor by which a repeated step shrinks.', {
    ...inTime,
    ...share('0.7071'),
    positive: true,
  }),
  grow: real('adapt->time_delta_2', 'The factor by which a step grows.', {
    ...inTime,
    default: '1.4142',
    range: [1, 1e9],
  }),
  // As in ALBERTA, these two names mean something else here than in a stationary problem.
  strategy: choice(
    'adapt->strategy',
    'The control of the time step.',
    numbered(0, [
      ['explicit', 'a fixed step; the mesh follows the last estimate'],
      ['implicit', 'a step is repeated until both estimates pass'],
    ]),
    { ...inTime, default: '0' },
  ),
  maxRetries: integer('adapt->max_iteration', 'How often implicit control may try one step again.', {
    ...inTime,
    default: '20',
  }),
};

/** Any of these puts a file without a `problem` line in time. */
export const SIGNS_OF_TIME = [TIME.theta, TIME.timestep, TIME.end];

const loopInTime = (prefix: string, strategy: string) =>
  loopKeys(
    prefix,
    'time',
    strategy,
    real(`${prefix}->tolerance`, 'Replaces its share of `adapt->tolerance`.', { ...inTime, range: [0, 1e9] }),
  );

export const INITIAL_LOOP = loopInTime('adapt->initial', '2');
export const SPACE_LOOP = loopInTime('adapt->space', '3');
