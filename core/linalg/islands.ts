/**
 * Islands: parts of a scalar problem that are far stiffer than everything that holds them. The matrix is read as a
 * network with the conductances |a_ij|, and searched as for a maximum spanning forest (Kruskal, 1956).
 */
import { DisjointSets } from '../base/disjoint-sets.js';
import type { Csr } from '../kernels/csr.js';

export interface Islands {
  /** For each island, its stiffest unknown. */
  readonly pins: readonly number[];
  /** For each unknown, the island to which it is tied most firmly, or -1 if that is the Dirichlet boundary. */
  readonly basins: Int32Array;
}

/** Couplings that differ by less than this factor are joined in one pass. */
const PASS = 100;

/**
 * Joins the unknowns along their couplings, strongest first, as Kruskal's method does. A row's sum couples it to the
 * ground, as the fixed unknowns do. A set that has not reached the ground when the couplings have become `contrast`
 * times weaker than its own diagonal is an island, and two sets that are held are never joined.
 */
export function findIslands(
  { rowCount, rowStarts, columns, values }: Csr,
  { fixed, diagonal, rowSums }: { fixed: Uint8Array; diagonal: Float64Array; rowSums: Float64Array },
  contrast: number,
): Islands {
  const ground = rowCount;
  const sets = new DisjointSets(rowCount + 1);
  const held = new Uint8Array(rowCount + 1).fill(1, ground);
  const pins: number[] = [];
  for (let row = 0; row < rowCount; row++) if (fixed[row]) sets.join(ground, row);
  // Visits the couplings that could still join two sets.
  const forCouplings = (visit: (a: number, b: number, size: number) => void): void => {
    const offer = (row: number, other: number, size: number): void => {
      const a = sets.root(row);
      const b = sets.root(other);
      if (a !== b && !(held[a] && held[b])) visit(a, b, size);
    };
    for (let row = 0; row < rowCount; row++) {
      if (fixed[row]) continue;
      offer(row, ground, Math.abs(rowSums[row]));
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) offer(row, columns[k], Math.abs(values[k]));
    }
  };
  for (;;) {
    let strongest = 0;
    forCouplings((_a, _b, size) => {
      if (size > strongest) strongest = size;
    });
    if (strongest === 0) break;
    for (let row = 0; row < rowCount; row++) {
      if (held[row] || sets.root(row) !== row || diagonal[row] <= contrast * strongest) continue;
      held[row] = 1;
      pins.push(row);
    }
    // A set goes by its pin if it is held, and else by its stiffest unknown.
    forCouplings((a, b, size) => {
      if (!(size >= strongest / PASS)) return;
      if (held[a] || (!held[b] && diagonal[a] >= diagonal[b])) sets.join(a, b);
      else sets.join(b, a);
    });
  }
  const numbers = new Map(pins.map((pin, island) => [pin, island]));
  return { pins, basins: new Int32Array(rowCount).map((_, row) => numbers.get(sets.root(row)) ?? -1) };
}
