import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Csr } from '../kernels/csr.js';
import { buildRows, entry } from '../kernels/solve/algebra.js';
import { addMatrices, blockMatrix, isSymmetric, multiply, rowSums, transpose } from './sparse.js';

const sparse = (rows: number[][]): Csr =>
  buildRows(rows.length, rows[0].length, (row, emit) => {
    for (const [column, value] of rows[row].entries()) if (value !== 0) emit(column, value);
  });

/** The entries as rows, after checking that the columns ascend. */
function dense(matrix: Csr): number[][] {
  return Array.from({ length: matrix.rowCount }, (_, row) => {
    const columns = matrix.columns.subarray(matrix.rowStarts[row], matrix.rowStarts[row + 1]);
    expect([...columns]).toEqual([...new Set(columns.slice().sort())]);
    return Array.from({ length: matrix.columnCount }, (_entry, column) => entry(matrix, row, column) + 0);
  });
}

const exactly = (length: number) => ({ minLength: length, maxLength: length });
const tables = fc.array(fc.array(fc.constantFrom(0, 0, 0, 1, -2, 5), exactly(7)), exactly(4));
const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

it('agrees with dense arithmetic', () => {
  const property = fc.property(tables, tables, (a, b) => {
    const [A, B] = [sparse(a), sparse(b)];
    expect([...multiply(A, b[0])]).toEqual(a.map((row) => total(row.map((value, j) => value * b[0][j]))));
    expect([...rowSums(A)]).toEqual(a.map(total));
    expect(dense(transpose(A))).toEqual(a[0].map((_, j) => a.map((row) => row[j])));
    expect(dense(addMatrices(2, A, 3, B))).toEqual(a.map((row, i) => row.map((value, j) => 2 * value + 3 * b[i][j])));
    const blocks = blockMatrix([
      [A, B],
      [undefined, A],
    ]);
    expect(dense(blocks)).toEqual([
      ...a.map((row, i) => [...row, ...b[i]]),
      ...a.map((row) => [...row.map(() => 0), ...row]),
    ]);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

it('names the shapes that disagree', () => {
  const [wide, tall] = [sparse([[1, 2]]), sparse([[1], [2]])];
  expect(() => multiply(wide, [1])).toThrow('cannot multiply a 1 by 2 matrix by a vector of 1 values');
  expect(() => addMatrices(1, wide, 1, tall)).toThrow('cannot add a 1 by 2 matrix and a 2 by 1 matrix');
  expect(() => blockMatrix([[wide, tall]])).toThrow('the blocks of block row 1 have 1 and 2 rows');
  expect(() => blockMatrix([[wide, undefined]])).toThrow('block column 2 is empty');
});

it('tells a symmetric matrix from one with any single entry changed, whatever the pattern and the sizes of the rows', () => {
  const [index, change] = [fc.nat(3), fc.constantFrom(1, -2, -5)];
  const property = fc.property(tables, index, index, change, (table, i, j, by) => {
    const rows = table.map((_, a) => table.map((_row, b) => (a === b ? 9 : table[Math.min(a, b)][Math.max(a, b)])));
    // Row 0 is far stiffer than the others, and one of its entries is off by rounding.
    rows[0][0] = 1e20;
    rows[0][3] += 1e-14;
    expect(isSymmetric(sparse(rows))).toBe(true);
    rows[i][j] += by;
    expect(isSymmetric(sparse(rows))).toBe(i === j);
  });
  fc.assert(property, { seed: 14, numRuns: 300 });
});
