// The box round a mesh.
import { CellFunction } from '../../mesh/cell-function.js';
import type { Mesh } from '../../mesh/mesh.js';
import { cellLattice } from './simplices.js';
import { type Box, vec3 } from './vectors.js';

/** A box that grows. */
export class Extent {
  private readonly ends = Float64Array.of(Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity);

  add(axis: number, coordinate: number): void {
    if (coordinate < this.ends[axis]) this.ends[axis] = coordinate;
    if (coordinate > this.ends[3 + axis]) this.ends[3 + axis] = coordinate;
  }

  /** Flat along axes that were given nothing. */
  get box(): Box {
    const ends = this.ends.map((end) => (Number.isFinite(end) ? end : 0));
    return { min: vec3(ends), max: vec3(ends, 3) };
  }
}

/** Calls `visit` at reference points of every cell: its nodes of `degree`, and more where the mesh is coarse. */
export function sampleCells(
  mesh: Mesh,
  degree: number,
  load: (cell: number) => void,
  visit: (u: number, v: number, w: number) => void,
): void {
  const pieces = mesh.cellCount > 2000 || degree === 1 ? degree : 4 * degree;
  for (const [b, { kind }] of mesh.blocks.entries()) {
    const points = cellLattice(kind, pieces);
    for (let cell = mesh.blockStarts[b]; cell < mesh.blockStarts[b + 1]; cell++) {
      load(cell);
      for (let i = 0; i < points.length; i += 3) visit(points[i], points[i + 1], points[i + 2]);
    }
  }
}

/** The box round the cells. A coarse curved mesh is sampled, since its cells bulge between their nodes. */
export function meshBounds(mesh: Mesh): Box {
  const extent = new Extent();
  const { order, coordinates, cellNodes } = mesh.geometry;
  const n = mesh.worldDimension;
  if (order > 1 && mesh.cellCount <= 2000) {
    const map = CellFunction.geometry(mesh);
    sampleCells(
      mesh,
      order,
      (cell) => map.load(cell),
      (u, v, w) => {
        map.evaluate(u, v, w);
        for (let c = 0; c < n; c++) extent.add(c, map.base[c] + map.offset[c]);
      },
    );
    return extent.box;
  }
  const used = new Uint8Array(coordinates.length / n);
  for (const nodes of cellNodes) for (let i = 0; i < nodes.length; i++) used[nodes[i]] = 1;
  for (let node = 0; node < used.length; node++) {
    if (used[node]) for (let c = 0; c < n; c++) extent.add(c, coordinates[node * n + c]);
  }
  return extent.box;
}
