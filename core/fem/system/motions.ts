/**
 * Whether the fixed DOFs of a vector hold it against every translation and, if asked, every rotation. A motion is free
 * if, on the fixed DOFs, it is a combination of the others: a zero pivot in Cholesky's method on their Gram matrix.
 */
import { generate } from '../../formula/tensor.js';
import { piecesOf } from '../../mesh/pieces.js';
import type { Space } from '../space.js';

export interface FreeMotion {
  /** The connected piece of the mesh, as `piecesOf` numbers them. */
  readonly piece: number;
  /** The component of a translation; undefined for a rotation. */
  readonly component?: number;
}

interface Support {
  readonly point: Float64Array;
  readonly component: number;
}

/** For each piece, its fixed DOFs at vertices. Those between them add nothing on a straight side. */
function supportsOf(space: Space, fixed: Uint8Array): Support[][] {
  const { mesh, components } = space;
  const { coordinates, worldDimension: n } = mesh;
  const { count, labels } = piecesOf(mesh);
  const supports = generate(count, (): Support[] => []);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const [vertices, nodes] = [mesh.cellVertices(cell), space.nodesOf(cell)];
    for (let corner = 0; corner < vertices.length; corner++) {
      for (let component = 0; component < components; component++) {
        if (!fixed[nodes[corner] * components + component]) continue;
        supports[labels[cell]].push({
          point: coordinates.subarray(n * vertices[corner], n * (vertices[corner] + 1)),
          component,
        });
      }
    }
  }
  return supports;
}

/** Each rotation in the plane of two axes, on the supports. It is about their own middle and size, however slender the part. */
function rotationsOn(supports: readonly Support[], n: number): number[][] {
  const middle = generate(n, (i) => supports.reduce((sum, { point }) => sum + point[i], 0) / supports.length);
  const size =
    supports.reduce((most, { point }) => Math.max(most, Math.hypot(...middle.map((x, i) => point[i] - x))), 0) || 1;
  const planes = generate(n, (j) => generate(j, (i) => [i, j])).flat();
  return planes.map(([i, j]) =>
    supports.map(({ point, component }) =>
      component === i ? (middle[j] - point[j]) / size : component === j ? (point[i] - middle[i]) / size : 0,
    ),
  );
}

/** The place of the first list that is a combination of those before it, or -1. */
function firstDependent(lists: readonly number[][]): number {
  const gram = lists.map((a) => lists.map((b) => a.reduce((sum, x, k) => sum + x * b[k], 0)));
  for (const [k, row] of gram.entries()) {
    if (!(row[k] > 1e-12 * lists[k].length)) return k;
    for (const later of gram.slice(k + 1)) {
      const share = later[k] / row[k];
      for (let j = k; j < row.length; j++) later[j] -= share * row[j];
    }
  }
  return -1;
}

/** For each piece of a continuous space that can still move, one way in which it can. */
export function freeMotions(space: Space, fixed: Uint8Array, mayTurn: boolean): FreeMotion[] {
  const { components, mesh } = space;
  return supportsOf(space, fixed).flatMap((supports, piece) => {
    const translations = generate(components, (own) => supports.map(({ component }) => Number(component === own)));
    const free = firstDependent([...translations, ...(mayTurn ? rotationsOn(supports, mesh.worldDimension) : [])]);
    return free < 0 ? [] : [{ piece, component: free < components ? free : undefined }];
  });
}
