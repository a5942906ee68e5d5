// Reads legacy .vtk files.
import { InputError, type Warn, withPlace } from '../../base/errors.js';
import { CELLS } from '../../element/cells.js';
import type { Field } from '../../fem/field.js';
import type { Mesh } from '../../mesh/mesh.js';
import { completeCell, completePoints } from '../completion.js';
import { fieldFromViewer, meshFromNodes } from '../imported.js';
import { Scanner } from '../scanner.js';
import { refuseBranching, refuseFlatCells } from '../validate.js';
import type { GridArray } from './grid.js';
import { collectBlocks, type LegacyBlock } from './legacy-blocks.js';
import { collectParts } from './legacy-parts.js';
import { LegacySections } from './legacy-sections.js';

function arrayToField({ on, width, values }: GridArray, mesh: Mesh, blocks: readonly LegacyBlock[]): Field {
  return fieldFromViewer(mesh, on === 'cells' ? 'P0' : `P${blocks[0].order}`, width, (space) => {
    const result = new Float64Array(space.nodeCount * width);
    for (const [b, nodes] of space.cellNodes.entries()) {
      const sources = on === 'cells' ? blocks[b].rows : blocks[b].nodes;
      const lacks = (i: number): boolean => sources[i] * width >= values.length;
      let incomplete = false;
      for (let i = 0; i < nodes.length; i++) {
        if (lacks(i)) incomplete = true;
        else for (let c = 0; c < width; c++) result[nodes[i] * width + c] = values[sources[i] * width + c];
      }
      const { size } = space.element(b);
      for (let at = 0; incomplete && at < nodes.length; at += size) {
        completeCell(blocks[b].kind, nodes.subarray(at, at + size), (local) => lacks(at + local), result, width);
      }
    }
    return result;
  });
}

/** Reads a legacy VTK file, text or binary: its cells of the highest dimension, and its arrays as fields. */
export function parseVtk(
  bytes: Uint8Array,
  file: string,
  name: string,
  warn: Warn = () => {},
): { readonly mesh: Mesh; readonly fields: Map<string, Field> } {
  const sections = new LegacySections(new Scanner(bytes, file));
  const all = collectBlocks(sections, file, warn);
  if (all.length === 0) throw new InputError('the file has no cells', { file });
  const blocks = all.filter(({ kind }) => CELLS[kind].dimension === CELLS[all[all.length - 1].kind].dimension);
  const { order } = blocks[0];
  const other = blocks.find((block) => block.order !== order);
  if (other) {
    const reason = `cells of order ${order} and ${other.order} are mixed; all must have one order`;
    throw new InputError(reason, { file, line: other.lines[0] || undefined });
  }
  const { arrays } = sections;
  if (arrays.some((array) => array.name === 'HigherOrderDegrees' && !array.values.every((x) => x <= order))) {
    throw new InputError('cells whose degree differs from axis to axis are not supported', { file });
  }
  const { mesh: bare, vertexOf } = meshFromNodes(name, completePoints(sections.points, blocks), order, blocks);
  const describe = (cell: number) => {
    const b = bare.blockOf(cell);
    const at = cell - bare.blockStarts[b];
    return { file, line: blocks[b].lines[at] || undefined, label: `cell ${blocks[b].rows[at]}` };
  };
  refuseFlatCells(bare, describe);
  if (bare.dimension === bare.worldDimension) refuseBranching(bare, describe);
  const mesh = bare.with({
    parts: collectParts(bare, all, arrays, vertexOf, (text) => warn(withPlace(text, { file }))),
  });
  return { mesh, fields: new Map(arrays.map((array) => [array.name, arrayToField(array, mesh, blocks)])) };
}
