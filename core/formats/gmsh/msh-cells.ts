import { InputError } from '../../base/errors.js';
import { CELLS } from '../../mesh/cells.js';
import { Entities } from '../../mesh/entities.js';
import { lagrange } from '../../mesh/lagrange.js';
import type { NodeBlock } from '../imported.js';
import type { ElementList, MshSections } from './sections.js';
import type { Shape } from './shapes.js';

export interface MshCells {
  readonly order: number;
  readonly points: Float64Array;
  readonly blocks: readonly NodeBlock[];
  /** For each list of elements of the mesh's dimension, the cell of each of its rows. */
  readonly cellOf: ReadonlyMap<ElementList, Int32Array>;
}

/** The weights of an incomplete second-order element's nodes in the centre of a face or of the cell that it lacks. */
function centreWeights({ kind }: Shape, node: number): { local: number; weight: number }[] {
  const { cell, lattice } = lagrange(kind, 2);
  const corners = cell.faces.filter((face) => face.length === 4)[node - cell.vertices.length - cell.edges.length];
  const on = corners ?? cell.vertices.map((_, vertex) => vertex);
  const edges = cell.edges.flatMap((edge, e) => (edge.every((v) => on.includes(v)) ? [cell.vertices.length + e] : []));
  const edgeWeight = lattice[node].length === 3 && on.length === 8 ? 1 / 4 : 1 / 2;
  return [...on.map((local) => ({ local, weight: -1 / 4 })), ...edges.map((local) => ({ local, weight: edgeWeight }))];
}

/** The elements of the highest dimension, each once, with their nodes in local order. */
export function collectCells(sections: MshSections, file: string): MshCells {
  const all = [...sections.elements.values()].filter((list) => list.tags.length > 0);
  if (all.length === 0) {
    throw new InputError("the file has no elements; mesh the model with 'gmsh -2' or 'gmsh -3' before saving it", {
      file,
    });
  }
  const cellIn = (list: ElementList) => CELLS[list.shape.kind];
  const dimension = Math.max(...all.map((list) => cellIn(list).dimension));
  const lists = all.filter((list) => cellIn(list).dimension === dimension);
  lists.sort((a, b) => cellIn(a).vertices.length - cellIn(b).vertices.length);
  const { order } = lists[0].shape;
  const other = lists.find((list) => list.shape.order !== order);
  if (other) {
    const reason = `elements of order ${order} and ${other.shape.order} are mixed; all must have one order`;
    throw new InputError(reason, { file, line: other.lines[0] || undefined });
  }
  const given = sections.points;
  const added: number[] = [];
  const cellOf = new Map<ElementList, Int32Array>();
  let cellCount = 0;
  const blocks = lists.map((list) => {
    const { shape } = list;
    const { size } = lagrange(shape.kind, order);
    const [width, length] = [cellIn(list).vertices.length, shape.nodes.length];
    const lacking = Array.from({ length: size - length }, (_, i) => centreWeights(shape, length + i));
    const seen = new Entities(dimension, width);
    const corners = new Int32Array(width);
    const cells = new Int32Array(list.tags.length);
    const nodes = new Int32Array(list.tags.length * size);
    for (let row = 0; row < cells.length; row++) {
      // Version 2 repeats an element for each physical group that it is in.
      for (let i = 0; i < width; i++) corners[i] = list.nodes[row * length + i];
      const earlier = seen.find(corners);
      const cell = earlier < 0 ? seen.add(corners) : earlier;
      cells[row] = cellCount + cell;
      if (earlier >= 0) continue;
      for (let i = 0; i < length; i++) nodes[cell * size + shape.nodes[i]] = list.nodes[row * length + i];
      for (const [i, weights] of lacking.entries()) {
        nodes[cell * size + length + i] = (given.length + added.length) / 3;
        for (let c = 0; c < 3; c++) {
          added.push(
            weights.reduce((sum, { local, weight }) => sum + weight * given[3 * nodes[cell * size + local] + c], 0),
          );
        }
      }
    }
    cellCount += seen.count;
    cellOf.set(list, cells);
    return { kind: shape.kind, nodes: nodes.subarray(0, seen.count * size) };
  });
  const points = new Float64Array(given.length + added.length);
  points.set(given);
  points.set(added, given.length);
  return { order, points, blocks, cellOf };
}
