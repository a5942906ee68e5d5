/**
 * The way from one point of a surface or curve to another. A surface is cut by a plane through both points, and the
 * shortest way along the pieces of that cut is found as in Dijkstra, "A note on two problems in connexion with graphs",
 * Numerische Mathematik, 1959. On a sphere the upright plane gives the great circle; in general the way is no geodesic.
 */
import { mapPoint } from '../../mesh/geometry.js';
import type { Mesh } from '../../mesh/mesh.js';
import { levelMesh } from '../geometry/level-mesh.js';
import { crossedCells, type Plane, planeDistance } from '../geometry/level-set.js';
import { clamp, cross, dot, minus, norm, normalised, planeAxes, plus, scaledBy, vec3 } from '../geometry/vectors.js';
import type { Vec3 } from '../options.js';
import { distanceBetween, type Spot, spotAt } from './nearest.js';

/** A stretch within one cell, or a leap over a hole. */
export interface Leg {
  readonly from: Spot;
  readonly to: Spot;
  readonly length: number;
  readonly leap: boolean;
}

/** A segment within one cell. Pieces meet where they have the same node. */
interface Piece {
  readonly nodes: readonly [number, number];
  readonly ends: readonly [Spot, Spot];
}

export const lengthOf = (legs: readonly Leg[]): number => legs.reduce((sum, { length }) => sum + length, 0);

export function normalAt(mesh: Mesh, { cell, reference }: Spot): Vec3 {
  const [a, b] = [0, 1].map((axis) => vec3(mapPoint(mesh, cell, reference, [axis])));
  return normalised(cross(a, b));
}

/** Enough for about a thousand pieces in all, where cells are not flat. */
const piecesPerCell = (mesh: Mesh, cells: number): number =>
  mesh.simplicial && mesh.geometry.order === 1 ? 1 : clamp(Math.ceil(1024 / cells), 2, 32);

function piecesOfCurve(mesh: Mesh): Piece[] {
  const count = piecesPerCell(mesh, mesh.cellCount);
  return Array.from({ length: count * mesh.cellCount }, (_, piece) => {
    const [cell, i] = [Math.floor(piece / count), piece % count];
    const [first, last] = mesh.cellVertices(cell);
    const inner = mesh.vertexCount + piece;
    return {
      nodes: [i === 0 ? first : inner, i === count - 1 ? last : inner + 1],
      ends: [spotAt(mesh, cell, [i / count, 0, 0]), spotAt(mesh, cell, [(i + 1) / count, 0, 0])],
    };
  });
}

function piecesInPlane(mesh: Mesh, plane: Plane): Piece[] {
  const distance = planeDistance(mesh, plane);
  const crossed = crossedCells(distance);
  const { points, corners, references, cells } = levelMesh(distance, crossed, piecesPerCell(mesh, crossed.length));
  return cells.map((cell, piece) => {
    const end = (at: number): Spot => ({ cell, reference: references[at], point: points[corners[at]] });
    return { nodes: [corners[2 * piece], corners[2 * piece + 1]], ends: [end(2 * piece), end(2 * piece + 1)] };
  });
}

/** Parts the piece that `spot` lies on at a new node. Returns false if it lies on none. */
function insert(mesh: Mesh, pieces: Piece[], spot: Spot, node: number, slack: number): boolean {
  let best = { at: -1, share: 0, miss: Infinity };
  for (const [at, { ends }] of pieces.entries()) {
    const [step, offset] = [ends[1], spot].map(({ point }) => minus(point, ends[0].point));
    const share = clamp(dot(offset, step) / dot(step, step) || 0, 0, 1);
    const miss = norm(plus(offset, step, -share));
    if (miss < best.miss && miss < slack + norm(step)) best = { at, share, miss };
  }
  if (best.at < 0) return false;
  const { nodes, ends } = pieces[best.at];
  const [a, b] = ends;
  const middle =
    a.cell === spot.cell ? spot : spotAt(mesh, a.cell, plus(a.reference, minus(b.reference, a.reference), best.share));
  pieces[best.at] = { nodes: [nodes[0], node], ends: [a, middle] };
  pieces.push({ nodes: [node, nodes[1]], ends: [middle, b] });
  return true;
}

const [START, GOAL] = [-1, -2];
/** So dear that a leap is made only where no piece leads on. */
const LEAP_COST = 1000;

