/** The map of a cell: x(xi) = sum_i phi_i(xi) x_i, over its geometry nodes x_i and the Lagrange basis phi_i. */
import { lagrange } from '../element/lagrange.js';
import type { Mesh } from './mesh.js';

/** The geometry nodes of a cell, in local order. */
export function geometryNodes(mesh: Mesh, cell: number): Int32Array {
  const block = mesh.blockOf(cell);
  const { size } = lagrange(mesh.blocks[block].kind, mesh.geometry.order);
  const first = (cell - mesh.blockStarts[block]) * size;
  return mesh.geometry.cellNodes[block].subarray(first, first + size);
}

/** The sum over `nodes` of `weights` times their values, which have `components` entries per node. */
export function combine(values: Float64Array, components: number, nodes: Int32Array, weights: Float64Array): number[] {
  const sum = new Array<number>(components).fill(0);
  for (let i = 0; i < nodes.length; i++) {
    for (let c = 0; c < components; c++) sum[c] += weights[i] * values[nodes[i] * components + c];
  }
  return sum;
}

/** The image of a reference point of a cell; with `axes`, the map's derivative along them. */
export function mapPoint(mesh: Mesh, cell: number, point: ArrayLike<number>, axes: readonly number[] = []): number[] {
  const weights = lagrange(mesh.referenceCell(cell).kind, mesh.geometry.order).evaluate(point, axes);
  return combine(mesh.geometry.coordinates, mesh.worldDimension, geometryNodes(mesh, cell), weights);
}
