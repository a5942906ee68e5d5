// Pairs the periodic walls of a macro file by its transformations, and finds such transformations for a writer.
import type { Gluing, Mesh } from '../mesh/mesh.js';
import { SWEEP } from '../mesh/weld.js';
import { distance, dot, linearPart, pointOf, shift, transform } from './motions.js';

/** A wall and its partner, with the vertices of the first and their images on the second. */
export interface WallPair {
  readonly sides: readonly [number, number];
  readonly vertices: readonly [readonly number[], readonly number[]];
}

/** Walls match if their vertices do to this share of the element's shortest edge, as files with six digits need. */
const TOLERANCE = 1e-4;

export const MOST_TRANSFORMATIONS = 1000;

const mean = (points: readonly number[][]): number[] =>
  points[0].map((_, k) => points.reduce((sum, point) => sum + point[k], 0) / points.length);
const wallPoints = (mesh: Mesh, side: number): number[][] => mesh.sideVertices(side).map((v) => pointOf(mesh, v));

function tolerance(mesh: Mesh, side: number, share = TOLERANCE): number {
  const corners = Array.from(mesh.cellVertices(Math.floor(side / mesh.sideStride)), (v) => pointOf(mesh, v));
  return share * Math.min(...corners.flatMap((a, i) => corners.slice(i + 1).map((b) => distance(a, b))));
}

/** The pair, if the matrix carries the first wall onto the second. */
export function matchWalls(
  mesh: Mesh,
  side: number,
  other: number,
  matrix: Float64Array,
  share?: number,
): WallPair | undefined {
  const reach = tolerance(mesh, side, share);
  const targets = mesh.sideVertices(other);
  const images = wallPoints(mesh, side).flatMap((point) => {
    const image = transform(matrix, point);
    return targets.find((vertex) => distance(pointOf(mesh, vertex), image) <= reach) ?? [];
  });
  return images.length === targets.length
    ? { sides: [side, other], vertices: [mesh.sideVertices(side), images] }
    : undefined;
}

/** The shift that takes the centre of one wall to that of another. */
export function shiftBetween(mesh: Mesh, side: number, other: number): Float64Array {
  return shift(mean(wallPoints(mesh, side)), mean(wallPoints(mesh, other)));
}

export function isIsometry(matrix: Float64Array, n: number): boolean {
  const rows = linearPart(matrix, n);
  return rows.every((a, i) => rows.every((b, j) => Math.abs(dot(a, b) - Number(i === j)) <= TOLERANCE));
}

/**
 * Per matrix, the outer walls that it carries onto others. `stated` is the table "element wall transformations", in
 * which matrix k leads from a wall marked -k.
 */
export function pairWalls(mesh: Mesh, matrices: readonly Float64Array[], stated?: Int32Array): WallPair[][] {
  const along = (point: readonly number[]): number => point.reduce((sum, x, k) => sum + x * SWEEP[k], 0);
  const walls = Array.from(mesh.neighbours.keys())
    .filter((side) => mesh.neighbours[side] < 0 && stated?.[side] !== 0)
    .map((side) => ({ side, centre: mean(wallPoints(mesh, side)), reach: tolerance(mesh, side), free: true }))
    .sort((a, b) => along(a.centre) - along(b.centre));
  const places = walls.map((wall) => along(wall.centre));
  return matrices.map((matrix, k) =>
    walls.flatMap((wall) => {
      if (!wall.free || (stated && Math.abs(stated[wall.side]) !== k + 1)) return [];
      const image = transform(matrix, wall.centre);
      const place = along(image);
      let low = 0;
      for (let high = walls.length; low < high; ) {
        const middle = (low + high) >> 1;
        if (places[middle] < place - 2 * wall.reach) low = middle + 1;
        else high = middle;
      }
      for (; places[low] <= place + 2 * wall.reach; low++) {
        const other = walls[low];
        if (!other.free || other === wall || distance(other.centre, image) > wall.reach) continue;
        const pair = matchWalls(mesh, wall.side, other.side, matrix);
        if (pair === undefined) continue;
        wall.free = other.free = false;
        return [pair];
      }
      return [];
    }),
  );
}

/** Pairs in an order that does not depend on how they were found. */
export function gluingOf(mesh: Mesh, pairs: readonly WallPair[], transformations?: readonly Float64Array[]): Gluing {
  const ordered = pairs
    .map(({ sides, vertices }) => {
      const low = sides[0] < sides[1] ? 0 : 1;
      const own = mesh.sideVertices(sides[low]);
      const images = own.map((vertex) => vertices[1 - low][vertices[low].indexOf(vertex)]);
      return { sides: [sides[low], sides[1 - low]], vertices: [...own, ...images] };
    })
    .sort((a, b) => a.sides[0] - b.sides[0]);
  const sides = Int32Array.from(ordered.flatMap((pair) => pair.sides));
  return { sides, vertices: Int32Array.from(ordered.flatMap((pair) => pair.vertices)), transformations };
}

/** Matrices from which a reader finds exactly this mesh's gluing again: the given ones, or else shifts. */
export function transformationsOf(mesh: Mesh, gluing: Gluing): readonly Float64Array[] | undefined {
  const { sides, vertices } = gluing;
  const d = mesh.dimension;
  const matrices = [...(gluing.transformations ?? [])];
  const pairs: WallPair[] = [];
  for (let wall = 0; wall < sides.length; wall += 2) {
    const [a, b] = [sides[wall], sides[wall + 1]];
    const corners = (at: number): number[] => [...vertices.subarray(at * d, (at + 1) * d)];
    pairs.push({ sides: [a, b], vertices: [corners(wall), corners(wall + 1)] });
    if (matrices.some((matrix) => matchWalls(mesh, a, b, matrix) ?? matchWalls(mesh, b, a, matrix))) continue;
    if (matrices.push(shiftBetween(mesh, a, b)) > 16) return undefined;
  }
  const found = gluingOf(mesh, pairWalls(mesh.with({ gluing: undefined }), matrices).flat());
  return found.vertices.join() === gluingOf(mesh, pairs).vertices.join() ? matrices : undefined;
}
