// Cuts the edges of a periodic mesh whose two ends are glued to each other.
import { lagrange } from '../element/lagrange.js';
import { vertexClasses } from '../mesh/forest/vertex-order.js';
import { mapPoint } from '../mesh/geometry.js';
import { type Geometry, Mesh, type Part } from '../mesh/mesh.js';
import { gluingOf, type WallPair } from './amc-periodic.js';
import type { WorldPoint } from './motions.js';

/** A piece of a cell. It keeps the cell's local numbers, with midpoints in the place of some corners. */
interface Piece {
  readonly parent: number;
  readonly vertices: readonly number[];
  /** The corners in the parent's reference cell. */
  readonly corners: readonly WorldPoint[];
  /** A bit for each facet that lies in the same facet of the parent. */
  readonly outer: number;
}

const edgeName = (a: number, b: number): string => `${Math.min(a, b)} ${Math.max(a, b)}`;

/** Cuts every cell at the edges whose ends are glued to each other, in one order of edges, so that the pieces conform. */
function cutCells(mesh: Mesh) {
  const classes = vertexClasses(mesh);
  const { cell: reference } = lagrange(mesh.blocks[0].kind, 1);
  const coordinates = [...mesh.coordinates];
  const midpoints = new Map<string, number>();
  const cut = (piece: Piece): Piece[] => {
    const { parent, vertices, corners, outer } = piece;
    const [edge] = reference.edges
      .map((ends) => [...ends].sort((i, j) => vertices[i] - vertices[j]))
      .filter(([i, j]) => vertices[j] < classes.length && classes[vertices[i]] === classes[vertices[j]])
      .sort(([i, j], [k, l]) => vertices[i] - vertices[k] || vertices[j] - vertices[l]);
    if (edge === undefined) return [piece];
    const middle = corners[edge[0]].map((x, k) => (x + corners[edge[1]][k]) / 2);
    const name = edgeName(vertices[edge[0]], vertices[edge[1]]);
    const midpoint =
      midpoints.get(name) ?? coordinates.push(...mapPoint(mesh, parent, middle)) / mesh.worldDimension - 1;
    midpoints.set(name, midpoint);
    return edge.flatMap((moved, end) =>
      cut({
        parent,
        vertices: vertices.map((vertex, i) => (i === moved ? midpoint : vertex)),
        corners: corners.map((corner, i) => (i === moved ? middle : corner)),
        outer: outer & ~(1 << edge[1 - end]),
      }),
    );
  };
  const pieces: Piece[] = [];
  const starts = [0];
  for (let parent = 0; parent < mesh.cellCount; parent++) {
    starts.push(
      pieces.push(...cut({ parent, vertices: [...mesh.cellVertices(parent)], corners: reference.vertices, outer: 15 })),
    );
  }
  return { pieces, starts, midpoints, coordinates: Float64Array.from(coordinates) };
}

function geometryOf(mesh: Mesh, pieces: readonly Piece[], starts: readonly number[]): Geometry | undefined {
  const { order, cellNodes } = mesh.geometry;
  if (order === 1) return undefined;
  const { nodes, size } = lagrange(mesh.blocks[0].kind, order);
  const coordinates = [...mesh.geometry.coordinates];
  const rows = pieces.flatMap(({ parent, corners: [origin, ...others] }) => {
    if (starts[parent + 1] - starts[parent] === 1)
      return [...cellNodes[0].subarray(parent * size, (parent + 1) * size)];
    return nodes.map((node) => {
      const point = origin.map((x, k) => others.reduce((sum, corner, axis) => sum + node[axis] * (corner[k] - x), x));
      return coordinates.push(...mapPoint(mesh, parent, point)) / mesh.worldDimension - 1;
    });
  });
  return { order, coordinates: Float64Array.from(coordinates), cellNodes: [Int32Array.from(rows)] };
}

/**
 * The same periodic mesh of tetrahedra, with each edge cut in two that joins a vertex to its own image. Such edges
 * surround the axis of a sector however fine its mesh is, and they keep it from being bisected. Undefined if the two
 * copies of a wall are not cut alike.
 */
export function splitSelfGluedEdges(mesh: Mesh): Mesh | undefined {
  const { name, worldDimension, gluing } = mesh;
  if (gluing === undefined) return mesh;
  const { pieces, starts, midpoints, coordinates } = cutCells(mesh);
  const cellsIn = (cell: number) => Array.from({ length: starts[cell + 1] - starts[cell] }, (_, i) => starts[cell] + i);
  const sidesIn = (side: number) =>
    cellsIn(side >> 2).flatMap((cell) => (pieces[cell].outer & (1 << (side & 3)) ? 4 * cell + (side & 3) : []));
  const membersOf = ({ dimension, members }: Part): number[] =>
    [...members].flatMap((member, at) => {
      if (dimension > 1) return dimension === 3 ? cellsIn(member) : sidesIn(member);
      const midpoint = dimension === 1 && at & 1 ? midpoints.get(edgeName(members[at - 1], member)) : undefined;
      return midpoint === undefined ? member : [midpoint, midpoint, member];
    });
  const open = new Mesh({
    name,
    worldDimension,
    coordinates,
    blocks: [{ kind: 'tetrahedron', vertices: Int32Array.from(pieces.flatMap(({ vertices }) => vertices)) }],
    parts: mesh.parts.map((part) => ({ ...part, members: Int32Array.from(membersOf(part)) })),
    geometry: geometryOf(mesh, pieces, starts),
  });
  const pairs: WallPair[] = [];
  for (let wall = 0; wall < gluing.sides.length; wall += 2) {
    const [from, to] = [wall, wall + 1].map((at) => {
      const [a, b, c] = gluing.vertices.subarray(3 * at, 3 * at + 3);
      return [a, b, c, ...[edgeName(a, b), edgeName(b, c), edgeName(c, a)].map((edge) => midpoints.get(edge) ?? -1)];
    });
    for (const side of sidesIn(gluing.sides[wall])) {
      const own = open.sideVertices(side);
      const images = own.map((vertex) => to[from.indexOf(vertex)]);
      const other = sidesIn(gluing.sides[wall + 1]).find((s) => open.sideVertices(s).every((v) => images.includes(v)));
      if (other === undefined) return undefined;
      pairs.push({ sides: [side, other], vertices: [own, images] });
    }
  }
  return open.with({ gluing: gluingOf(open, pairs, gluing.transformations) });
}
