// Finds the parts of a mesh in the arrays of a legacy VTK file.
import type { Warn } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { CELLS } from '../../element/cells.js';
import type { Mesh, Part } from '../../mesh/mesh.js';
import { lowerMembers } from '../members.js';
import { quote } from '../text.js';
import type { LegacyBlock } from './legacy-blocks.js';
import type { LegacyArray } from './legacy-sections.js';

/** What meshers and solvers call the number of a cell's material, the likeliest first. */
const LABEL_NAMES = [
  /physical|^mat(erial)?s?[ _]?(ids?|index|number|no)?$|^regions?$/i,
  /region|material|subdomain|attribute|marker|label|entity|zone|block|(^|[:_])(ref|tags?)$/i,
];
/** Integers that say how a mesh was stored or shared out, not what it is made of. */
const BOOKKEEPING =
  /^vtk(?!block)|ghost|partition|rank|proc|level|degree|^(global|original|pedigree)?[ _]?(cell|elem(ent)?)?[ _]?(ids?|index|number)$/i;

/** The array that says which region each cell is in. Real numbers count only if they are whole and named for that. */
function chooseLabels(arrays: readonly LegacyArray[], warn: Warn): LegacyArray | undefined {
  const rank = ({ name }: LegacyArray): number => [...LABEL_NAMES, /^/].findIndex((pattern) => pattern.test(name));
  const candidates = arrays.filter((array) => {
    const { on, width, whole, name, values } = array;
    if (on !== 'cells' || width !== 1 || !(rank(array) === 0 || (whole && !BOOKKEEPING.test(name)))) return false;
    if (!values.every((value) => value === (value | 0))) return false;
    const { size } = new Set(values.subarray(0, 2 * LIMITS.domains));
    // A number for each cell is no material, unless the cells are few or the name says so.
    return size <= LIMITS.domains && (size < values.length || size <= 100 || rank(array) === 0);
  });
  // Gmsh's physical numbers are all 0 in a model without groups.
  const telling = candidates.filter(({ values }) => values.some((value) => value !== 0));
  const [chosen, ...others] = (telling.length > 0 ? telling : candidates).sort((a, b) => rank(a) - rank(b));
  const rivals = others.filter(
    (other) => rank(other) === rank(chosen) && other.values.some((x, i) => x !== chosen.values[i]),
  );
  if (rivals.length > 0) {
    const names = rivals
      .slice(0, 3)
      .map(({ name }) => quote(name))
      .join(' or ');
    warn(
      `the regions are taken from the cell data ${quote(chosen.name)}, not from ${names}; to choose, name one array "material"`,
    );
  }
  return chosen;
}

/**
 * Integer cell data as parts: on the cells of the mesh it gives regions, and on cells one dimension lower boundaries.
 * VTK has no convention that 1 means Dirichlet, so the numbers of boundaries count as not chosen.
 */
export function collectParts(
  mesh: Mesh,
  blocks: readonly LegacyBlock[],
  arrays: readonly LegacyArray[],
  vertexOf: Int32Array,
  warn: Warn,
): Part[] {
  const labels = chooseLabels(arrays, warn)?.values;
  if (labels === undefined) return [];
  return [mesh.dimension, mesh.dimension - 1].flatMap((dimension) => {
    const own = blocks.filter(({ kind }) => CELLS[kind].dimension === dimension);
    const region = dimension === mesh.dimension;
    const lists = own.map(({ kind, nodes, rows }) => ({
      kind,
      nodes,
      size: nodes.length / rows.length,
      count: rows.length,
    }));
    const sides = region || own.length === 0 ? undefined : lowerMembers(mesh, dimension, lists, vertexOf).rows;
    const groups = new Map<number, number[]>();
    for (const [b, { rows }] of own.entries()) {
      for (let i = 0; i < rows.length; i++) {
        const [label, member] = [labels[rows[i]], sides ? sides[b][i] : mesh.blockStarts[b] + i];
        if (member >= 0 && label >= (region ? 0 : 1)) groups.get(label)?.push(member) ?? groups.set(label, [member]);
      }
    }
    return [...groups]
      .sort(([a], [b]) => a - b)
      .map(([tag, listed]): Part => {
        const members = Int32Array.from(region ? listed : new Set(listed));
        return { name: String(tag), tag, ...(!region && { ungrouped: true }), dimension, members };
      });
  });
}
