/**
 * Brings the blocks of a system of several fields, such as velocity and pressure, to one size in any units: A x = b
 * becomes (R A C) y = R b with x = C y. This is equilibration (Higham, Accuracy and Stability of Numerical Algorithms,
 * 2002, chapter 7), but with one factor for all rows or columns of a field, so that constants stay constants.
 */
import type { Csr } from '../kernels/csr.js';
import type { NodalSpace } from './types.js';

/** Blocks that differ by less than this power of two are left alone. */
const CLOSE = 3;
const SAMPLES = 500;

/** The geometric mean, over some of the rows in a range, of the largest entry in a range of columns; or 0. */
function typicalEntry({ rowStarts, columns, values }: Csr, rows: readonly number[], within: readonly number[]): number {
  let [sum, count] = [0, 0];
  for (let row = rows[0]; row < rows[1]; row += Math.ceil((rows[1] - rows[0]) / SAMPLES)) {
    let largest = 0;
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      if (columns[k] >= within[0] && columns[k] < within[1]) largest = Math.max(largest, Math.abs(values[k]));
    }
    if (largest === 0) continue;
    sum += Math.log2(largest);
    count++;
  }
  return count === 0 ? 0 : 2 ** (sum / count);
}

/** The diagonals of R and C, in powers of two. The system A x = b becomes R A C y = R b with x = C y. */
export interface Scales {
  readonly rows: Float64Array;
  readonly columns: Float64Array;
}

/**
 * The scales for which R A C is balanced; undefined if A is so already. They are equal for a symmetric matrix. A
 * constraint gets the weight that it has in a flow of unit size and viscosity.
 */
export function balancingScales(matrix: Csr, spaces: readonly NodalSpace[], symmetric: boolean): Scales | undefined {
  let end = 0;
  const ranges = spaces.map(({ nodeCount, components }) => {
    end += nodeCount * components;
    return [end - nodeCount * components, end];
  });
  const own = ranges.map((range) => typicalEntry(matrix, range, range));
  const main = own.findIndex((size) => size > 0);
  if (main < 0) return undefined;
  const powers = ranges.map((range, b) => {
    if (b === main) return [0, 0];
    const { cellCount, dimension } = spaces[b].mesh;
    const coupling = typicalEntry(matrix, range, ranges[main]);
    const couplings = [coupling, symmetric ? coupling : typicalEntry(matrix, ranges[main], range)];
    // The most that the block's rows and columns may grow, and what both together would like to.
    const [rows, columns] = couplings.map((size) => Math.log2(own[main] / size) - Math.log2(cellCount) / dimension);
    const both = Math.min(Math.log2(own[main] / own[b]), rows + columns);
    // Rows and columns share the growth equally, unless that would let one of the two couplings outgrow the main block.
    const skew = Number.isFinite(rows + columns)
      ? (rows - columns) / 2
      : Math.min(0, rows - both / 2) - Math.min(0, columns - both / 2);
    return [both / 2 + skew, both / 2 - skew]
      .map(Math.round)
      .map((power) => (Number.isFinite(power) && Math.abs(power) > CLOSE ? power : 0));
  });
  if (powers.flat().every((power) => power === 0)) return undefined;
  const [rows, columns] = [0, 1].map((side) => {
    const scales = new Float64Array(end);
    for (const [b, [first, last]] of ranges.entries()) scales.fill(2 ** powers[b][side], first, last);
    return scales;
  });
  return { rows, columns };
}

/** Turns A into R A C. */
export function scaleMatrix({ rowCount, rowStarts, columns, values }: Csr, scales: Scales): void {
  for (let row = 0; row < rowCount; row++) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++)
      values[k] *= scales.rows[row] * scales.columns[columns[k]];
  }
}
