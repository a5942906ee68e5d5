import { expect, it } from 'vitest';
import { convergenceTable } from '../../core/problems/history.js';
import { solveProblem } from '../../tests/support/problems.js';
import type { Results } from '../state/store.js';
import { stepColumns } from './step-columns.js';

it('gives the orders of convergence that the terminal prints', async () => {
  const { records } = await solveProblem({ example: 'lshape' }, { 'adapt->max_iteration': 4 });
  const results = { records, contents: { dimension: 2 }, check: { problem: { norm: 'H1' } } } as unknown as Results;
  const orders = stepColumns(results).filter(({ name }) => /^(estimate|errorH1)Order$/.test(name));
  const printed = records.map(convergenceTable({ kind: 'elliptic', norm: 'H1', macroMesh: { dimension: 2 } }));
  for (const step of [1, 2, 3, 4]) {
    const cells = printed[step].trim().split(/\s+/);
    expect(orders.map(({ value, format }) => format(value(step) as number, step))).toEqual([cells[4], cells[6]]);
  }
});
