import { expect, it } from 'vitest';
import { solveDense } from './dense.js';

it('exchanges rows to get past a zero pivot', () => {
  const x = solveDense([0, 2, 1, 1, 1, 0, 4, 0, 1], [7, 3, 7], 3);
  for (const [i, value] of [1, 2, 3].entries()) expect(x[i]).toBeCloseTo(value, 14);
});

it('says that a matrix is singular', () => {
  expect(() => solveDense([1, 2, 2, 4], [1, 1], 2)).toThrow('singular');
});
