// Turns the physical groups of a Gmsh file into boundaries and regions.
import type { Warn } from '../../base/errors.js';
import { CELLS } from '../../element/cells.js';
import type { Mesh, Part } from '../../mesh/mesh.js';
import { lowerMembers } from '../members.js';
import { quote } from '../text.js';
import type { MshCells } from './msh-cells.js';
import type { MshSections } from './sections.js';

/**
 * Readers such as meshio want every element in a group or none. So the writer makes groups of the cells in no region
 * and of parts that nobody chose, and their names say what they were.
 */
export const NO_GROUP = '(no group)';
const UNGROUPED = /^(\d{1,9}) \(no group\)$/;

/**
 * Physical groups as parts; one without a name goes by its number. In a file with no groups at all, the model's own
 * curves, surfaces and volumes are the parts.
 */
export function collectParts(
  sections: MshSections,
  mesh: Mesh,
  cells: MshCells,
  vertexOf: Int32Array,
  warn: Warn,
): Part[] {
  const all = [...sections.elements.values()];
  const { grouped, groupNames } = sections;
  if (!grouped && groupNames.size > 0) {
    warn(
      `the physical groups ${[...groupNames.values()].slice(0, 5).map(quote).join(', ')} are empty, as after -save_all in ` +
        "version 2.2, so numbers mean the model's own entities; save without -save_all, or with '-format msh41'",
    );
  }
  const parts: Part[] = [];
  for (let dimension = mesh.dimension; dimension >= (grouped ? 0 : mesh.dimension - 1); dimension--) {
    const lists = all.filter(({ shape, tags }) => CELLS[shape.kind].dimension === dimension && tags.length > 0);
    if (lists.length === 0) continue;
    const elements = lists.map(({ shape, nodes, tags }) => ({
      kind: shape.kind,
      nodes,
      size: shape.nodes.length,
      count: tags.length,
    }));
    const { rows, expand } =
      dimension === mesh.dimension
        ? { rows: lists.map((list) => cells.cellOf.get(list) as Int32Array), expand: undefined }
        : lowerMembers(mesh, dimension, elements, vertexOf);
    const groups = new Map<number, number[]>();
    for (const [l, { owners }] of lists.entries()) {
      for (let row = 0; row < owners.length; row++) {
        const { entity, groups: tags } = owners[row];
        for (const tag of grouped ? tags : entity > 0 ? [entity] : []) {
          if (!groups.has(tag)) groups.set(tag, []);
          groups.get(tag)?.push(rows[l][row]);
        }
      }
    }
    if (!grouped && dimension === mesh.dimension && groups.size === 1) continue;
    for (const [tag, listed] of [...groups].sort(([a], [b]) => a - b)) {
      const name = (grouped && groupNames.get(`${dimension} ${tag}`)) || String(tag);
      if (name === NO_GROUP) continue;
      const inside = Int32Array.from(listed).filter((member) => member >= 0);
      if (grouped && inside.length < listed.length) {
        warn(
          `${listed.length - inside.length} elements of the group ${quote(name)} are not on the mesh and are left out`,
        );
      }
      const unique = expand
        ? [...new Set(inside)].flatMap(expand)
        : inside.sort().filter((cell, i) => cell !== inside[i - 1]);
      if (unique.length === 0) continue;
      const own = grouped ? UNGROUPED.exec(name)?.[1] : name;
      const names = own === undefined ? { name, tag } : { name: own, tag: Number(own), ungrouped: true as const };
      parts.push({ ...names, dimension, members: Int32Array.from(unique) });
    }
  }
  return parts;
}
