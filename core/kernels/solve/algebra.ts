/**
 * Vectors, and matrices in compressed sparse rows, in plain loops (Saad, Iterative Methods for Sparse Linear Systems,
 * 2003, chapter 3).
 */
import type { Csr } from '../csr.js';
import type { NullSpace, SolveStatus } from '../solve-task.js';

export type Vector = Float64Array;
/** A matrix or a preconditioner. It returns a new vector. */
export type LinearMap = (x: Vector) => Vector;

/** Ends a solve, whose outcome then has this status. */
export class Failure extends Error {
  constructor(readonly status: SolveStatus) {
    super(status);
  }
}

export function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export const norm = (a: Vector): number => Math.sqrt(dot(a, a));

export const largestSize = (values: Vector): number =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The largest value less the least. */
export const rangeOf = (values: Vector): number =>
  values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));

/** Sets y to a x + b y, and returns it. */
export function combine(a: number, x: Vector, b: number, y: Vector): Vector {
  for (let i = 0; i < y.length; i++) y[i] = a * x[i] + b * y[i];
  return y;
}

export const add = (a: number, x: Vector, y: Vector): Vector => combine(a, x, 1, y);
export const scaled = (a: number, x: Vector): Vector => add(a, x, new Float64Array(x.length));

export function rowTimes({ rowStarts, columns, values }: Csr, row: number, x: Vector): number {
  let sum = 0;
  for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) sum += values[k] * x[columns[k]];
  return sum;
}

export function applyMatrix(matrix: Csr, x: Vector): Vector {
  const y = new Float64Array(matrix.rowCount);
  for (let row = 0; row < y.length; row++) y[row] = rowTimes(matrix, row, x);
  return y;
}

export type Visit = (column: number, value: number) => void;

export function forRow({ rowStarts, columns, values }: Csr, row: number, visit: Visit): void {
  for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) visit(columns[k], values[k]);
}

export function entry({ rowStarts, columns, values }: Csr, row: number, column: number): number {
  for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) if (columns[k] === column) return values[k];
  return 0;
}

export const diagonalOf = (matrix: Csr): Vector =>
  new Float64Array(matrix.rowCount).map((_, row) => entry(matrix, row, row));

export function inverseDiagonal(matrix: Csr): Vector {
  const inverse = diagonalOf(matrix).map((value) => 1 / value);
  if (!inverse.every(Number.isFinite)) throw new Failure('zero diagonal');
  return inverse;
}

/** A matrix whose rows are the sums of what `write` emits. */
export function buildRows(rowCount: number, columnCount: number, write: (row: number, emit: Visit) => void): Csr {
  const rowStarts = new Int32Array(rowCount + 1);
  const columns: number[] = [];
  const values: number[] = [];
  const sums = new Float64Array(columnCount);
  const lastRow = new Int32Array(columnCount).fill(-1);
  for (let row = 0; row < rowCount; row++) {
    const listed: number[] = [];
    write(row, (column, value) => {
      if (lastRow[column] !== row) listed.push(column);
      sums[column] = lastRow[column] === row ? sums[column] + value : value;
      lastRow[column] = row;
    });
    for (const column of listed.sort((a, b) => a - b)) {
      columns.push(column);
      values.push(sums[column]);
    }
    rowStarts[row + 1] = columns.length;
  }
  return { rowCount, columnCount, rowStarts, columns: Int32Array.from(columns), values: Float64Array.from(values) };
}

export function product(a: Csr, b: Csr): Csr {
  return buildRows(a.rowCount, b.columnCount, (row, emit) =>
    forRow(a, row, (middle, left) => forRow(b, middle, (column, right) => emit(column, left * right))),
  );
}

export function transpose(matrix: Csr): Csr {
  const size = matrix.rowStarts[matrix.rowCount];
  const rowStarts = new Int32Array(matrix.columnCount + 1);
  for (let k = 0; k < size; k++) rowStarts[matrix.columns[k] + 1]++;
  for (let row = 0; row < matrix.columnCount; row++) rowStarts[row + 1] += rowStarts[row];
  const next = rowStarts.slice();
  const columns = new Int32Array(size);
  const values = new Float64Array(size);
  for (let row = 0; row < matrix.rowCount; row++) {
    for (let k = matrix.rowStarts[row]; k < matrix.rowStarts[row + 1]; k++) {
      const at = next[matrix.columns[k]]++;
      columns[at] = row;
      values[at] = matrix.values[k];
    }
  }
  return { rowCount: matrix.columnCount, columnCount: matrix.rowCount, rowStarts, columns, values };
}

/** The matrix with the rows and columns of the identity for the fixed unknowns. */
export function eliminate(matrix: Csr, fixed: Uint8Array): Csr {
  return buildRows(matrix.rowCount, matrix.rowCount, (row, emit) => {
    if (fixed[row]) emit(row, 1);
    else forRow(matrix, row, (column, value) => fixed[column] || emit(column, value));
  });
}

/** Subtracts from each function of the null space its mean value, in place. */
export function removeConstants({ first, components }: NullSpace, x: Vector): Vector {
  for (let start = first; start < first + components; start++) {
    let sum = 0;
    for (let i = start; i < x.length; i += components) sum += x[i];
    for (let i = start; i < x.length; i += components) x[i] -= (sum * components) / (x.length - first);
  }
  return x;
}
