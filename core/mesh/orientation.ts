import { CELLS } from '../element/cells.js';
import { lagrange } from '../element/lagrange.js';
import type { Mesh } from './mesh.js';

/**
 * For each cell, the determinant of its straight map at the centre, over the product of the lengths of the map's
 * columns: between -1 and 1, and 0 on a flat cell whatever its size. Cells of a curve or a surface get no sign.
 */
export function cellOrientations(mesh: Mesh): Float64Array {
  const { coordinates, worldDimension: n, dimension: d } = mesh;
  const result = new Float64Array(mesh.cellCount).fill(1);
  if (d === 0) return result;
  const m = new Float64Array(9);
  for (const [b, { kind, vertices }] of mesh.blocks.entries()) {
    const { centre, axes } = CELLS[kind];
    const width = CELLS[kind].vertices.length;
    const slopes = axes.map((_, axis) => lagrange(kind, 1).evaluate(centre, [axis]));
    for (let at = 0, cell = mesh.blockStarts[b]; at < vertices.length; at += width, cell++) {
      for (let axis = 0; axis < d; axis++) {
        const slope = slopes[axis];
        let square = 0;
        for (let c = 0; c < n; c++) {
          const origin = coordinates[vertices[at] * n + c];
          let sum = 0;
          for (let i = 1; i < width; i++) sum += slope[i] * (coordinates[vertices[at + i] * n + c] - origin);
          m[3 * axis + c] = sum;
          square += sum * sum;
        }
        const scale = square > 0 ? 1 / Math.sqrt(square) : 0;
        for (let c = 0; c < n; c++) m[3 * axis + c] *= scale;
      }
      const x = m[1] * m[5] - m[2] * m[4];
      const y = m[2] * m[3] - m[0] * m[5];
      const z = m[0] * m[4] - m[1] * m[3];
      if (d === 1) result[cell] = n === 1 ? m[0] : Math.hypot(m[0], m[1], m[2]);
      else if (d === 2) result[cell] = n === 2 ? z : Math.sqrt(x * x + y * y + z * z);
      else result[cell] = x * m[6] + y * m[7] + z * m[8];
    }
  }
  return result;
}

/** Below this size of `cellOrientations`, rounding decides the sign: the cell is flat. */
export const FLAT = 1e-14;

/** For each kind, an order of the vertices that gives the same cell with the other orientation. */
export const MIRRORED = {
  point: [0],
  edge: [1, 0],
  triangle: [0, 2, 1],
  quadrangle: [0, 3, 2, 1],
  tetrahedron: [0, 2, 1, 3],
  prism: [0, 2, 1, 3, 5, 4],
  hexahedron: [0, 3, 2, 1, 4, 7, 6, 5],
} as const;
