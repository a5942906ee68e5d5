// Notices a Gmsh file that holds only the boundary of what was meant.
import type { Mesh } from '../../mesh/mesh.js';
import { BOUNDARY, BranchingError } from '../../mesh/neighbours.js';
import { dot } from '../motions.js';
import { inward } from '../walls.js';
import type { MshCells } from './msh-cells.js';
import { ENTITY_NAMES } from './msh-model.js';
import type { MshSections } from './sections.js';

/** The cosine of the widest angle between two patches that counts as an edge of a solid: 120 degrees. */
const CREASE = -0.5;

/**
 * Version 2 does not list the model, so only the shape can tell. A skin is closed. A part of one has patches that meet
 * at an edge or not at all, where those of a shell tend to join smoothly.
 */
function looksLikeSkin(mesh: Mesh, cells: MshCells, grouped: boolean): boolean {
  const { dimension: d, sideStride } = mesh;
  if (d === mesh.worldDimension) return false;
  if (d < 2 && grouped) return true;
  const patches = new Int32Array(mesh.cellCount);
  for (const [{ owners }, cellOf] of cells.cellOf)
    for (const [row, cell] of cellOf.entries()) patches[cell] = owners[row].entity;
  try {
    const { neighbours } = mesh;
    const patchAt = (side: number): number => patches[Math.floor(side / sideStride)];
    const seams = [...neighbours.keys()].filter(
      (side) => neighbours[side] > side && patchAt(side) !== patchAt(neighbours[side]),
    );
    const creased = seams.some((side) => dot(inward(mesh, side), inward(mesh, neighbours[side])) > CREASE);
    if (!neighbours.includes(BOUNDARY)) return grouped || creased;
    return grouped && (creased || (seams.length === 0 && patches.some((patch) => patch !== patches[0])));
  } catch (error) {
    // The skins of two solids that touch meet three on an edge.
    if (error instanceof BranchingError) return true;
    throw error;
  }
}

/** Why the elements may be only the boundary of what the user meant to mesh, and what to do about it. */
export function doubtDimension(sections: MshSections, mesh: Mesh, cells: MshCells): string | undefined {
  const { model, groupNames, grouped } = sections;
  const d = mesh.dimension;
  const named = Math.max(0, ...new Set([...groupNames.keys()].map((key) => Number(key[0]))));
  const known = Math.max(named, model?.findLastIndex((entities) => entities.size > 0) ?? 0);
  const certain = known > d;
  if (!certain && (model !== undefined || d === 0 || !looksLikeSkin(mesh, cells, grouped))) return undefined;
  const wanted = certain ? known : d + 1;
  const [entity, keyword] = [ENTITY_NAMES[wanted], ['', 'Curve', 'Surface', 'Volume'][wanted]];
  const found = d === 2 ? 'the skin of a solid' : d === 1 ? 'the outline of a shape' : 'a set of points';
  const kinds = mesh.blocks.map(({ kind }) => kind).join(' and ');
  const inGroup = named === wanted || [...(model?.[wanted].values() ?? [])].some(({ groups }) => groups.length > 0);
  const cure =
    grouped && !inGroup
      ? `Gmsh saves only the elements of physical groups, and there is no physical ${entity}: add 'Physical ${keyword}("body") = {${keyword}{:}};' to the script and run 'gmsh -${wanted}'`
      : `Mesh the model with 'gmsh -${wanted}'`;
  const meant = certain ? `delete the ${entity} from the model` : "save it with '-format msh41', which lists the model";
  return `the mesh has no ${entity} elements, only cells of kind ${kinds}, so it ${certain ? 'is' : 'may be'} just ${found}. ${cure}. If it is meant as it is, ${meant}`;
}
