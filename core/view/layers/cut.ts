// Draws where a plane or a level of the field passes through a mesh.
import { BOUNDARY } from '../../mesh/neighbours.js';
import { levelMesh, piecesFor } from '../geometry/level-mesh.js';
import {
  crossedCells,
  excess,
  type Implicit,
  type Plane,
  planeDistance,
  planeIn,
  traceLevelSet,
} from '../geometry/level-set.js';
import type { MeshGeometry } from '../geometry/mesh-geometry.js';
import { type Quantity, withLevelSets } from '../geometry/quantity.js';
import { commonFacet } from '../geometry/simplices.js';
import { cornersOf, cross, dot, extentOf, middleOf, minus, norm, plus, vec3 } from '../geometry/vectors.js';
import type { Vec3, ViewOptions } from '../options.js';
import type { CellDrawer } from './cell-drawer.js';
import type { LayerBuilder } from './layer-builder.js';
import type { Sampler } from './sampler.js';
import { TOLERANCE } from './tessellate.js';

/** The plane that the options ask for. The default origin gives way to the mesh's middle if it would miss. */
export function cutPlane(geometry: MeshGeometry, { origin, normal }: ViewOptions): Plane {
  const plane = planeIn(geometry.mesh, origin ?? [0.5, 0.5, 0.5], normal);
  if (origin !== null) return plane;
  const { bounds } = geometry;
  const distances = cornersOf(bounds).map((corner) => dot(minus(corner, plane.origin), plane.normal));
  const [low, high] = [Math.min(...distances), Math.max(...distances)];
  return Math.min(-low, high) > 0.01 * (high - low) ? plane : { ...plane, origin: middleOf(bounds) };
}

/** Where a plane meets a mesh: segments or triangles in the reference coordinates of cells. */
export class Cut {
  readonly distance: Implicit;
  readonly piecesPerEdge: number;
  readonly pieces: { readonly cell: number; readonly corners: readonly Vec3[] }[] = [];

  constructor(
    private readonly geometry: MeshGeometry,
    readonly plane: Plane,
    zoom: number,
  ) {
    this.distance = planeDistance(geometry.mesh, plane);
    const cells = crossedCells(this.distance);
    this.piecesPerEdge = piecesFor([this.distance], cells, norm(extentOf(geometry.bounds)) / (4000 * zoom));
    traceLevelSet(this.distance, cells, this.piecesPerEdge, (cell, corners) => {
      this.pieces.push({ cell, corners: corners.map(({ point }) => point) });
    });
  }

  /** 1 for each cell whose centre lies behind the plane. */
  cellsBehind(): Uint8Array {
    const { distance } = this;
    const { mesh } = distance;
    const bounds = new Float64Array(3);
    return new Uint8Array(mesh.cellCount).map((_, cell) => {
      distance.load(cell, bounds);
      return bounds[1] < 0 || (bounds[0] < 0 && distance.at(...vec3(mesh.referenceCell(cell).centre)) < 0) ? 1 : 0;
    });
  }

  draw(drawer: CellDrawer, layerOf: (cell: number) => LayerBuilder): void {
    for (const { cell, corners } of this.pieces) drawer.piece(layerOf(cell), cell, corners[0], corners[1], corners[2]);
  }

  /** Where the plane meets the faces of a 3D mesh. */
  drawEdges(drawer: CellDrawer, outline: LayerBuilder, inner?: LayerBuilder): void {
    const { mesh, neighbours } = this.geometry;
    for (const { cell, corners } of this.pieces) {
      const { kind } = mesh.referenceCell(cell);
      const along = commonFacet(kind, corners);
      for (const [i, a] of corners.entries()) {
        const b = corners[(i + 1) % 3];
        const facet = commonFacet(kind, [a, b], along);
        const layer = facet < 0 ? undefined : neighbours[cell * mesh.sideStride + facet] === BOUNDARY ? outline : inner;
        if (layer !== undefined) drawer.piece(layer, cell, a, b);
      }
    }
  }
}

/** The isosurface of a value, smoothly lit. Returns whether a closer look would show more. */
export function drawIsosurface(
  sampler: Sampler,
  quantity: Quantity,
  value: number,
  fixed: number | null,
  layer: LayerBuilder,
): boolean {
  const { window, out } = sampler;
  const implicit = excess(withLevelSets(quantity), value);
  const inWindow = (cell: number): boolean => {
    const corners = Array.from(sampler.mesh.cellVertices(cell), (vertex) =>
      window.place(vec3(sampler.mesh.coordinates, 3 * vertex)),
    );
    const size = Math.max(...corners.map((corner) => norm(minus(corner, corners[0]))));
    return [window.right, window.up, window.back].every(
      (axis, i) => Math.abs(dot(axis, corners[0])) < window.reach(i) + 2 * size,
    );
  };
  const crossed = crossedCells(implicit);
  const cells = window.culls && sampler.placement.displacement === 0 ? crossed.filter(inWindow) : crossed;
  const pieces = fixed ?? piecesFor([implicit], cells, 8 * TOLERANCE * window.unit);
  const surface = levelMesh(implicit, cells, Math.min(pieces, 32));
  const level = sampler.scale?.level(value) ?? 0.5;
  const places: Vec3[] = [];
  const normals: Vec3[] = surface.points.map(() => [0, 0, 0]);
  sampler.forget();
  for (const [piece, cell] of surface.cells.entries()) {
    const corners = surface.corners.slice(3 * piece, 3 * piece + 3);
    for (const [i, vertex] of corners.entries()) {
      if (vertex < places.length) continue;
      sampler.load(cell);
      sampler.at(...surface.references[3 * piece + i]);
      places.push(vec3(out));
      layer.vertex(out[0], out[1], out[2], level);
    }
    const [a, b, c] = corners.map((vertex) => places[vertex]);
    const normal = cross(minus(b, a), minus(c, a));
    for (const vertex of corners) normals[vertex] = plus(normals[vertex], normal);
    layer.add(cell, corners[0], corners[1], corners[2]);
  }
  for (const [vertex, normal] of normals.entries()) layer.setNormal(vertex, ...normal);
  return !implicit.linear;
}
