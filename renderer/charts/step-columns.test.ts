import { expect, it } from 'vitest';
import { convergenceTable } from '../../core/study/history.js';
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

it('tells times apart that are far from zero, in the window and in the terminal', async () => {
  const keys = {
    'adapt->start_time': 500034,
    'adapt->end_time': 500034.03,
    'adapt->timestep': 0.01,
    'adapt->strategy': 'explicit',
  };
  const { records } = await solveProblem({ example: 'heat' }, keys);
  const results = { records, contents: { dimension: 2 }, check: {} } as unknown as Results;
  const time = stepColumns(results).find(({ name }) => name === 'time');
  const printed = records.map(convergenceTable({ kind: 'heat', norm: 'L2', macroMesh: { dimension: 2 } }));
  expect(records.length).toBeGreaterThan(3);
  for (const [step, record] of [...records.entries()].slice(1)) {
    expect(Number(time?.format(record.time, step))).toBeCloseTo(record.time, 3);
    expect(Number(printed[step].trim().split(/\s+/)[1])).toBeCloseTo(record.time, 2);
  }
});
