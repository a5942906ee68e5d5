import fc from 'fast-check';
import { expect, it } from 'vitest';
import { summarise } from '../estimate/estimate.js';
import { marker } from './marking.js';

const marks = (options, squares, tolerance = 1, coarsening = undefined) => [
  ...marker(options, 2)(summarise(Float64Array.from(squares), coarsening && Float64Array.from(coarsening)), tolerance),
];

it('global marking bisects everything d times', () => {
  expect(marks({ strategy: 'global', coarsenAllowed: true }, [0, 1])).toEqual([2, 2]);
});

it('the maximum strategy compares with the largest indicator, squared', () => {
  const options = { strategy: 'maximum', coarsenAllowed: true, refineBisections: 1, coarseBisections: 3 };
  expect(marks(options, [100, 26, 25, 1.5, 0.9, 0.9], 1, [0, 0, 0, 0, 0, 0.2])).toEqual([1, 1, 0, 0, -3, 0]);
});

it('equidistribution compares with the share of the tolerance', () => {
  expect(marks({ strategy: 'equidistribution', coarsenAllowed: true }, [0.82, 0.8, 0.05, 0.03], 2)).toEqual([
    2, 0, 0, -2,
  ]);
});

it('GERS lowers its bound in steps, and softens the last refinements', () => {
  const squares = [10, 8.5, 7.5, 6.5, 5.5, 5, 4, 2, 0.9, 0.1];
  expect(marks({ strategy: 'gers' }, squares)).toEqual([2, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
  const eager = { strategy: 'gers', gersThetaStar: 0.3, coarsenAllowed: true };
  expect(marks(eager, squares, 4)).toEqual([2, 2, 2, 0, 0, 0, 0, 0, -2, -2]);
  const mark = marker({ ...eager, coarsenAllowed: false }, 2);
  mark(summarise(Float64Array.from(squares, (e) => 100 * e)), 7);
  expect([...mark(summarise(Float64Array.from(squares)), 7)].filter(Boolean).length).toBe(1);
});

it("Doerfler's set holds its share, and no smaller set does", () => {
  const squares = fc.array(fc.oneof(fc.constantFrom(0, 1, 1.001), fc.double({ min: 1e-30, max: 5, noNaN: true })), {
    minLength: 1,
    maxLength: 60,
  });
  const check = (values, theta) => {
    const marked = marks({ theta }, values);
    const chosen = values.filter((_, i) => marked[i] > 0);
    const sum = (items) => items.reduce((a, b) => a + b, 0);
    const wanted = theta * sum(values);
    expect(sum(chosen)).toBeGreaterThanOrEqual(wanted * (1 - 1e-12));
    const largest = [...values].sort((a, b) => b - a);
    expect(sum(largest.slice(0, Math.max(0, chosen.length - 1)))).toBeLessThanOrEqual(wanted * (1 + 1e-12));
  };
  fc.assert(fc.property(squares, fc.double({ min: 0.01, max: 1, noNaN: true }), check), { seed: 2, numRuns: 300 });
});

it("Doerfler's set is found below one indicator that dwarfs the others, and has no cell without error", () => {
  expect(marks({ theta: 1 - 4e-12 }, [1e-12, 1, 5e-12, 0, 2e-12])).toEqual([0, 2, 2, 0, 0]);
  expect(marks({ theta: 1 }, [0.1, 0, 0.7, 0.2])).toEqual([2, 0, 2, 2]);
  expect(marks({}, [0, 0])).toEqual([0, 0]);
});

it("Doerfler's choice among equal cells does not depend on their rounding errors", () => {
  const noise = fc.array(fc.integer({ min: -100, max: 100 }), { minLength: 6, maxLength: 6 });
  const check = (errors) => {
    const squares = errors.map((error) => 1 + 1e-12 * error);
    expect(marks({ theta: 0.55 }, [0.01, ...squares, 3])).toEqual([0, 2, 2, 0, 0, 0, 0, 2]);
  };
  fc.assert(fc.property(noise, check), { seed: 3, numRuns: 50 });
});
