/** Merges vertices that lie at one place, so that pieces which were meshed apart become one body. */
import { DisjointSets } from '../base/disjoint-sets.js';
import { Mesh, type Part } from './mesh.js';
import { BOUNDARY } from './neighbours.js';

/** Vertices coincide if they do to this share of their cells' shortest edge, as files with six digits need. */
const TOLERANCE = 1e-4;
/** Vertices are sorted along a direction in which few of them tie. */
export const SWEEP = [0.7548776662, 0.5698402909, 0.3247179572];

/** The vertices of the outer sides, with those that coincide in one set. */
export function coincidentVertices(mesh: Mesh): DisjointSets {
  const { coordinates, worldDimension: n, neighbours, sideStride } = mesh;
  const distance = (a: number, b: number): number => {
    let square = 0;
    for (let i = 0; i < n; i++) square += (coordinates[a * n + i] - coordinates[b * n + i]) ** 2;
    return Math.sqrt(square);
  };
  const reaches = new Map<number, number>();
  for (let side = neighbours.indexOf(BOUNDARY); side >= 0; side = neighbours.indexOf(BOUNDARY, side + 1)) {
    for (const vertex of mesh.sideVertices(side)) {
      let reach = reaches.get(vertex) ?? Infinity;
      for (const other of mesh.cellVertices(Math.floor(side / sideStride)))
        if (other !== vertex) reach = Math.min(reach, TOLERANCE * distance(vertex, other));
      reaches.set(vertex, reach);
    }
  }
  const along = (vertex: number): number =>
    SWEEP.slice(0, n).reduce((sum, x, i) => sum + x * coordinates[vertex * n + i], 0);
  const sorted = Array.from(reaches, ([vertex, reach]) => ({ vertex, reach, place: along(vertex) })).sort(
    (a, b) => a.place - b.place,
  );
  // Vertices that are close in space are close along the sweep, so each is compared with the next few only.
  const sets = new DisjointSets(mesh.vertexCount);
  for (const [i, { vertex, reach, place }] of sorted.entries()) {
    for (let j = i + 1; j < sorted.length && sorted[j].place <= place + 2 * reach; j++) {
      if (distance(vertex, sorted[j].vertex) <= Math.min(reach, sorted[j].reach)) sets.join(vertex, sorted[j].vertex);
    }
  }
  return sets;
}

/** The mesh with its coincident vertices merged. Cells and sides keep their numbers. */
export function weld(mesh: Mesh): Mesh {
  const { labels, count } = coincidentVertices(mesh).label();
  if (count === mesh.vertexCount) return mesh;
  const { name, worldDimension: n, coordinateSystem, elementTypes, geometry, gluing, dimension } = mesh;
  const renumber = (vertices: Int32Array): Int32Array => vertices.map((vertex) => labels[vertex]);
  const coordinates = new Float64Array(count * n);
  for (let vertex = mesh.vertexCount - 1; vertex >= 0; vertex--)
    coordinates.set(mesh.coordinates.subarray(vertex * n, (vertex + 1) * n), labels[vertex] * n);
  const joined = new Mesh({
    name,
    worldDimension: n,
    coordinateSystem,
    elementTypes,
    coordinates,
    blocks: mesh.blocks.map(({ kind, vertices }) => ({ kind, vertices: renumber(vertices) })),
    geometry: geometry.order > 1 ? geometry : undefined,
    gluing: gluing && { ...gluing, vertices: renumber(gluing.vertices) },
  });
  const { neighbours } = joined;
  const carry = (part: Part): Part => {
    if (part.dimension < dimension - 1) return { ...part, members: renumber(part.members) };
    if (part.dimension === dimension) return part;
    // Two walls that have become one side count once.
    const own = new Set(part.members);
    const isTwin = (side: number): boolean =>
      mesh.neighbours[side] < 0 && neighbours[side] < side && own.has(neighbours[side]);
    return { ...part, members: part.members.filter((side) => !isTwin(side)) };
  };
  return joined.with({ parts: mesh.parts.map(carry) });
}
