/** Applies a labelling to a macro mesh, and makes the first leaves of it. */
import { lagrange } from '../../element/lagrange.js';
import { type Leaves, withVerticesInOrder } from '../../kernels/mesh/leaves.js';
import { Mesh } from '../mesh.js';

/** The nodes of every cell after `reorderCorners`. */
function reorderNodes(mesh: Mesh, order: Uint8Array, degree: number, nodes: Int32Array): Int32Array {
  const width = mesh.sideStride;
  const { kind } = mesh.blocks[0];
  const element = lagrange(kind, degree);
  const known: number[][] = [];
  const reordered = new Int32Array(nodes.length);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    let code = 0;
    for (let i = 0; i < width; i++) code = 4 * code + order[cell * width + i];
    known[code] ??= degree === 0 ? [0] : element.nodesOn([...order.subarray(cell * width, (cell + 1) * width)], kind);
    const first = cell * element.size;
    for (let i = 0; i < element.size; i++) reordered[first + i] = nodes[first + known[code][i]];
  }
  return reordered;
}

/** The same simplicial mesh with other local numbers: vertex i of a cell becomes what was its vertex `order[i]`. */
export function reorderCorners(mesh: Mesh, order: Uint8Array, elementTypes?: Uint8Array): Mesh {
  const { sideStride: width, geometry, gluing, neighbours: before } = mesh;
  const [{ kind, vertices }] = mesh.blocks;
  const newSide = new Int32Array(order.length);
  for (let side = 0; side < order.length; side++) newSide[side - (side % width) + order[side]] = side;
  const neighbours = new Int32Array(order.length);
  for (let side = 0; side < order.length; side++)
    neighbours[newSide[side]] = before[side] < 0 ? -1 : newSide[before[side]];
  const moved = (sides: Int32Array): Int32Array => sides.map((side) => newSide[side]);
  return new Mesh({
    name: mesh.name,
    worldDimension: mesh.worldDimension,
    coordinateSystem: mesh.coordinateSystem,
    coordinates: mesh.coordinates,
    blocks: [{ kind, vertices: reorderNodes(mesh, order, 1, vertices) }],
    parts: mesh.parts.map((part) => (part.dimension === width - 2 ? { ...part, members: moved(part.members) } : part)),
    geometry:
      geometry.order > 1
        ? { ...geometry, cellNodes: [reorderNodes(mesh, order, geometry.order, geometry.cellNodes[0])] }
        : undefined,
    gluing: gluing && { ...gluing, sides: moved(gluing.sides) },
    neighbours,
    elementTypes,
  });
}

/** The unrefined forest over a labelled mesh. */
export function macroLeaves(macro: Mesh): Leaves {
  const { dimension, worldDimension, cellCount, vertexCount, coordinates, neighbours } = macro;
  const macroTypes = macro.elementTypes?.slice() ?? new Uint8Array(cellCount);
  return withVerticesInOrder({
    dimension,
    worldDimension,
    cuts: new Uint16Array(cellCount + 1),
    macroTypes,
    types: dimension === 3 ? macroTypes : new Uint8Array(),
    cells: macro.blocks[0].vertices,
    neighbours,
    coordinates,
    parents: new Int32Array(2 * vertexCount).fill(-1),
    macroVertices: new Int32Array(vertexCount).map((_, vertex) => vertex),
  });
}
