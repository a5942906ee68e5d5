import { expect } from 'vitest';
import type { StepRecord } from '../../core/study/types.js';
import { residua } from '../support/cli.js';
import type { Workbench } from './workbench.js';

/** `residua solve` on a file has to give the table that the window shows. */
export async function expectSameNumbers(bench: Workbench, path: string): Promise<void> {
  const { steps } = JSON.parse((await residua(['solve', path, '--json'])).stdout) as { steps: StepRecord[] };
  const { dofs, estimate } = await bench.table();
  expect(steps.map((step) => step.dofs)).toEqual(dofs);
  expect(steps.map((step) => Number(step.estimate.toExponential(3)))).toEqual(estimate);
}
