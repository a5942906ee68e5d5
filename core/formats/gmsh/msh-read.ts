import { InputError, type Warn } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Field } from '../../fem/field.js';
import { lagrange } from '../../mesh/lagrange.js';
import type { Mesh } from '../../mesh/mesh.js';
import { fieldFromViewer, meshFromNodes } from '../imported.js';
import { quote } from '../text.js';
import { refuseBranching, refuseFlatCells } from '../validate.js';
import { collectCells, type MshCells } from './msh-cells.js';
import { collectParts } from './msh-parts.js';
import { indexTags, MshSections, type View } from './sections.js';

function buildMesh(sections: MshSections, file: string, name: string, warn?: Warn): { mesh: Mesh; cells: MshCells } {
  const cells = collectCells(sections, file);
  const { mesh, vertexOf } = meshFromNodes(name, cells.points, cells.order, cells.blocks);
  const describe = (cell: number) => {
    const [list, rows] = [...cells.cellOf][mesh.blockOf(cell)];
    const row = rows.indexOf(cell);
    return { file, line: list.lines[row] || undefined, label: `element ${list.tags[row]}` };
  };
  refuseFlatCells(mesh, describe);
  refuseBranching(mesh, describe);
  const parts = collectParts(sections, mesh, cells, vertexOf, (message) => warn?.(`${file}: ${message}`));
  if (mesh.dimension < mesh.worldDimension && mesh.dimension < 2 && sections.groupNames.size + parts.length > 0) {
    warn?.(`${file}: the mesh has no surface elements; Gmsh saves only those in a physical group, if there are groups`);
  }
  return { mesh: mesh.with({ parts }), cells };
}

/** Reads a Gmsh mesh of version 2.2 or 4.1, text or binary. */
export function parseMsh(bytes: Uint8Array, file: string, name: string, warn?: Warn): Mesh {
  return buildMesh(new MshSections(bytes, file, false, warn), file, name, warn).mesh;
}

function viewToField(view: View, sections: MshSections, mesh: Mesh, cells: MshCells): Field {
  const { width, starts, values, section } = view;
  const refuse = (fault: string): never => {
    throw new InputError(`the view ${quote(view.name)} ${fault}`, view.place);
  };
  const lists = [...cells.cellOf];
  const rowOf = indexTags(
    section === 'nodedata' ? view.tags.map((tag) => Math.max(0, sections.nodeOf(tag) + 1)) : view.tags,
  );
  const countIn = (row: number) => (starts[row + 1] - starts[row]) / width;
  let degree = section === 'nodedata' ? cells.order : 0;
  if (section === 'elementnodedata') {
    const [{ shape, tags }] = lists[0];
    const count = countIn(rowOf(tags[0]));
    while (degree < LIMITS.degree && lagrange(shape.kind, degree).size < count) degree++;
  }
  return fieldFromViewer(mesh, section === 'nodedata' ? `P${degree}` : `P${degree}d`, width, (space) => {
    const rows = new Float64Array(space.nodeCount * width);
    const done = new Uint8Array(mesh.cellCount);
    for (const [b, [{ shape, tags }, cellOf]] of lists.entries()) {
      for (const [element, cell] of cellOf.entries()) {
        const nodes = space.nodesOf(cell);
        const row = section === 'nodedata' ? 0 : rowOf(tags[element]);
        if (row < 0 || done[cell]) continue;
        done[cell] = 1;
        if (section !== 'nodedata' && countIn(row) !== nodes.length) {
          refuse(`has ${countIn(row)} values on element ${tags[element]}, where degree ${degree} has ${nodes.length}`);
        }
        for (let i = 0; i < nodes.length; i++) {
          const source = cells.blocks[b].nodes[(cell - mesh.blockStarts[b]) * nodes.length + i];
          const at = section === 'nodedata' ? starts[rowOf(source + 1)] : starts[row] + i * width;
          if (at === undefined) refuse(`has no value at a node of element ${tags[element]}`);
          // Values of another degree than the elements' are Rheolef's, in its local order.
          const local = section === 'elementnodedata' && shape.nodes.length === nodes.length ? shape.nodes[i] : i;
          for (let c = 0; c < width; c++) rows[nodes[local] * width + c] = values[at + c];
        }
      }
    }
    if (done.includes(0)) refuse('does not cover all elements');
    return rows;
  });
}

/** The views of a Gmsh file as fields on its mesh. Of a view with several time steps, the last. */
export function parseMshFields(bytes: Uint8Array, file: string, name: string, warn?: Warn): Map<string, Field> {
  const sections = new MshSections(bytes, file, true, warn);
  const { mesh, cells } = buildMesh(sections, file, name, warn);
  const latest = new Map(sections.views.map((view) => [view.name, view]));
  return new Map([...latest].map(([label, view]) => [label, viewToField(view, sections, mesh, cells)]));
}
