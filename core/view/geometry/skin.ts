// The outside of a solid: its faces, and the creases between them.
import { CellFunction } from '../../mesh/cell-function.js';
import type { Mesh } from '../../mesh/mesh.js';
import { Domain } from '../../mesh/mesh.js';
import { BOUNDARY } from '../../mesh/neighbours.js';
import { submesh } from '../../mesh/submesh.js';
import type { Vec3 } from '../options.js';
import { CORNERS } from './simplices.js';
import { cross, dot, minus, normalised, plus, vec3 } from './vectors.js';

/** Faces that meet at a sharper angle than this have a crease between them. */
export const CREASE_COSINE = Math.cos((40 * Math.PI) / 180);

/** The sides and edges that bound some cells of a 3D mesh. */
export interface Skin {
  readonly sides: readonly number[];
  readonly edges: readonly SkinEdge[];
}

interface SkinEdge {
  readonly cell: number;
  readonly locals: readonly number[];
  /** In the first face, the direction that leaves the edge at a right angle. */
  readonly inward: Vec3;
  crease: boolean;
}

/**
 * The skin of the cells that `kept` marks with 1, or of all. Each edge is met from its two faces. Where these continue
 * each other, their inward directions are opposite; a chord over a hundredth of the face stands in for a derivative.
 */
export function skinOf(mesh: Mesh, neighbours: Int32Array, kept?: Uint8Array): Skin {
  const stride = mesh.sideStride;
  const map = CellFunction.geometry(mesh);
  const place = (point: Vec3): Vec3 => {
    map.evaluate(point[0], point[1], point[2]);
    return vec3(map.offset);
  };
  const sides: number[] = [];
  const edges = new Map<number, SkinEdge>();
  for (let side = 0; side < neighbours.length; side++) {
    const other = neighbours[side];
    if (other !== BOUNDARY && (kept === undefined || other < 0 || kept[Math.floor(other / stride)] === 1)) continue;
    const cell = Math.floor(side / stride);
    if (kept?.[cell] === 0) continue;
    sides.push(side);
    const { kind, facets } = mesh.referenceCell(cell);
    const facet = facets[side % stride];
    const vertices = mesh.cellVertices(cell);
    map.load(cell);
    for (let i = 0; i < facet.length; i++) {
      const locals = [facet[i], facet[(i + 1) % facet.length]];
      const [a, b, far] = [...locals, facet[(i + 2) % facet.length]].map((local) => CORNERS[kind][local]);
      const middle = plus(a, minus(b, a), 0.5);
      const start = place(middle);
      const tangent = minus(place(plus(middle, minus(b, a), 0.01)), start);
      const across = minus(place(plus(middle, minus(far, middle), 0.01)), start);
      const inward = normalised(cross(cross(tangent, across), tangent));
      const [p, q] = [vertices[locals[0]], vertices[locals[1]]];
      const key = Math.min(p, q) * mesh.vertexCount + Math.max(p, q);
      const met = edges.get(key);
      if (met === undefined) edges.set(key, { cell, locals, inward, crease: true });
      else met.crease = -dot(met.inward, inward) < CREASE_COSINE;
    }
  }
  return { sides, edges: [...edges.values()] };
}

/** The skin as a surface mesh of its own. */
export function skinMesh(mesh: Mesh, neighbours: Int32Array): Mesh {
  const corners = (side: number): number => mesh.sideVertices(side).length;
  const members = neighbours
    .map((other, side) => (other === BOUNDARY ? side : -1))
    .filter((side) => side >= 0)
    .sort((a, b) => corners(a) - corners(b));
  return submesh(new Domain(mesh, { name: 'skin', dimension: 2, members }));
}
