import { misuse } from '../base/arguments.js';
import { InputError } from '../base/errors.js';
import type { Csr } from '../kernels/csr.js';

const ARRAYS = { rowStarts: Int32Array, columns: Int32Array, values: Float64Array };

/** Refuses a matrix that a program has spoilt. Loops over its rows trust it, and might otherwise never end. */
export function checkMatrix(matrix: Csr): void {
  const { rowCount, columnCount, rowStarts, columns, values } = matrix;
  const fault = (text: string) => new InputError(`the form's matrix has been changed wrongly: ${text}`);
  if (rowStarts?.length !== rowCount + 1 || rowStarts[0] !== 0) {
    throw fault(`rowStarts must hold ${rowCount + 1} offsets, from 0 on`);
  }
  const entries = Math.min(columns?.length, values?.length);
  for (let row = 0; row < rowCount; row++) {
    const end = rowStarts[row + 1];
    if (!(end >= rowStarts[row] && end <= entries)) {
      throw fault(`rowStarts[${row + 1}] is ${end}; the offsets must ascend, to at most the ${entries} entries`);
    }
    for (let k = rowStarts[row]; k < end; k++) {
      if (columns[k] >= 0 && columns[k] < columnCount) continue;
      throw fault(`columns[${k}] is ${columns[k]}; a column must be from 0 to ${columnCount - 1}`);
    }
  }
}

/** Says what the addon found wrong with a matrix, which it checks faster but explains less. */
export function explainMatrix(matrix: Csr): void {
  for (const [name, Kind] of Object.entries(ARRAYS)) {
    const array: unknown = Reflect.get(matrix, name);
    if (array instanceof Kind) continue;
    throw misuse(`the matrix's ${name}`, `of the type ${Kind.name}`, array, `convert it with ${Kind.name}.from`);
  }
  checkMatrix(matrix);
}
