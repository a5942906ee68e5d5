/** What multilevel methods are told of a space. */
import { lagrange } from '../element/lagrange.js';
import type { Grid, GridBlock } from '../kernels/solve-task.js';
import type { NodalSpace } from './types.js';

/** For unknowns about which nothing is known. */
export function plainGrid(nodeCount: number, components = 1): Grid {
  return { components, degree: 1, dimension: 0, vertexCount: nodeCount, blocks: [] };
}

/** What multilevel methods need of a space. A discontinuous one is left to algebraic coarsening. */
export function gridOf(space: NodalSpace, elastic = false): Grid {
  const { mesh, degree, components, cellNodes } = space;
  if (!space.continuous) return plainGrid(space.nodeCount, components);
  const nodesAreVertices = mesh.blocks.every((block, b) => block.vertices === cellNodes[b]);
  const blocks = mesh.blocks.map(({ kind, vertices }, b): GridBlock => {
    const [element, linear] = [lagrange(kind, degree), lagrange(kind, 1)];
    // The basis of degree 1 at the nodes of the element is the interpolation from the one space to the other.
    const weights = linear.tabulate(element.nodes).map((weight) => (Math.abs(weight) < 1e-12 ? 0 : weight));
    return { size: element.size, corners: linear.size, nodes: cellNodes[b], vertices, weights };
  });
  return {
    components,
    degree,
    dimension: mesh.dimension,
    vertexCount: mesh.vertexCount,
    blocks: nodesAreVertices ? [] : blocks,
    vertexParents: mesh.vertexParents,
    coordinates: elastic && components === mesh.worldDimension ? mesh.coordinates : undefined,
  };
}
