/** Sums, products and blocks of matrices in compressed rows. */
import { InputError } from '../base/errors.js';
import type { Csr } from '../kernels/csr.js';
import { kernels } from '../kernels/kernels.js';

export { transpose } from '../kernels/solve/algebra.js';

const shape = (matrix: Csr): string => `${matrix.rowCount} by ${matrix.columnCount}`;

/** A x. */
export function multiply(matrix: Csr, x: ArrayLike<number>): Float64Array {
  if (x.length !== matrix.columnCount) {
    throw new InputError(`cannot multiply a ${shape(matrix)} matrix by a vector of ${x.length} values`);
  }
  return kernels().multiply({ matrix, x: x instanceof Float64Array ? x : Float64Array.from(x) });
}

export function rowSums({ rowCount, rowStarts, values }: Csr): Float64Array {
  const sums = new Float64Array(rowCount);
  for (let row = 0; row < rowCount; row++) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) sums[row] += values[k];
  }
  return sums;
}

/** a A + b B. */
export function addMatrices(a: number, A: Csr, b: number, B: Csr): Csr {
  if (shape(A) !== shape(B)) throw new InputError(`cannot add a ${shape(A)} matrix and a ${shape(B)} matrix`);
  const { rowCount, columnCount } = A;
  const rowStarts = new Int32Array(rowCount + 1);
  const columns = new Int32Array(A.rowStarts[rowCount] + B.rowStarts[rowCount]);
  const values = new Float64Array(columns.length);
  let size = 0;
  for (let row = 0, i = 0, j = 0; row < rowCount; row++) {
    const endA = A.rowStarts[row + 1];
    const endB = B.rowStarts[row + 1];
    for (; i < endA || j < endB; size++) {
      const left = i < endA ? A.columns[i] : columnCount;
      const right = j < endB ? B.columns[j] : columnCount;
      columns[size] = Math.min(left, right);
      values[size] = (left <= right ? a * A.values[i++] : 0) + (right <= left ? b * B.values[j++] : 0);
    }
    rowStarts[row + 1] = size;
  }
  return { rowCount, columnCount, rowStarts, columns: columns.slice(0, size), values: values.slice(0, size) };
}

/**
 * With a diagonal that is larger in its last few digits, a matrix that rounding has made singular can be factorised.
 */
export function stiffened(matrix: Csr, share = 1e-13): Csr {
  const { rowCount, rowStarts, columns } = matrix;
  const values = matrix.values.slice();
  for (let row = 0; row < rowCount; row++) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) if (columns[k] === row) values[k] *= 1 + share;
  }
  return { ...matrix, values };
}

/** Where each block row or block column starts, and the total at the end. */
function blockStarts(what: 'row' | 'column', sizes: readonly (readonly (number | undefined)[])[]): number[] {
  const starts = [0];
  for (const [index, line] of sizes.entries()) {
    const known = [...new Set(line.filter((size) => size !== undefined))];
    if (known.length === 0) throw new InputError(`block ${what} ${index + 1} is empty, so its size is unknown`);
    if (known.length > 1) {
      throw new InputError(`the blocks of block ${what} ${index + 1} have ${known.join(' and ')} ${what}s`);
    }
    starts.push(starts[index] + known[0]);
  }
  return starts;
}

/** One matrix from rows of blocks, where `undefined` is a block of zeros. */
export function blockMatrix(blocks: readonly (readonly (Csr | undefined)[])[]): Csr {
  const width = Math.max(0, ...blocks.map((line) => line.length));
  const heights = blocks.map((line) => line.map((block) => block?.rowCount));
  const widths = Array.from({ length: width }, (_, j) => blocks.map((line) => line[j]?.columnCount));
  const firstRows = blockStarts('row', heights);
  const firstColumns = blockStarts('column', widths);
  const rowCount = firstRows[blocks.length];
  const total = blocks.flat().reduce((sum, block) => sum + (block?.rowStarts[block.rowCount] ?? 0), 0);
  const rowStarts = new Int32Array(rowCount + 1);
  const columns = new Int32Array(total);
  const values = new Float64Array(total);
  let size = 0;
  for (const [i, line] of blocks.entries()) {
    for (let row = 0; row < firstRows[i + 1] - firstRows[i]; row++) {
      for (let j = 0; j < line.length; j++) {
        const block = line[j];
        if (block === undefined) continue;
        for (let k = block.rowStarts[row]; k < block.rowStarts[row + 1]; k++, size++) {
          columns[size] = firstColumns[j] + block.columns[k];
          values[size] = block.values[k];
        }
      }
      rowStarts[firstRows[i] + row + 1] = size;
    }
  }
  return { rowCount, columnCount: firstColumns[width], rowStarts, columns, values };
}

/** To rounding, which is judged row by row, since coefficients may differ by many orders of magnitude. */
export function isSymmetric({ rowCount, rowStarts, columns, values }: Csr): boolean {
  const sizes = new Float64Array(rowCount);
  for (let row = 0; row < rowCount; row++) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) sizes[row] = Math.max(sizes[row], Math.abs(values[k]));
  }
  const differs = (gap: number, i: number, j: number): boolean => Math.abs(gap) > 1e-12 * Math.min(sizes[i], sizes[j]);
  // Going down the rows meets the entries left of each diagonal in their order, so a row needs only a cursor.
  const unmatched = rowStarts.slice();
  /** Passes a row's entries up to a column. They have no mirror image, and so must be as good as 0. */
  const vanishBefore = (row: number, column: number): boolean => {
    for (; unmatched[row] < rowStarts[row + 1] && columns[unmatched[row]] < column; unmatched[row]++)
      if (differs(values[unmatched[row]], row, columns[unmatched[row]])) return false;
    return true;
  };
  for (let i = 0; i < rowCount; i++) {
    if (!vanishBefore(i, i)) return false;
    for (let k = unmatched[i]; k < rowStarts[i + 1]; k++) {
      const j = columns[k];
      if (j === i) continue;
      if (!vanishBefore(j, i)) return false;
      const mirror = unmatched[j] < rowStarts[j + 1] && columns[unmatched[j]] === i ? values[unmatched[j]++] : 0;
      if (differs(values[k] - mirror, i, j)) return false;
    }
  }
  return true;
}
