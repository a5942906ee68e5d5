import { CellFunction } from '../../mesh/cell-function.js';
import type { Mesh } from '../../mesh/mesh.js';
import { BOUNDARY } from '../../mesh/neighbours.js';
import { visibleNeighbours } from '../geometry/sides.js';
import { CORNERS } from '../geometry/simplices.js';
import { cross, dot, minus, normalised, plus, vec3 } from '../geometry/vectors.js';
import type { Vec3 } from '../options.js';
import type { CellDrawer } from './cell-drawer.js';
import type { LayerBuilder } from './layer-builder.js';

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

function find(mesh: Mesh, kept?: Uint8Array): Skin {
  const neighbours = visibleNeighbours(mesh);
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

const known = new WeakMap<Mesh, Skin>();

/** Of the cells that `kept` marks with 1, or of all. */
export function skinOf(mesh: Mesh, kept?: Uint8Array): Skin {
  if (kept !== undefined) return find(mesh, kept);
  const skin = known.get(mesh) ?? find(mesh);
  known.set(mesh, skin);
  return skin;
}

export function drawSide(drawer: CellDrawer, layer: LayerBuilder, side: number): void {
  const cell = Math.floor(side / drawer.mesh.sideStride);
  drawer.draw(layer, cell, drawer.mesh.referenceCell(cell).facets[side % drawer.mesh.sideStride]);
}

export function drawSkinEdges(
  drawer: CellDrawer,
  { edges }: Skin,
  creases: LayerBuilder | undefined,
  others?: LayerBuilder,
): void {
  for (const { cell, locals, crease } of edges) {
    const layer = crease ? creases : others;
    if (layer !== undefined) drawer.draw(layer, cell, locals);
  }
}
