// Cuts and level sets as meshes and fields of their own, to be written to files.
import { InputError } from '../../base/errors.js';
import { SIMPLICES } from '../../element/cells.js';
import { Field } from '../../fem/field.js';
import { Space } from '../../fem/space.js';
import { Mesh } from '../../mesh/mesh.js';
import type { Vec3 } from '../options.js';
import { meshBounds } from './bounds.js';
import { type LevelMesh, levelMesh, piecesFor } from './level-mesh.js';
import { crossedCells, excess, planeDistance, planeIn } from './level-set.js';
import { Quantity, withLevelSets } from './quantity.js';
import { ValueRange } from './range.js';
import { dot, extentOf, minus, norm, planeAxes } from './vectors.js';

/** How far a written section may lie from the true one, as a share of the mesh's size, by dimension. */
const TOLERANCES = [0, 1e-5, 1e-5, 5e-4];

const toleranceOn = (mesh: Mesh): number => TOLERANCES[mesh.dimension] * norm(extentOf(meshBounds(mesh)));

function asMesh(parent: Mesh, suffix: string, pieces: LevelMesh, place: (point: Vec3) => readonly number[]): Mesh {
  return new Mesh({
    name: `${parent.name}-${suffix}`,
    worldDimension: place(pieces.points[0]).length,
    coordinates: Float64Array.from(pieces.points.flatMap(place)),
    blocks: [{ kind: SIMPLICES[parent.dimension - 1], vertices: Int32Array.from(pieces.corners) }],
  });
}

function requireSurfaceOrSolid(mesh: Mesh, what: string): void {
  if (mesh.dimension < 2) throw new InputError(`${what} needs a 2D or 3D mesh, but ${mesh.name} is ${mesh.dimension}D`);
}

/**
 * A field on a plane, or its norm, on a new mesh in the plane's own coordinates: P0 from P0, else P1. Polynomials
 * and curved cells are subdivided.
 */
export function cutField(field: Field, origin: ArrayLike<number>, normal: ArrayLike<number>): Field {
  const { mesh, degree } = field.space;
  requireSurfaceOrSolid(mesh, 'a cut');
  const plane = planeIn(mesh, origin, normal);
  const distance = planeDistance(mesh, plane);
  const quantity = new Quantity(field);
  const cells = crossedCells(distance);
  const pieces = levelMesh(distance, cells, piecesFor([distance, excess(quantity, 0)], cells, toleranceOn(mesh)));
  if (pieces.cells.length === 0) {
    const [through, across] = [plane.origin, plane.normal].map((x) => x.slice(0, mesh.worldDimension).join(', '));
    throw new InputError(`the plane through (${through}) with normal (${across}) misses the mesh ${mesh.name}`);
  }
  const axes = planeAxes(plane.normal);
  const cut = asMesh(mesh, 'cut', pieces, (point) =>
    mesh.worldDimension === 2
      ? [point[0] * plane.normal[1] - point[1] * plane.normal[0]]
      : axes.map((axis) => dot(axis, minus(point, plane.origin))),
  );
  if (degree === 0) {
    const values = Float64Array.from(pieces.cells, (cell) => quantity.atNode(cell));
    return new Field(new Space(cut, 'P0'), values);
  }
  // Where a discontinuous field has several values at a vertex, it gets their mean.
  const means = new Float64Array(cut.vertexCount);
  const counts = new Int32Array(cut.vertexCount);
  for (const [i, vertex] of pieces.corners.entries()) {
    quantity.load(pieces.cells[Math.floor(i / mesh.dimension)]);
    means[vertex] += (quantity.at(...pieces.references[i]) - means[vertex]) / ++counts[vertex];
  }
  return new Field(new Space(cut, 'P1'), means);
}

/** The level set of a field, or of its norm, as a mesh in the same world. The default is the middle of the range. */
export function isoMesh(field: Field, value?: number): Mesh {
  const { mesh, nodeCount } = field.space;
  requireSurfaceOrSolid(mesh, 'a level set');
  const quantity = new Quantity(field);
  const range = new ValueRange();
  for (let node = 0; node < nodeCount; node++) range.add(quantity.atNode(node));
  const level = value ?? range.min / 2 + range.max / 2;
  const implicit = excess(withLevelSets(quantity), level);
  const cells = crossedCells(implicit);
  const pieces = levelMesh(implicit, cells, piecesFor([implicit], cells, toleranceOn(mesh)));
  if (pieces.cells.length === 0) {
    throw new InputError(`the level set ${level} is empty: the field's values run from ${range.min} to ${range.max}`);
  }
  return asMesh(mesh, 'iso', pieces, (point) => point.slice(0, mesh.worldDimension));
}
