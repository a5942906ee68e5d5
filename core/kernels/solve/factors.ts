/**
 * P A = L U within a band (Golub and Van Loan, Matrix Computations, section 4.3), and the incomplete A = L U + E by
 * level of fill (Saad, Iterative Methods for Sparse Linear Systems, 2003, section 10.3).
 */
import type { Csr } from '../csr.js';
import type { NullSpace } from '../solve-task.js';
import { eliminate, entry, Failure, forRow, type LinearMap } from './algebra.js';

const MOST_BAND_ENTRIES = 2.5e8;

/** The unknowns in Cuthill-McKee order. */
function bandOrder(matrix: Csr): number[] {
  const placed = new Set<number>();
  const spread = (root: number, reached: Set<number>): number[] => {
    for (const row of reached.add(root)) forRow(matrix, row, (column) => placed.has(column) || reached.add(column));
    return [...reached];
  };
  for (let seed = 0; seed < matrix.rowCount; seed++) {
    while (!placed.has(seed)) {
      const far = spread(seed, new Set()).pop() as number;
      for (const row of spread(far, new Set())) placed.add(row);
    }
  }
  return [...placed];
}

/** Gaussian elimination with row exchanges within a band. Where the matrix is singular it picks one solution. */
export function direct(given: Csr, nullSpace: NullSpace): LinearMap {
  const n = given.rowCount;
  // Fixing one value of each function takes its constants out of the null space.
  const pinned = new Uint8Array(n).fill(1, nullSpace.first, nullSpace.first + nullSpace.components);
  const matrix = eliminate(given, pinned);
  const order = bandOrder(matrix);
  const places = new Int32Array(n);
  for (const [place, row] of order.entries()) places[row] = place;
  let width = 0;
  const scales = new Float64Array(n);
  for (const [i, row] of order.entries()) {
    forRow(matrix, row, (column, value) => {
      width = Math.max(width, Math.abs(places[column] - i));
      scales[i] = Math.max(scales[i], Math.abs(value));
    });
    scales[i] ||= 1;
  }
  if (n * (3 * width + 1) > MOST_BAND_ENTRIES) throw new Failure('too large');
  const band = new Float64Array(n * (3 * width + 1));
  // Row i holds the columns from i - width to i + 2 width, since exchanges of rows double the upper band.
  const at = (i: number, j: number): number => 3 * width * i + width + j;
  for (const [i, row] of order.entries()) {
    forRow(matrix, row, (column, value) => {
      band[at(i, places[column])] = value / scales[i];
    });
  }
  const exchanges = new Int32Array(n);
  for (let k = 0; k < n; k++) {
    const [below, right] = [Math.min(n, k + width + 1), Math.min(n, k + 2 * width + 1)];
    let best = k;
    for (let i = k + 1; i < below; i++) if (Math.abs(band[at(i, k)]) > Math.abs(band[at(best, k)])) best = i;
    // An infinite pivot makes its unknown 0.
    if (Math.abs(band[at(best, k)]) < 1e-14) [best, band[at(k, k)]] = [k, Infinity];
    exchanges[k] = best;
    for (let j = k; j < right; j++) [band[at(k, j)], band[at(best, j)]] = [band[at(best, j)], band[at(k, j)]];
    for (let i = k + 1; i < below; i++) {
      band[at(i, k)] /= band[at(k, k)];
      const factor = band[at(i, k)];
      for (let j = k + 1; factor !== 0 && j < right; j++) band[at(i, j)] -= factor * band[at(k, j)];
    }
  }
  return (r) => {
    const y = Float64Array.from(order, (row, i) => (pinned[row] ? 0 : r[row] / scales[i]));
    for (let k = 0; k < n; k++) {
      [y[k], y[exchanges[k]]] = [y[exchanges[k]], y[k]];
      for (let i = k + 1; i < Math.min(n, k + width + 1); i++) y[i] -= band[at(i, k)] * y[k];
    }
    for (let k = n - 1; k >= 0; k--) {
      for (let j = k + 1; j < Math.min(n, k + 2 * width + 1); j++) y[k] -= band[at(k, j)] * y[j];
      y[k] /= band[at(k, k)];
    }
    return Float64Array.from(places, (place) => y[place]);
  };
}

type Entry = { column: number; value: number; level: number };
type FactorRow = { lower: Entry[]; pivot: number; upper: Entry[] };

/** The rows of L and U with fill up to level `most`, or undefined if a pivot loses the diagonal's sign. */
function incompleteFactors(matrix: Csr, most: number, shift: number): FactorRow[] | undefined {
  const rows: FactorRow[] = [];
  for (let row = 0; row < matrix.rowCount; row++) {
    const diagonal = entry(matrix, row, row);
    const entries = new Map<number, Entry>();
    const offer = (column: number, value: number, level: number): void => {
      const old = entries.get(column) ?? { value: 0, level };
      entries.set(column, { column, value: old.value + value, level: Math.min(old.level, level) });
    };
    offer(row, shift * diagonal, 0);
    forRow(matrix, row, (column, value) => offer(column, value, 0));
    const lower: Entry[] = [];
    for (;;) {
      let first = entries.get(row) as Entry;
      for (const other of entries.values()) if (other.level <= most && other.column < first.column) first = other;
      entries.delete(first.column);
      if (first.column === row) {
        if (first.value === 0 || first.value * diagonal < 1e-8 * diagonal ** 2) return undefined;
        const upper = [...entries.values()].filter(({ level }) => level <= most);
        rows.push({ lower, pivot: first.value, upper });
        break;
      }
      const { pivot, upper } = rows[first.column];
      first.value /= pivot;
      lower.push(first);
      for (const { column, value, level } of upper) offer(column, -first.value * value, first.level + level + 1);
    }
  }
  return rows;
}

/** ILU(k), of a matrix with a larger diagonal if its own pivots turn negative. */
export function ilu(matrix: Csr, level: number, shift = 0): LinearMap {
  if (shift > 100) throw new Failure('zero diagonal');
  const rows = incompleteFactors(matrix, level, shift);
  if (rows === undefined) return ilu(matrix, level, Math.max(2 * shift, 1e-3));
  return (r) => {
    const z = r.slice();
    for (let i = 0; i < z.length; i++) for (const { column, value } of rows[i].lower) z[i] -= value * z[column];
    for (let i = z.length - 1; i >= 0; i--) {
      for (const { column, value } of rows[i].upper) z[i] -= value * z[column];
      z[i] /= rows[i].pivot;
    }
    return z;
  };
}
