import { describe, expect, it } from 'vitest';
import { solveHeat } from '../../../tests/support/heat.js';
import { solveProblem } from '../../../tests/support/problems.js';

const step = {
  'global refinements': 8,
  'dirichlet boundary': 0,
  'initial value': 'x < 0.3',
  'adapt->end_time': 0.1,
};
const cold = { 'global refinements': 8, 'dirichlet boundary': 'boundary', 'adapt->end_time': 0.1 };

describe('with no theta line', () => {
  it.each([{}, { 'adapt->strategy': 'implicit', 'adapt->tolerance': 0.05 }])(
    'a step in the initial value smooths out, with %o',
    async (keys) => {
      const { most, warnings } = await solveHeat('interval', { ...step, ...keys });
      expect(Math.abs(most - 0.498)).toBeLessThan(3e-3);
      expect(warnings).toEqual([]);
    },
  );

  it('a hot disc stays positive on an adapted mesh', async () => {
    const { last } = await solveProblem(
      { mesh: 'square' },
      {
        'dirichlet boundary': 'boundary',
        'global refinements': 3,
        'initial value': '(x - 0.5)^2 + (y - 0.5)^2 < 0.1',
        'adapt->end_time': 0.3,
      },
    );
    expect(last.fields.u.values.every((value) => value >= 0 && value < 3e-3)).toBe(true);
  });

  it.each([
    ['1', 0],
    ['t > 0', 0],
    ['t >= 0.5', 0.5],
    ['t > 0.51', 0.51],
  ])('the Dirichlet value %s acts at once', async (value, from) => {
    const { last } = await solveHeat('interval', {
      'global refinements': 6,
      'polynomial degree': 2,
      diffusion: 1e-3,
      'dirichlet value[1]': value,
      'adapt->timestep': 0.05,
      'adapt->end_time': from + 1,
    });
    // erfc(0.05 / (2 sqrt(1e-3)))
    expect(last.fields.u.at([0.05])).toBeCloseTo(0.26355, 3);
  });

  it.each([
    { 'initial value': 'x < 0.3' },
    { 'initial value': 1 },
    { source: 1 },
    { 'dirichlet value': 't > 0.03' },
    { 'dirichlet value': 'min(t, 0.05)' },
    { source: 't > 0.03 and x < 0.5' },
  ])('the order is 2 at every node with %o', async (keys) => {
    const runs = [];
    for (const steps of [20, 40, 80])
      runs.push(
        (await solveHeat('interval', { ...cold, ...keys, 'adapt->timestep': 0.1 / steps })).last.fields.u.values,
      );
    const [coarse, fine] = [0, 1].map((k) => Math.max(...runs[k].map((value, i) => Math.abs(value - runs[k + 1][i]))));
    expect(Math.log2(coarse / fine)).toBeGreaterThan(1.85);
  });

  it.each([{ 'initial value': 'sin(pi*x) * sin(pi*y)' }, { 'exact solution': 'sin(pi*t) * exp(-10*(x^2 + y^2))' }])(
    'a smooth problem gets plain Crank-Nicolson: %o',
    async (data) => {
      const keys = { ...cold, 'global refinements': 3, ...data };
      const [own, plain] = [await solveHeat('square', keys), await solveHeat('square', { ...keys, theta: 0.5 })];
      expect(own.last.fields.u.values).toEqual(plain.last.fields.u.values);
      expect(plain.warnings).toEqual([]);
    },
  );

  it('a slight swing does not outlast the solution', async () => {
    const keys = { ...cold, 'global refinements': 5, 'initial value': 'sin(pi*x) * sin(pi*y)', 'adapt->end_time': 0.4 };
    const { most } = await solveHeat('square', keys);
    expect(Math.abs(most / Math.exp(-0.8 * Math.PI ** 2) - 1)).toBeLessThan(0.05);
  });
});

describe('with a theta line', () => {
  it.each([0.1, 0.02])('the plain scheme rings and is warned of, up to time %f', async (end) => {
    const { most, warnings } = await solveHeat('interval', { ...step, theta: 0.5, 'adapt->end_time': end });
    expect(most).toBeGreaterThan(0.7);
    expect(warnings).toEqual([expect.stringMatching(/test.dat:\d+:\d+: the solution rings.*remove the "theta" line/)]);
  });

  it('a Dirichlet value that comes late is warned of', async () => {
    const { warnings } = await solveHeat('interval', { ...cold, theta: 0.5, 'dirichlet value': 't > 0.05' });
    expect(warnings[0]).toMatch(/0.5 of a step late/);
  });

  it.each([
    { ...step, theta: 1 },
    { ...cold, theta: 0.5, source: 1, 'adapt->timestep': 0.001 },
    { 'dirichlet boundary': 0, theta: 0.5, source: 'sign(sin(100*pi*t))', 'adapt->end_time': 0.2 },
  ])('there is no warning without ringing: %o', async (keys) => {
    expect((await solveHeat('interval', keys)).warnings).toEqual([]);
  });
});
