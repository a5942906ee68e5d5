/**
 * Finds the point of a cell, a facet or a whole mesh that is nearest to a target x. With F the map from the reference
 * cell, the Gauss-Newton method (Björck, "Numerical Methods for Least Squares Problems", 1996) repeats
 *
 *   xi <- xi + argmin_s |F'(xi) s - (x - F(xi))|,
 *
 * and moves xi back into the cell after each step. On a facet, s keeps to that facet's directions.
 */
import { mapPoint } from '../../mesh/geometry.js';
import { addLeastSquares, confine } from '../../mesh/locate.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { MeshGeometry } from '../geometry/mesh-geometry.js';
import { CORNERS } from '../geometry/simplices.js';
import { minus, norm, plus, vec3 } from '../geometry/vectors.js';
import type { Vec3 } from '../options.js';

/** A point of a mesh: in a cell's reference coordinates, and in the world. */
export interface Spot {
  readonly cell: number;
  readonly reference: Vec3;
  readonly point: Vec3;
}

export const distanceBetween = (a: Vec3, b: Vec3): number => norm(minus(a, b));

export const spotAt = (mesh: Mesh, cell: number, reference: Vec3): Spot => ({
  cell,
  reference,
  point: vec3(mapPoint(mesh, cell, reference)),
});

/** Where a reference point of one cell goes; with `axes`, the derivative along them. */
export type CellMap = (reference: Vec3, axes?: readonly number[]) => Vec3;

/** The reference point of a cell, or of one of its facets, that `map` brings closest to `target`. */
export function preimage(
  mesh: Mesh,
  cell: number,
  target: Vec3,
  facet?: readonly number[],
  map: CellMap = (reference, axes) => vec3(mapPoint(mesh, cell, reference, axes)),
): Vec3 {
  const shape = mesh.referenceCell(cell);
  const corners = CORNERS[shape.kind];
  const directions = facet
    ? facet.slice(1, shape.dimension).map((local) => minus(corners[local], corners[facet[0]]))
    : shape.axes.map((local) => corners[local]);
  let reference = facet
    ? directions.reduce((sum, direction) => plus(sum, direction, 1 / shape.dimension), corners[facet[0]])
    : vec3(shape.centre);
  const columns = new Float64Array(12);
  for (let iteration = 0; iteration < 20; iteration++) {
    const slopes = shape.axes.map((_, axis) => map(reference, [axis]));
    for (const [i, direction] of directions.entries()) {
      const column = slopes.reduce((sum, slope, axis) => plus(sum, slope, direction[axis]), [0, 0, 0]);
      columns.set(column, 3 * i);
    }
    const step = new Float64Array(3);
    const change = addLeastSquares(columns, directions.length, Float64Array.from(minus(target, map(reference))), step);
    if (!Number.isFinite(change)) break;
    const next = Float64Array.from(directions.reduce((sum, direction, i) => plus(sum, direction, step[i]), reference));
    confine(shape, next);
    const moved = distanceBetween(reference, vec3(next));
    reference = vec3(next);
    if (moved < 1e-13) break;
  }
  return reference;
}

export const closestOf = (spots: readonly Spot[], target: Vec3): Spot =>
  spots.reduce((a, b) => (distanceBetween(b.point, target) < distanceBetween(a.point, target) ? b : a));

/** The point of the mesh at `target`, or beside it by no more than `tolerance`. */
export function spotNear({ mesh, locator }: MeshGeometry, target: Vec3, tolerance: number): Spot | undefined {
  const cell = locator.find(...target);
  const spot = cell < 0 ? undefined : spotAt(mesh, cell, vec3(locator.reference));
  const rounding = 64 * Number.EPSILON * norm(target);
  return spot && distanceBetween(spot.point, target) <= tolerance + rounding ? spot : undefined;
}

/** From the centre of a sphere every cell is as near as any other. */
const MOST_CANDIDATES = 300;

/** The point of a surface or curve that is nearest to `target`, however far that is. */
export function nearestSpot(geometry: MeshGeometry, target: Vec3): Spot {
  const on = spotNear(geometry, target, 0);
  if (on !== undefined) return on;
  const { mesh } = geometry;
  const n = mesh.worldDimension;
  const bulge = mesh.geometry.order > 1 ? 1.5 : 1;
  const candidates: { cell: number; least: number }[] = [];
  // The nearest vertex so far bounds the distance from above. A cell can do better only if its first vertex is within
  // the cell's size of that bound.
  let most = Infinity;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const vertices = mesh.cellVertices(cell);
    const first = vec3(mesh.coordinates, n * vertices[0], n);
    let size = 0;
    for (const vertex of vertices) size = Math.max(size, distanceBetween(first, vec3(mesh.coordinates, n * vertex, n)));
    const distance = distanceBetween(first, target);
    most = Math.min(most, distance);
    if (distance - bulge * size <= most) candidates.push({ cell, least: distance - bulge * size });
  }
  const spots = candidates
    .filter(({ least }) => least <= most)
    .sort((a, b) => a.least - b.least)
    .slice(0, MOST_CANDIDATES)
    .flatMap(({ cell }) =>
      [undefined, ...mesh.referenceCell(cell).facets].map((facet) =>
        spotAt(mesh, cell, preimage(mesh, cell, target, facet)),
      ),
    );
  return closestOf(spots, target);
}
