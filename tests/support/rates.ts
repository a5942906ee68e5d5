import type { StepRecord } from '../../core/study/types.js';

/** The fitted r in quantity ~ DOFs^(-r), over the last factor of `span` in DOFs. */
export function fittedRate(records: readonly StepRecord[], quantity: keyof StepRecord, span = 10): number {
  const tail = records.filter(({ dofs }) => dofs * span >= records[records.length - 1].dofs);
  const centred = (values: number[]): number[] => values.map((v) => v - values.reduce((a, b) => a + b) / values.length);
  const x = centred(tail.map(({ dofs }) => Math.log(dofs)));
  const y = centred(tail.map((record) => Math.log(record[quantity] as number)));
  return -x.reduce((sum, xi, i) => sum + xi * y[i], 0) / x.reduce((sum, xi) => sum + xi * xi, 0);
}
