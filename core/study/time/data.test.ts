import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solveHeat, solveInsulated } from '../../../tests/support/heat.js';

const tenSteps = { 'adapt->timestep': 1, 'adapt->end_time': 10 };

describe.each([
  ['the default scheme', {}, 0.003],
  ['backward Euler', { theta: 1 }, 0.015],
  ['implicit control', { 'adapt->strategy': 'implicit' }, 0.003],
])('with %s, all the heat arrives', (_, keys, tolerance) => {
  it.each([
    '1e6 * (5.3 < t < 5.300001)',
    'exp(-((t - 5.3) / 1e-4)^2) / 1e-4 / sqrt(pi)',
    '1e6 * ((t - 4)^2 < 0.25e-12)',
    '100 * max(0, 1 - abs(t - 3.3) / 0.01)',
    'if(5 < t < 5.5, 48 * (t - 5) * (5.5 - t), 0)',
    'if(5 < t < 5.5, 8 * (t - 5), 0)',
    '5 * (tanh((t - 2.2) * 1e4) - tanh((t - 2.3) * 1e4))',
    '(sin(4 * pi * t) > 0) / 5',
    '1e4 * ((1e4 * (t - 3.33) - x / 10)^2 < 0.25)',
    '2 * (5.2 < t - 0.001 * x < 5.7)',
  ])('of the source %s', async (source) => {
    const { most, warnings } = await solveInsulated({ ...tenSteps, ...keys, source });
    expect(Math.abs(most - 1)).toBeLessThan(tolerance);
    expect(warnings).toEqual([]);
  });
});

it.each([
  ['t', 50],
  ['cos(pi * (x - t / 5))', 0],
])('finds a travelling pulse on top of %s', async (background, heat) => {
  const source = `${background} + 100 * exp(-pi * (100 * (t - 5.5) - x)^2)`;
  const { last } = await solveInsulated({ ...tenSteps, 'adapt->timestep': 0.25, source });
  expect(last.fields.u.at([0.5])).toBeCloseTo(heat + 1, 1);
});

it('finds a pulse of any width, at any time and in any units', async () => {
  const power = (least: number, most: number) => fc.integer({ min: least, max: most }).map((n) => 10 ** n);
  const when = fc.integer({ min: 100, max: 900 }).map((n) => n / 1000);
  const property = fc.asyncProperty(when, power(-8, -2), power(-20, 20), fc.boolean(), async (at, width, T, sharp) => {
    const s = `((t - ${at * T}) / ${width * T})`;
    const { most } = await solveInsulated({
      source: `${sharp ? `(0 <= ${s} < 1)` : `exp(-pi * ${s}^2)`} / ${width * T}`,
      diffusion: 1 / T,
      'adapt->timestep': T / 5,
      'adapt->end_time': T,
    });
    expect(Math.abs(most - 1)).toBeLessThan(sharp ? 1e-6 : 2e-3);
  });
  await fc.assert(property, { seed: 6, numRuns: 16 });
});

it('takes the same steps and gives the same digits in any units', async () => {
  const solve = async (T: number, U: number) => {
    const { times, most, warnings } = await solveHeat('interval', {
      'let s': `t / ${T}`,
      'global refinements': 3,
      diffusion: 1 / T,
      'initial value': `${U} * (x < 0.3)`,
      'dirichlet value[1]': `${U} * (s > 0.33)`,
      source: `${U / T} * (50 * exp(-((s - 0.7) / 0.01)^2) + exp(-((x - 4 * s) / 0.2)^2))`,
      'adapt->timestep': T / 10,
      'adapt->end_time': T,
    });
    expect(warnings).toEqual([]);
    return [...times.map((time) => time / T), most / U];
  };
  const wanted = (await solve(1, 1)).map((value) => expect.closeTo(value, 7));
  const power = fc.integer({ min: -20, max: 20 }).map((n) => 10 ** n);
  const property = fc.asyncProperty(power, power, async (T, U) => {
    expect(await solve(T, U)).toEqual(wanted);
  });
  await fc.assert(property, { seed: 2, numRuns: 3, examples: [[1e-20, 1e20]] });
});

describe('a fixed step', () => {
  it('is cut at each switch, and goes on along its grid', async () => {
    const { times, outcome } = await solveInsulated({ source: '0.25 < t < 0.6', 'adapt->timestep': 0.2 });
    expect(times).toEqual([0, 0.2, 0.25, 0.4, 0.6, 0.8, 1].map((time) => expect.closeTo(time, 14)));
    expect(outcome.message).toMatch(/6 steps, 2 of them shortened/);
  });

  it.each([
    'sin(2*pi*t)',
    't^5',
    'exp(-8*t)',
    'sin(x - 6*t)',
    'exp(-10*(x - t)^2)',
    'if(t < 2, 1, abs(t - 0.55))',
    'if(t > 0, t, 0)',
  ])('is left alone by the source %s', async (source) => {
    const { times } = await solveInsulated({ source, 'adapt->timestep': 0.1 });
    expect(times.length).toBe(11);
  });

  it('follows a wave that it would always meet at the same phase', async () => {
    const { most } = await solveInsulated({ source: 'cos(20*pi*t)', 'adapt->timestep': 0.1, 'adapt->end_time': 0.3 });
    expect(Math.abs(most)).toBeLessThan(1e-3);
  });
});

it.each(['t > 0', 't != 0', 'sign(t)', 't < 1', '1 + t > 1'])(
  'counts the source %s from start to end',
  async (source) => {
    const { most, times } = await solveInsulated({ source, theta: 0.5, 'adapt->timestep': 0.25 });
    expect(most).toBeCloseTo(1, 10);
    expect(times.length).toBe(5);
  },
);

it.each([
  ['neumann value[1]', '100 * (5.3 < t < 5.31)', 2],
  ['reaction', '10 * (5.3 < t < 5.31)', Math.exp(-0.1)],
  ['nonlinear term', 'if(5.3 < t < 5.31, 10 * u^2, 0)', 1 / 1.1],
])('sees a pulse in the %s', async (key, pulse, wanted) => {
  const { most } = await solveInsulated({ ...tenSteps, 'initial value': 1, [key]: pulse });
  expect(Math.abs(most / wanted - 1)).toBeLessThan(2e-3);
});

it.each([
  ['exp(-pi * ((x - 20 * (t - 0.43)) / 0.1)^2)', 0.02],
  ['abs(x - 20 * (t - 0.43)) < 0.05', 0.1],
])('leaves an even track behind the spot %s', async (spot, tolerance) => {
  const keys = { source: `200 * (${spot})`, diffusion: 1e-3, 'global refinements': 5, 'adapt->timestep': 0.25 };
  const { least, most } = await solveInsulated(keys);
  expect(Math.max(most - 1, 1 - least)).toBeLessThan(tolerance);
});

describe('data that no steps can follow', () => {
  it.each(['sin(1e9*t)', 'sin(1e9*t) > 0', 'sin(1e9*t + x)'])('is warned of: %s', async (source) => {
    const { warnings } = await solveInsulated({ source, theta: 1, 'adapt->timestep': 0.25 });
    expect(warnings).toEqual([expect.stringMatching(/test.dat:\d+:\d+: the source changes too often/)]);
  });

  it('is refused if it has no integral', async () => {
    await expect(solveInsulated({ source: '1 / (0.505 - t)' })).rejects.toThrow(/without bound near time 0.505/);
    const { most } = await solveInsulated({ source: '0.5 / sqrt(t)', 'adapt->timestep': 0.25 });
    expect(most).toBeCloseTo(1, 2);
  });
});
