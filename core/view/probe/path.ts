// The points that a line probe reads. They depend on the mesh and the two ends, never on the camera.

import { addLeastSquares } from '../../mesh/locate.js';
import type { Mesh } from '../../mesh/mesh.js';
import { BOUNDARY } from '../../mesh/neighbours.js';
import type { Plane } from '../geometry/level-set.js';
import type { MeshGeometry } from '../geometry/mesh-geometry.js';
import { CREASE_COSINE } from '../geometry/skin.js';
import { cross, dot, minus, norm, normalised, plus, vec3 } from '../geometry/vectors.js';
import type { Vec3 } from '../options.js';
import { distanceBetween, nearestSpot, type Spot, spotAt, spotNear } from './nearest.js';
import { curveRoute, type Leg, lengthOf, normalAt, planeRoute, surfaceRoute, uprightPlane } from './route.js';

/** A point of a path. In a gap it has no spot. */
export interface Station {
  readonly distance: number;
  readonly point: Vec3;
  readonly spot?: Spot;
}

export interface Path {
  readonly course: 'straight' | 'surface' | 'curve';
  readonly stations: readonly Station[];
}

/**
 * As shares of the line's length: how far outside the mesh an end may lie, as one with five digits does, and a point
 * between the ends, as on a face that was written in single precision; and how far an end may lie from a cut.
 */
export const TOLERANCE = { end: 1e-4, between: 1e-6, cut: 5e-3 };

/** Where a segment crosses the mesh's boundary, in ascending shares of it. Sides are taken as flat. */
function crossings({ mesh, neighbours }: MeshGeometry, from: Vec3, to: Vec3): number[] {
  const n = mesh.dimension;
  const columns = new Float64Array(12);
  const shares: number[] = [];
  for (let side = neighbours.indexOf(BOUNDARY); side >= 0; side = neighbours.indexOf(BOUNDARY, side + 1)) {
    const [first, ...others] = mesh.sideVertices(side).map((vertex) => vec3(mesh.coordinates, n * vertex, n));
    for (let fan = 0; fan + n - 1 <= others.length; fan++) {
      columns.set(minus(to, from));
      for (let i = 1; i < n; i++) columns.set(minus(first, others[fan + i - 1]), 3 * i);
      const solution = new Float64Array(3);
      addLeastSquares(columns, n, Float64Array.from(minus(first, from)), solution);
      const [share, u, v] = solution;
      if (share > 0 && share < 1 && Math.min(u, v, 1 - u - v) > -1e-9) shares.push(share);
    }
  }
  return shares.sort((a, b) => a - b);
}

function straight(geometry: MeshGeometry, from: Vec3, to: Vec3, count: number): Station[] {
  const { mesh } = geometry;
  const length = distanceBetween(from, to);
  const at = (share: number): Station => {
    const point = share === 1 ? to : plus(from, minus(to, from), share);
    return { distance: share * length, point, spot: spotNear(geometry, point, TOLERANCE.between * length) };
  };
  if (length === 0) return [at(0)];
  // A slit or a wall that falls between two stations gets one of its own.
  const breaks = mesh.dimension === mesh.worldDimension ? crossings(geometry, from, to) : [];
  const narrow = breaks.slice(1).flatMap((end, i) => {
    const width = end - breaks[i];
    return width > TOLERANCE.between && width < 2 / count ? [end - width / 2] : [];
  });
  const shares = [...Array.from({ length: count }, (_, i) => i / (count - 1)), ...narrow];
  const stations = [...new Set(shares)].sort((a, b) => a - b).map(at);
  return stations.flatMap((station, i) => {
    const next = stations[i + 1] ?? station;
    if (!station.spot === !next.spot) return [station];
    const known = station.spot ? station : next;
    let [inside, outside] = station.spot ? [station, next] : [next, station];
    for (let halving = 0; halving < 24; halving++) {
      const middle = at((inside.distance + outside.distance) / 2 / length);
      if (middle.spot) inside = middle;
      else outside = middle;
    }
    const rim = inside.spot?.point ?? inside.point;
    const distance = dot(minus(rim, from), minus(to, from)) / length;
    const further = (distance - known.distance) * (station.spot ? 1 : -1) > 2 * TOLERANCE.between * length;
    return further ? [station, { ...inside, distance, point: rim }] : [station];
  });
}

