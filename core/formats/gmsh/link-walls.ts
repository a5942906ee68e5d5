/** From the nodes that a periodic link lists to the walls that it pairs, and to the motion that does it. */
import { Entities } from '../../mesh/entities.js';
import type { Mesh } from '../../mesh/mesh.js';
import { isIsometry, matchWalls, type WallPair } from '../amc-periodic.js';
import { dot, fitMotion, inverse, linearPart, pointOf, shift } from '../motions.js';
import { inward } from '../walls.js';

/** The image of each vertex of a link's master on its slave. */
export type VertexMap = ReadonlyMap<number, number>;

/** The outer sides of a mesh of simplices, of which each can be glued once. */
export class OuterWalls {
  private readonly sides: Int32Array;
  private readonly corners: Entities;
  /** The walls that start at each vertex. */
  private readonly starting = new Map<number, number[]>();
  private readonly taken = new Set<number>();

  constructor(mesh: Mesh) {
    this.sides = mesh.with({ parts: [] }).domain('boundary').members;
    this.corners = new Entities(mesh.dimension - 1, mesh.dimension);
    for (const side of this.sides) {
      const vertices = mesh.sideVertices(side);
      const wall = this.corners.add(vertices);
      this.starting.get(vertices[0])?.push(wall) ?? this.starting.set(vertices[0], [wall]);
    }
  }

  /** The free walls that a map carries onto others, and the number of those that it carries onto none. */
  match(map: VertexMap): { pairs: WallPair[]; unmatched: number } {
    const pairs: WallPair[] = [];
    const used = new Set<number>();
    let unmatched = 0;
    for (const vertex of map.keys()) {
      for (const wall of this.starting.get(vertex) ?? []) {
        const own = [...this.corners.row(wall)];
        const images = own.map((corner) => map.get(corner) ?? -1);
        if (images.includes(-1)) continue;
        const other = new Set(images).size === images.length ? this.corners.find(images) : -1;
        if (other < 0) unmatched++;
        if (other < 0 || other === wall) continue;
        const sides = [this.sides[wall], this.sides[other]] as const;
        if (sides.some((side) => this.taken.has(side) || used.has(side))) continue;
        for (const side of sides) used.add(side);
        pairs.push({ sides, vertices: [own, images] });
      }
    }
    return { pairs, unmatched };
  }

  take(pairs: readonly WallPair[]): void {
    for (const { sides } of pairs) for (const side of sides) this.taken.add(side);
  }
}

/** The file says which nodes belong together, so their places need to agree only to this share of the element's size. */
const LOOSE = 1e-2;

export function carries(mesh: Mesh, motion: Float64Array, { sides, vertices }: WallPair): boolean {
  return matchWalls(mesh, sides[0], sides[1], motion, LOOSE)?.vertices[1].join() === vertices[1].join();
}

/** The file's matrix in the mesh's own dimension, in both directions, since old releases of Gmsh wrote the inverse. */
export function statedMotions(affine: readonly number[], n: number): Float64Array[] {
  if (affine.length < 12) return [];
  const rows = [0, 4, 8].slice(0, n).flatMap((row) => [...affine.slice(row, row + n), affine[row + 3]]);
  const matrix = Float64Array.from(rows);
  return isIsometry(matrix, n) ? [matrix, inverse(matrix, n)] : [];
}

/** The motions that may be behind a map, the simpler first. A glued `pair` tells which side is the inside. */
export function guessedMotions(mesh: Mesh, map: VertexMap, pair?: WallPair): Float64Array[] {
  if (map.size === 0) return [];
  const [from, to] = [map.keys(), map.values()].map((list) => Array.from(list, (vertex) => pointOf(mesh, vertex)));
  const across = pair && ([inward(mesh, pair.sides[0]), inward(mesh, pair.sides[1]).map((x) => -x)] as const);
  const fitted = fitMotion(from, to, across);
  return [shift(from[0], to[0]), ...(fitted ? [fitted] : [])];
}

/** Whether a motion lays the cell at a wall onto the cell at its partner. A period lays it beside that cell. */
export function overlays(mesh: Mesh, motion: Float64Array, { sides }: WallPair): boolean {
  const direction = inward(mesh, sides[0]);
  const image = linearPart(motion, mesh.worldDimension).map((row) => dot(row, direction));
  return dot(image, inward(mesh, sides[1])) > 0.5;
}
