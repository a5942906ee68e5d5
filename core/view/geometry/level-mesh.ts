/**
 * Joins the pieces of a level set into a mesh, and chooses how fine its lattice has to be.
 *
 * Linear interpolation on n pieces per edge has an error of order 1 / n^2. In a cell of size h where the function
 * departs from affine by the share b of its variation, the set is then off by about h b / n^2, so
 *
 *   n = 2 sqrt(h b / tolerance),
 *
 * with the factor 2 as a margin. This is a rule of thumb from samples, and no bound.
 */
import { CellFunction } from '../../mesh/cell-function.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { Vec3 } from '../options.js';
import { affordablePieces, bending, type Implicit, traceLevelSet } from './level-set.js';
import { cross, dot, minus, norm, plus, vec3 } from './vectors.js';

/** A level set as connected segments or triangles, which all face the side where the function is positive. */
export interface LevelMesh {
  readonly points: Vec3[];
  /** The corners of each piece in turn. */
  readonly corners: number[];
  /** Per corner of each piece, its reference coordinates in the piece's cell. */
  readonly references: Vec3[];
  readonly cells: number[];
}

/** The size of a cell's bounding box, and `bending` for its geometry and for `functions`, which are loaded on it. */
function shapeOf(mesh: Mesh, map: CellFunction, cell: number, functions: readonly Implicit[]): [number, number] {
  const { differences, components, offset } = map;
  map.load(cell);
  let size = 0;
  for (let i = components; i < map.nodeCount * components; i++) size = Math.max(size, Math.abs(differences[i]));
  const bends = functions.map((implicit) => (implicit.linear ? 0 : bending(mesh, cell, implicit.at)));
  for (let c = 0; c < components && !(map.degree === 1 && mesh.simplicial); c++) {
    const coordinate = (u: number, v: number, w: number): number => {
      map.evaluate(u, v, w);
      // The ramp keeps a coordinate that hardly varies from looking strongly bent.
      return offset[c] + 3 * size * u;
    };
    bends.push(4 * bending(mesh, cell, coordinate));
  }
  return [size, Math.max(0, ...bends.filter(Number.isFinite))];
}

/** The pieces per edge that keep the level sets of `functions` within `tolerance`, a length, of the true ones. */
export function piecesFor(functions: readonly Implicit[], cells: readonly number[], tolerance: number): number {
  const { mesh } = functions[0];
  const map = CellFunction.geometry(mesh);
  const bounds = new Float64Array(3);
  let worst = 0;
  if (map.degree === 1 && mesh.simplicial && functions.every(({ linear }) => linear)) return 1;
  for (let i = 0; i < cells.length; i += Math.ceil(cells.length / 5000)) {
    for (const implicit of functions) implicit.load(cells[i], bounds);
    const [size, bend] = shapeOf(mesh, map, cells[i], functions);
    worst = Math.max(worst, size * bend);
  }
  return affordablePieces(mesh, cells.length, 2 * Math.sqrt(worst / tolerance));
}

export function levelMesh(implicit: Implicit, cells: readonly number[], pieces: number): LevelMesh {
  const map = CellFunction.geometry(implicit.mesh);
  const result: LevelMesh = { points: [], corners: [], references: [], cells: [] };
  const numbers = new Map<number, number>();
  const offsetOf = (point: Vec3): Vec3 => {
    map.evaluate(point[0], point[1], point[2]);
    return vec3(map.offset);
  };
  traceLevelSet(implicit, cells, pieces, (cell, corners, beside, sign) => {
    if (cell !== result.cells.at(-1)) map.load(cell);
    const offsets = corners.map(({ point }) => offsetOf(point));
    const [a, b, c] = offsets;
    const away = minus(offsetOf(beside), a);
    // The sign of the volume that the piece spans with a point beside it tells whether its corners must be reversed.
    const facing =
      b === undefined ? 1 : sign * dot(away, cross(minus(b, a), c === undefined ? [0, 0, 1] : minus(c, a)));
    for (let i = 0; i < corners.length; i++) {
      const corner = facing < 0 ? corners.length - 1 - i : i;
      const { key, point } = corners[corner];
      const place = plus(vec3(map.base), offsets[corner]);
      let number = numbers.get(key);
      // Equal keys at different places: the function jumps between the cells.
      if (number === undefined || norm(minus(result.points[number], place)) > 1e-6 * norm(away) + 1e-15 * norm(place)) {
        number = result.points.push(place) - 1;
        numbers.set(key, number);
      }
      result.corners.push(number);
      result.references.push(point);
    }
    result.cells.push(cell);
  });
  return result;
}