/** Equally spaced along the legs, and on both rims of every hole. */
function along(mesh: Mesh, legs: readonly Leg[], count: number): Station[] {
  const spacing = lengthOf(legs) / (count - 1);
  const stations: Station[] = [];
  const add = (distance: number, spot: Spot) => stations.push({ distance, point: spot.point, spot });
  add(0, legs[0].from);
  let [start, next] = [0, 1];
  for (const { from, to, length, leap } of legs) {
    if (leap) {
      if (start > stations[stations.length - 1].distance) add(start, from);
      stations.push({ distance: start + length / 2, point: plus(from.point, minus(to.point, from.point), 0.5) });
      add(start + length, to);
    }
    for (; next < count - 1 && next * spacing <= start + length; next++) {
      const reference = plus(from.reference, minus(to.reference, from.reference), (next * spacing - start) / length);
      if (!leap) add(next * spacing, spotAt(mesh, from.cell, reference));
    }
    start += length;
  }
  if (start > stations[stations.length - 1].distance) add(start, legs[legs.length - 1].to);
  return stations;
}

/** Arc to chord at 155 degrees. Ends that face each other more nearly than that ask for the way through the body. */
const ROUND_THE_BODY = 1.39;

/** The way over a solid's skin, if both ends lie on one curved face. */
function overFace(geometry: MeshGeometry, from: Vec3, to: Vec3, count: number): Station[] | undefined {
  const chord = distanceBetween(from, to);
  const skin = geometry.surface.mesh;
  const [start, goal] = [from, to].map((end) => spotNear(geometry.surface, end, TOLERANCE.end * chord));
  const legs = start && goal && planeRoute(skin, uprightPlane(skin, start, goal), start, goal);
  if (legs === undefined || legs.some(({ leap }) => leap)) return undefined;
  const origin = legs[0].from.point;
  const direction = normalised(minus(legs[legs.length - 1].to.point, origin));
  const flat = legs.every(({ to }) => norm(cross(minus(to.point, origin), direction)) <= TOLERANCE.between * chord);
  if (flat || lengthOf(legs) > ROUND_THE_BODY * chord) return undefined;
  const normals = legs.map((leg) => normalAt(skin, leg.from));
  // What is drawn with a crease is two faces.
  if (normals.some((normal, i) => i > 0 && Math.abs(dot(normal, normals[i - 1])) < CREASE_COSINE)) return undefined;
  return along(skin, legs, count).map((station) => ({
    ...station,
    spot: spotNear(geometry, station.point, TOLERANCE.end * chord),
  }));
}

/**
 * About `count` stations from one point to another. The path is straight, except that it keeps to a mesh that is a
 * surface or a curve, and to a curved face of a solid that holds both ends. Ends that lie in `cut` are joined within it.
 */
export function probePath(
  geometry: MeshGeometry,
  first: Vec3,
  last: Vec3,
  cut: Plane | undefined,
  count: number,
): Path {
  const { mesh } = geometry;
  const typed = [first, last].map((end) => vec3(end, 0, mesh.worldDimension));
  const chord = distanceBetween(typed[0], typed[1]);
  const inCut =
    cut !== undefined &&
    typed.every((end) => Math.abs(dot(minus(end, cut.origin), cut.normal)) <= TOLERANCE.cut * chord);
  if (mesh.dimension === mesh.worldDimension) {
    const [from, to] = typed.map((end) =>
      spotNear(geometry, end, 0) ? end : (spotNear(geometry, end, TOLERANCE.end * chord)?.point ?? end),
    );
    const curved = mesh.dimension === 3 && chord > 0 && !inCut ? overFace(geometry, from, to, count) : undefined;
    return curved
      ? { course: 'surface', stations: curved }
      : { course: 'straight', stations: straight(geometry, from, to, count) };
  }
  const [start, goal] = typed.map((end) => nearestSpot(geometry, end));
  const route = (): Leg[] | undefined => {
    if (mesh.dimension === 1) return curveRoute(mesh, start, goal);
    return (inCut ? planeRoute(mesh, cut, start, goal) : undefined) ?? surfaceRoute(mesh, start, goal);
  };
  const legs = distanceBetween(start.point, goal.point) > 0 ? route() : undefined;
  if (legs === undefined) return { course: 'straight', stations: straight(geometry, start.point, goal.point, count) };
  return { course: mesh.dimension === 1 ? 'curve' : 'surface', stations: along(mesh, legs, count) };
}