/** The shortest way along pieces (Dijkstra), with leaps between their loose ends. */
function shortest(mesh: Mesh, pieces: Piece[], start: Spot, goal: Spot): Leg[] | undefined {
  const chord = distanceBetween(start.point, goal.point);
  if (!insert(mesh, pieces, start, START, chord / 50) || !insert(mesh, pieces, goal, GOAL, chord / 50))
    return undefined;
  const exits = new Map<number, { node: number; from: Spot; to: Spot }[]>();
  for (const { nodes, ends } of pieces) {
    for (const i of [0, 1]) {
      exits.set(nodes[i], [...(exits.get(nodes[i]) ?? []), { node: nodes[1 - i], from: ends[i], to: ends[1 - i] }]);
    }
  }
  const loose = [...exits].flatMap(([node, ways]) => (ways.length === 1 ? [{ node, to: ways[0].from }] : []));
  const reached = new Map<number, { cost: number; before?: number; leg?: Leg }>([[START, { cost: 0 }]]);
  const costOf = (node: number): number => reached.get(node)?.cost ?? Infinity;
  for (const front = new Set([START]); front.size > 0; ) {
    const here = [...front].reduce((a, b) => (costOf(b) < costOf(a) ? b : a));
    if (here === GOAL) break;
    front.delete(here);
    const go = (node: number, from: Spot, to: Spot, leap: boolean): void => {
      const length = distanceBetween(from.point, to.point);
      const cost = costOf(here) + length * (leap ? LEAP_COST : 1);
      if (cost >= costOf(node)) return;
      reached.set(node, { cost, before: here, leg: { from, to, length, leap } });
      front.add(node);
    };
    const ways = exits.get(here) ?? [];
    for (const { node, from, to } of ways) go(node, from, to, false);
    if (ways.length === 1) for (const { node, to } of loose) go(node, ways[0].from, to, true);
  }
  const legs: Leg[] = [];
  for (let step = reached.get(GOAL); step?.leg; step = reached.get(step.before ?? START)) legs.push(step.leg);
  // The two copies of a seam are no hole.
  const real = legs.reverse().filter(({ length, leap }) => length > (leap ? 1e-6 : 1e-12) * chord);
  return real.length > 0 ? real : undefined;
}

/** The shorter way along a curve. */
export const curveRoute = (mesh: Mesh, start: Spot, goal: Spot): Leg[] | undefined =>
  shortest(mesh, piecesOfCurve(mesh), start, goal);

/** The way over a surface within a plane that holds both ends. */
export const planeRoute = (mesh: Mesh, plane: Plane, start: Spot, goal: Spot): Leg[] | undefined =>
  shortest(mesh, piecesInPlane(mesh, plane), start, goal);

/** The plane through two points that stands upright on the surface there, turned round their chord by an angle. */
export function uprightPlane(mesh: Mesh, start: Spot, goal: Spot, degrees = 0): Plane {
  const along = normalised(minus(goal.point, start.point));
  const [a, b] = [start, goal].map((spot) => cross(along, normalAt(mesh, spot)));
  const sum = plus(a, b, dot(a, b) < 0 ? -1 : 1);
  const normal = norm(sum) > 1e-6 ? normalised(sum) : planeAxes(along)[0];
  const angle = (degrees * Math.PI) / 180;
  return {
    origin: start.point,
    normal: plus(scaledBy(normal, Math.cos(angle)), cross(along, normal), Math.sin(angle)),
  };
}

/** The upright plane comes twice, since a way that runs along edges is found only from one side of it. */
const ANGLES = [0, 180, 20, -20, 40, -40, 60, -60, 80, -80];
/** A little more than half a circle is to its diameter. */
const DETOUR = 1.6;

/** How much longer a way may be for each length of hole that it avoids. */
const HOLE_COST = 3;

/** The way over a surface in the upright plane, or in a tilted one if that has a hole, a long detour or no way at all. */
export function surfaceRoute(mesh: Mesh, start: Spot, goal: Spot): Leg[] | undefined {
  let best: { legs: Leg[]; cost: number } | undefined;
  for (const degrees of ANGLES) {
    const legs = planeRoute(mesh, uprightPlane(mesh, start, goal, degrees), start, goal);
    if (legs === undefined) continue;
    const holes = lengthOf(legs.filter(({ leap }) => leap));
    const cost = lengthOf(legs) + HOLE_COST * holes;
    if (cost < 0.99 * (best?.cost ?? Infinity)) best = { legs, cost };
    if (holes === 0 && cost <= DETOUR * distanceBetween(start.point, goal.point)) break;
  }
  return best?.legs;
}
