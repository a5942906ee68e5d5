/** Brings the blocks of a system of several fields, such as velocity and pressure, to one size in any units. */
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

/**
 * The diagonal of S, in powers of two, for which S A S is balanced; undefined if A is so already. The system is then
 * S A S y = S b with x = S y. A constraint gets the weight that it has in a flow of unit size and viscosity.
 */
export function balancingScales(matrix: Csr, spaces: readonly NodalSpace[]): Float64Array | undefined {
  let end = 0;
  const ranges = spaces.map(({ nodeCount, components }) => {
    end += nodeCount * components;
    return [end - nodeCount * components, end];
  });
  const own = ranges.map((range) => typicalEntry(matrix, range, range));
  const main = own.findIndex((size) => size > 0);
  if (main < 0) return undefined;
  const powers = ranges.map((range, b) => {
    const { cellCount, dimension } = spaces[b].mesh;
    const coupling = typicalEntry(matrix, range, ranges[main]);
    const candidates = [Math.sqrt(own[main] / own[b]), (own[main] / coupling) * cellCount ** (-1 / dimension)];
    const power = b === main ? 0 : Math.round(Math.log2(Math.min(...candidates)));
    return Number.isFinite(power) && Math.abs(power) > CLOSE ? power : 0;
  });
  if (powers.every((power) => power === 0)) return undefined;
  const scales = new Float64Array(end);
  for (const [b, [first, last]] of ranges.entries()) scales.fill(2 ** powers[b], first, last);
  return scales;
}

/** Turns A into S A S. */
export function scaleMatrix({ rowCount, rowStarts, columns, values }: Csr, scales: Float64Array): void {
  for (let row = 0; row < rowCount; row++) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) values[k] *= scales[row] * scales[columns[k]];
  }
}
