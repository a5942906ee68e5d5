// Picks the mesh's cells from the elements of a Gmsh file.
import { InputError } from '../../base/errors.js';
import { CELLS } from '../../element/cells.js';
import { lagrange } from '../../element/lagrange.js';
import { Entities } from '../../mesh/entities.js';
import { completePoints } from '../completion.js';
import type { NodeBlock } from '../imported.js';
import type { ElementList, MshSections } from './sections.js';

export interface MshCells {
  readonly order: number;
  readonly points: Float64Array;
  readonly blocks: readonly NodeBlock[];
  /** For each list of elements of the mesh's dimension, the cell of each of its rows. */
  readonly cellOf: ReadonlyMap<ElementList, Int32Array>;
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
  const cellOf = new Map<ElementList, Int32Array>();
  let cellCount = 0;
  const blocks = lists.map((list) => {
    const { shape } = list;
    const { size } = lagrange(shape.kind, order);
    const [width, length] = [cellIn(list).vertices.length, shape.nodes.length];
    const seen = new Entities(dimension, width);
    const corners = new Int32Array(width);
    const cells = new Int32Array(list.tags.length);
    const nodes = new Int32Array(list.tags.length * size).fill(-1);
    for (let row = 0; row < cells.length; row++) {
      // Version 2 repeats an element for each physical group that it is in.
      for (let i = 0; i < width; i++) corners[i] = list.nodes[row * length + i];
      const earlier = seen.find(corners);
      const cell = earlier < 0 ? seen.add(corners) : earlier;
      cells[row] = cellCount + cell;
      if (earlier >= 0) continue;
      for (let i = 0; i < length; i++) nodes[cell * size + shape.nodes[i]] = list.nodes[row * length + i];
    }
    cellCount += seen.count;
    cellOf.set(list, cells);
    return { kind: shape.kind, nodes: nodes.subarray(0, seen.count * size) };
  });
  return { order, points: completePoints(sections.points, blocks), blocks, cellOf };
}
