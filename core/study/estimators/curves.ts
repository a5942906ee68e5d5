/** Where a mesh only approximates the shape, and whether the estimates allow for that. */
import type { Wall } from '../../estimate/goal/shape.js';
import { sidesAsDomain } from '../../fem/sides.js';
import { looksCurved } from '../../mesh/creases.js';
import type { Mesh } from '../../mesh/mesh.js';
import { type Body, OUTER } from '../../model/model.js';
import { partOf } from '../../model/placement.js';

/** The outer sides that follow a level set; of two, the later one holds. */
export function wallsOf({ curves }: Body, mesh: Mesh): Wall[] {
  if (mesh.dimension < mesh.worldDimension) return [];
  const taken = new Set<number>();
  return [...curves].reverse().map(({ part = OUTER, levelSet }) => {
    const domain = partOf(mesh, part);
    const members = domain.dimension === mesh.dimension - 1 ? domain.members : [];
    const sides = members.filter((side) => mesh.neighbours[side] < 0 && !taken.has(side));
    for (const side of sides) taken.add(side);
    return { domain: sidesAsDomain(mesh, 'a curved wall', sides), levelSet };
  });
}

/** A sentence to follow a quoted error, with its leading blank; empty if the shape's error is 0 or is counted. */
export function curvesLeftOut(body: Body): string {
  const { mesh, curves } = body;
  const counted = new Set(wallsOf(body, mesh).flatMap(({ domain }) => [...domain.members]));
  const isSurface = curves.length > 0 && mesh.dimension < mesh.worldDimension;
  if (!isSurface && !looksCurved(mesh, counted)) return '';
  const cure = isSurface ? '' : ', which refinement does not lessen; to check it, mesh the curves more finely';
  return ` That figure is for the shape of the mesh, and leaves out the error in its curves${cure}.`;
}
