// Reads Gmsh's .msh files.
import { type Warn, withPlace } from '../../base/errors.js';
import type { Field } from '../../fem/field.js';
import type { Mesh } from '../../mesh/mesh.js';
import { meshFromNodes } from '../imported.js';
import { refuseBranching, refuseFlatCells } from '../validate.js';
import { collectCells } from './msh-cells.js';
import { collectFields } from './msh-fields.js';
import { gluePeriodic, madeRefinable } from './msh-gluing.js';
import { collectParts } from './msh-parts.js';
import { doubtDimension } from './msh-skin.js';
import { MshSections } from './sections.js';

function read(bytes: Uint8Array, file: string, name: string, wantViews: boolean, warn: Warn) {
  const remark: Warn = (message) => warn(withPlace(message, { file }));
  const sections = new MshSections(bytes, file, wantViews, warn);
  const cells = collectCells(sections, file);
  const { mesh: bare, vertexOf } = meshFromNodes(name, cells.points, cells.order, cells.blocks);
  const describe = (cell: number) => {
    const [list, rows] = [...cells.cellOf][bare.blockOf(cell)];
    const row = rows.indexOf(cell);
    return { file, line: list.lines[row] || undefined, label: `element ${list.tags[row]}` };
  };
  refuseFlatCells(bare, describe);
  // Values on a surface show that the surface is what was meant.
  const doubt = wantViews ? undefined : doubtDimension(sections, bare, cells);
  if (doubt !== undefined) remark(doubt);
  refuseBranching(bare, describe);
  const open = bare.with({ parts: collectParts(sections, bare, cells, vertexOf, remark) });
  const mesh = gluePeriodic(open, sections.links, (tag) => vertexOf[sections.nodeOf(tag)] ?? -1, warn);
  return { sections, mesh, cells };
}

/** Reads a Gmsh mesh of version 2.2 or 4.1, text or binary. */
export function parseMsh(bytes: Uint8Array, file: string, name: string, warn: Warn = () => {}): Mesh {
  const { sections, mesh } = read(bytes, file, name, false, warn);
  return madeRefinable(mesh, sections.links, warn);
}

/** The views of a Gmsh file as fields on its mesh. */
export function parseMshFields(
  bytes: Uint8Array,
  file: string,
  name: string,
  warn: Warn = () => {},
): Map<string, Field> {
  const { sections, mesh, cells } = read(bytes, file, name, true, warn);
  return collectFields(sections, mesh, cells, warn);
}
