import { describe, expect, it } from 'vitest';
import { solveInsulated } from '../../../tests/support/heat.js';

describe('adapt->max_timestep', () => {
  it.each(['explicit', 'implicit'])('bounds every step under %s control', async (strategy) => {
    const keys = { source: 0, 'adapt->strategy': strategy, 'adapt->timestep': 0.2, 'adapt->max_timestep': 0.125 };
    const { records } = await solveInsulated(keys);
    expect(records.slice(1).map(({ timestep }) => timestep)).toEqual(new Array(8).fill(0.125));
  });
});

it.each([
  [{ 'adapt->timestep': 1e-300 }, /test.dat:7:18: a time step of 1e-300 would take 1.0e\+300 steps/],
  [{ 'adapt->end_time': 1e9 }, /test.dat:7:18: .* the limit is 10000000 steps/],
  [{ 'adapt->max_timestep': 1e-9, 'adapt->strategy': 1 }, /test.dat:7:22: a time step of 1e-9/],
  [{ 'adapt->timestep': 1e-9, 'adapt->strategy': 1, 'adapt->time_delta_2': 1 }, /would take 1.0e\+9 steps/],
  [{ 'adapt->start_time': 1e17, 'adapt->end_time': 1e17 + 64 }, /lost in rounding/],
])('refuses a run that cannot end: %o', async (keys, message) => {
  await expect(solveInsulated(keys)).rejects.toThrow(message);
});

describe('implicit control', () => {
  const implicit = { 'adapt->strategy': 'implicit', theta: 1 };

  it('may start with a tiny step', async () => {
    const { most, warnings } = await solveInsulated({ ...implicit, source: 1, 'adapt->timestep': 1e-12 });
    expect(most).toBeCloseTo(1, 9);
    expect(warnings).toEqual([]);
  });

  it.each([
    [{ source: 'if(5 < t < 5.5, 1, 0)', 'adapt->end_time': 10 }, 0.5, 1e-8],
    [{ source: 'cos(t)' }, Math.sin(1), 3e-3],
    [{ source: 'cos(t)', theta: 0.5 }, Math.sin(1), 1e-4],
  ])(
    'goes by the error of a step, and says so, where the change would take millions: %o',
    async (keys, wanted, error) => {
      const { most, times, warnings } = await solveInsulated({ ...implicit, 'adapt->tolerance': 1e-8, ...keys });
      expect(Math.abs(most - wanted)).toBeLessThan(error);
      expect(times.length).toBeLessThan(400);
      expect(warnings).toEqual([expect.stringMatching(/would take more than 1000000 steps/)]);
    },
  );

  it('keeps to the change if only a short pulse needs short steps', async () => {
    const keys = { ...implicit, source: '1e6 * (0.5 < t < 0.500001)', 'adapt->tolerance': 0.05 };
    const { most, records, warnings } = await solveInsulated(keys);
    expect(most).toBeCloseTo(1, 8);
    expect(records.filter(({ timeEstimate = 0 }) => timeEstimate > 0.02)).toEqual([]);
    expect(warnings).toEqual([]);
  });

  it("shortens a step on which Newton's method fails", async () => {
    const keys = { source: 'u^2', 'initial value': 1, 'adapt->timestep': 0.5, 'adapt->end_time': 0.5 };
    const { most } = await solveInsulated({ ...implicit, ...keys, 'adapt->tolerance': 0.05 });
    expect(most).toBeCloseTo(2, 1);
  });
});
