/**
 * With theta below 1/2, a long step amplifies what the equation damps. A mode that decays at the rate r is multiplied by
 * (1 - (1 - theta) r tau) / (1 + theta r tau) in each step, which falls below -1 when tau > 2 / ((1 - 2 theta) r).
 */

import { ComputationError, type Place, withPlace } from '../../base/errors.js';
import { short } from '../../base/numbers.js';
import { Field } from '../../fem/field.js';
import { norm } from '../../fem/norms.js';
import { scatter } from './period.js';
import type { Stride, ThetaScheme } from './scheme.js';
import { plusMultiple, Spread } from './values.js';

const POWER_ITERATIONS = 30;

const scaled = (field: Field, factor: number): Field => plusMultiple(new Field(field.space), factor, field);

/** A step's derivative: what it makes of a small change of the old solution. */
function response(scheme: ThetaScheme, stride: Stride): (change: Field) => Field {
  const { u } = scheme.take(stride);
  const size = new Spread().add(stride.old).size || new Spread().add(u).size || 1;
  return (change) => {
    const share = (1e-3 * size) / new Spread().add(change).size;
    const changed = scheme.take({ ...stride, old: plusMultiple(stride.old, share, change) });
    return scaled(plusMultiple(changed.u, -1, u), 1 / share);
  };
}

/** How many times more a step amplifies a change than the equation does, to go by Crank-Nicolson. */
export function excessGrowth(scheme: ThetaScheme, stride: Stride, change: Field): number {
  const [own, fair] = [stride.theta, 0.5].map((theta) => norm(response(scheme, { ...stride, theta })(change)));
  return own / Math.max(fair, norm(change));
}

/** The step at which the quickest mode stops decaying, from the power method on the explicit Euler step. */
export function stableStep(scheme: ThetaScheme, stride: Stride): number {
  const { space, values } = stride.old;
  const euler = response(scheme, { ...stride, theta: 0 });
  const noise = values.map((_, i) => scatter(i * i) - 0.5);
  let [mode, fall] = [euler(new Field(space, noise)), 0];
  for (let i = 0; i < POWER_ITERATIONS; i++) {
    const next = plusMultiple(mode, -1, euler(mode));
    const size = norm(next);
    fall = size / norm(mode);
    mode = scaled(next, 1 / size);
  }
  return (2 * stride.timestep) / ((1 - 2 * stride.theta) * fall);
}

/** `stable` is quoted if it explains the failure. With convection the true limit can be far lower. */
export function unstableStep({ theta, timestep, time }: Stride, stable: number, place: Place = {}): ComputationError {
  const limit = stable < timestep ? `, as this mesh needs a step below about ${short(0.9 * stable, 2)}` : '';
  const message = `the solution blows up at time ${short(time)}: the time step ${short(timestep)} is unstable with theta ${theta}${limit}. Shorten "adapt->timestep", or take a theta of 0.5 or more`;
  return new ComputationError(withPlace(message, place));
}
