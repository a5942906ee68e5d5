/**
 * How small a simplex may become in double precision. Its least height is d |T| / |F|, for its largest facet F, and its
 * vertices are known to epsilon times their largest coordinate. The ratio of the two says how many digits its shape has.
 */
import type { Mesh } from './mesh.js';

const edges = new Float64Array(9);

/** Twice the area of the triangle spanned by two vectors. */
function area(ax: number, ay: number, az: number, bx: number, by: number, bz: number): number {
  return Math.sqrt((ay * bz - az * by) ** 2 + (az * bx - ax * bz) ** 2 + (ax * by - ay * bx) ** 2);
}

/**
 * The smallest height of a simplex, in units of the rounding error of its coordinates. It does not change when the
 * mesh is scaled, until the cell's measure would underflow.
 */
export function heightInRoundings(mesh: Mesh, cell: number): number {
  const { coordinates, worldDimension: n, dimension: d } = mesh;
  const { vertices } = mesh.blocks[0];
  const first = cell * (d + 1);
  let largest = 0;
  for (let i = 0; i <= d; i++) {
    for (let k = 0; k < n; k++) largest = Math.max(largest, Math.abs(coordinates[vertices[first + i] * n + k]));
  }
  const scale = 1 / Math.max(largest * Number.EPSILON, d === 1 ? 1e-150 : d === 2 ? 1e-140 : 1e-95);
  for (let i = 0; i < d; i++) {
    const from = vertices[first] * n;
    const to = vertices[first + i + 1] * n;
    for (let k = 0; k < 3; k++) edges[3 * i + k] = k < n ? (coordinates[to + k] - coordinates[from + k]) * scale : 0;
  }
  const ax = edges[0];
  const ay = edges[1];
  const az = edges[2];
  if (d === 1) return Math.sqrt(ax * ax + ay * ay + az * az);
  const bx = edges[3];
  const by = edges[4];
  const bz = edges[5];
  if (d === 2) {
    const third = (bx - ax) ** 2 + (by - ay) ** 2 + (bz - az) ** 2;
    const longest = Math.sqrt(Math.max(ax * ax + ay * ay + az * az, bx * bx + by * by + bz * bz, third));
    return area(ax, ay, az, bx, by, bz) / longest || 0;
  }
  const cx = edges[6];
  const cy = edges[7];
  const cz = edges[8];
  const volume = Math.abs(cx * (ay * bz - az * by) + cy * (az * bx - ax * bz) + cz * (ax * by - ay * bx));
  const base = Math.max(
    area(ax, ay, az, bx, by, bz),
    area(ax, ay, az, cx, cy, cz),
    area(bx, by, bz, cx, cy, cz),
    area(bx - ax, by - ay, bz - az, cx - ax, cy - ay, cz - az),
  );
  return volume / base || 0;
}

export function leastHeight(mesh: Mesh): number {
  let least = Number.POSITIVE_INFINITY;
  for (let cell = 0; cell < mesh.cellCount; cell++) least = Math.min(least, heightInRoundings(mesh, cell));
  return least;
}

/** A lower simplex cannot be told from a flat one in double precision. */
export const FLAT_HEIGHT = 4;

/** The first flat simplex, or -1. */
export function findFlatCell(mesh: Mesh): number {
  for (let cell = 0; cell < mesh.cellCount; cell++) if (heightInRoundings(mesh, cell) < FLAT_HEIGHT) return cell;
  return -1;
}

/** A simplex's determinant, whose sign is its orientation. The mesh must fill its space. */
export function determinant(coordinates: Float64Array, cells: Int32Array, d: number, cell: number): number {
  const origin = cells[cell * (d + 1)] * d;
  const e = edges;
  for (let i = 0; i < d; i++) {
    const to = cells[cell * (d + 1) + i + 1] * d;
    for (let k = 0; k < d; k++) e[3 * i + k] = coordinates[to + k] - coordinates[origin + k];
  }
  if (d === 1) return e[0];
  const planar = e[0] * e[4] - e[1] * e[3];
  return d === 2 ? planar : e[8] * planar + e[6] * (e[1] * e[5] - e[2] * e[4]) + e[7] * (e[2] * e[3] - e[0] * e[5]);
}
