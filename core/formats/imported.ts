// Makes meshes and fields of what viewers' formats hold: bare nodes, and values padded to three dimensions.
import { CELLS, type CellKind } from '../element/cells.js';
import { lagrange } from '../element/lagrange.js';
import { Field } from '../fem/field.js';
import { Space, type Valued } from '../fem/space.js';
import { Mesh } from '../mesh/mesh.js';
import { gather } from './rheolef/node-order.js';
import { spread, viewerColumns, worldDimensionOf } from './sampling.js';

export interface NodeBlock {
  readonly kind: CellKind;
  /** The nodes of each cell, in local order. */
  readonly nodes: Int32Array;
}

/**
 * A mesh from a file that has three coordinates per node and does not tell vertices from other nodes. Nodes that no
 * cell uses are dropped. `vertexOf` gives the vertex of each node, or -1.
 */
export function meshFromNodes(name: string, points: Float64Array, order: number, cells: readonly NodeBlock[]) {
  const count = points.length / 3;
  const corners = cells.map(({ kind, nodes }) => {
    const [size, width] = [lagrange(kind, order).size, CELLS[kind].vertices.length];
    const vertices = new Int32Array((nodes.length / size) * width);
    for (let i = 0; i < vertices.length; i++) vertices[i] = nodes[Math.floor(i / width) * size + (i % width)];
    return vertices;
  });
  const renumber = (lists: readonly Int32Array[]) => {
    const numbers = new Int32Array(count).fill(-1);
    for (const list of lists) for (let i = 0; i < list.length; i++) numbers[list[i]] = 0;
    const kept = new Int32Array(count);
    let used = 0;
    for (let node = 0; node < count; node++) {
      if (numbers[node] < 0) continue;
      kept[used] = node;
      numbers[node] = used++;
    }
    const renumbered = lists.map((list) => list.map((node) => numbers[node]));
    return { numbers, lists: renumbered, points: gather(points, 3, kept.subarray(0, used)) };
  };
  const vertices = renumber(corners);
  const nodes = order > 1 ? renumber(cells.map((block) => block.nodes)) : vertices;
  const worldDimension = worldDimensionOf(nodes.points, CELLS[cells[0].kind].dimension);
  const axes = [0, 1, 2].slice(0, worldDimension);
  const mesh = new Mesh({
    name,
    worldDimension,
    coordinates: spread(vertices.points, 3, axes),
    blocks: cells.map(({ kind }, b) => ({ kind, vertices: vertices.lists[b] })),
    geometry: order > 1 ? { order, coordinates: spread(nodes.points, 3, axes), cellNodes: nodes.lists } : undefined,
  });
  return { mesh, vertexOf: vertices.numbers };
}

/** Undoes `viewerColumns` on rows of `width` values, as far as that drops only zeros and mirrored entries. */
export function fieldFromViewer(
  mesh: Mesh,
  approximation: string,
  width: number,
  rowsFor: (space: Space) => Float64Array,
): Field {
  const valued: Valued | number = width === 1 ? 'scalar' : width === 3 ? 'vector' : width === 9 ? 'tensor' : width;
  const space = new Space(mesh, approximation, valued);
  const rows = rowsFor(space);
  const columns = viewerColumns(space).slice(0, width);
  const values = spread(
    rows,
    width,
    Array.from({ length: space.components }, (_, c) => columns.indexOf(c)),
  );
  const lossless = spread(values, space.components, columns).every((x, i) => x === rows[i] || Object.is(x, rows[i]));
  return lossless ? new Field(space, values) : new Field(new Space(mesh, approximation, width), rows);
}
