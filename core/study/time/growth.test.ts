import { describe, expect, it } from 'vitest';
import { solveHeat, solveInsulated } from '../../../tests/support/heat.js';
import { ComputationError } from '../../base/errors.js';

describe('an unstable step', () => {
  const keys = { 'dirichlet boundary': 'boundary', 'global refinements': 4, source: 1, 'adapt->end_time': 0.3 };

  it.each([0, 0.3])('stops the run with theta %f, and the step that it names is stable', async (theta) => {
    const error = await solveHeat('interval', { ...keys, theta }).catch((fault) => fault);
    expect(error).toBeInstanceOf(ComputationError);
    const named = Number(/step 0.01 is unstable with theta .* below about ([\d.]+)\. /.exec(error.message)?.[1]);
    // Linear elements have eigenvalues up to 12 / h^2.
    expect(named / (2 / (1 - 2 * theta) / (12 * 16 ** 2))).toBeGreaterThan(0.8);
    const { most, warnings } = await solveHeat('interval', { ...keys, theta, 'adapt->timestep': named });
    expect(most).toBeCloseTo(0.1183, 3);
    expect(warnings).toEqual([]);
  });

  it.each([{ 'nonlinear term': 'u^3' }, { diffusion: 1e-4, convection: '[1]', 'dirichlet boundary': 1 }])(
    'is named with %o',
    async (more) => {
      const run = solveHeat('interval', { ...keys, ...more, theta: 0, 'adapt->timestep': 0.05, 'adapt->end_time': 5 });
      await expect(run).rejects.toThrow(/the time step 0.05 is unstable with theta 0/);
    },
  );
});

describe("the equation's own growth", () => {
  const one = { 'initial value': 1, 'adapt->end_time': 2 };

  it.each([
    [{ source: 'u^2' }, 1],
    [{ source: 'u^2', theta: 1 }, 1],
    [{ source: 'u^2', theta: 0 }, 1],
    [{ source: 'exp(u)', 'adapt->strategy': 'implicit' }, Math.exp(-1)],
  ])('stops the run where the solution ends: %o', async (keys, end) => {
    const error = await solveInsulated({ ...one, ...keys }).catch((fault) => fault);
    const time = Number(/blows up \w+ time ([\d.]+): the equation itself/.exec(error.message)?.[1]);
    expect(Math.abs(time / end - 1)).toBeLessThan(0.08);
  });

  it.each([0.5, 1])('is not turned into decay or a change of sign with theta %f', async (theta) => {
    await expect(solveInsulated({ ...one, theta, reaction: -1000 })).rejects.toThrow(/factor e within 0.001/);
  });

  it('is warned of if the step barely follows it', async () => {
    const { warnings } = await solveInsulated({ ...one, reaction: -80, 'adapt->end_time': 0.1 });
    expect(warnings).toEqual([expect.stringMatching(/time step 0.01 cannot follow/)]);
  });

  it.each([
    [{ reaction: -10 }, Math.exp(20)],
    [{ source: '20 * exp(20*t)', theta: 0.4 }, Math.exp(40)],
    [{ source: 'u^2', 'adapt->end_time': 0.9 }, 10],
    [{ source: '10 * u * (1 - u / 1000)' }, 1000],
  ])('runs on with %o', async (keys, wanted) => {
    const { most, warnings } = await solveInsulated({ ...one, ...keys });
    expect(Math.abs(most / wanted - 1)).toBeLessThan(0.02);
    expect(warnings).toEqual([]);
  });
});

it.each([
  { 'initial value': 'sin(pi*x)', theta: 1, 'adapt->timestep': 100, 'adapt->end_time': 12000 },
  { 'initial value': 'sin(pi*x)', 'adapt->timestep': 0.2, 'adapt->end_time': 30 },
  { source: 'exp(-((t - 2) / 0.05)^2)', 'adapt->timestep': 0.02 },
])('a solution near 0 is no error: %o', async (keys) => {
  const { most, warnings } = await solveHeat('interval', {
    'dirichlet boundary': 'boundary',
    'global refinements': 3,
    ...keys,
  });
  expect(most).toBeLessThan(1e-6);
  expect(warnings).toEqual([]);
});
