/**
 * What a goal gains, to first order, when the mesh's boundary moves out to the level set phi = 0 that it approximates.
 * One Newton step gives the shift s = -phi grad phi / |grad phi|^2. Then
 *
 *   an integral of f over cells gains    the integral of f s . n over the boundary,
 *   an integral of f over sides becomes  that of (f + s . grad f) times the change of area,
 *   a Dirichlet value g becomes          g + s . grad(g - u)
 *
 * (Sokolowski and Zolesio, Introduction to Shape Optimization, 1992).
 */
import type { Term } from '../../fem/assembly/assemble.js';
import type { Region } from '../../fem/assembly/groups.js';
import type { Constraint } from '../../fem/constraints.js';
import { sidesAsDomain } from '../../fem/sides.js';
import { formula } from '../../formula/parse.js';
import { type Formula, substitute } from '../../formula/tree.js';
import { Domain } from '../../mesh/mesh.js';

/** Outer sides of a mesh that fills its space, and a function that is 0 on the true boundary. */
export interface Wall {
  readonly domain: Domain;
  readonly levelSet: Formula;
}

const shiftTo = (levelSet: Formula): Formula =>
  formula`-${levelSet} * grad(${levelSet}) / dot(grad(${levelSet}), grad(${levelSet}))`;

/** The sides of a wall that are in a boundary, or whose cells are in a region. */
function within({ domain }: Wall, region: Region): Domain {
  if (!(region instanceof Domain)) return domain;
  const { mesh } = domain;
  const members = new Set(region.dimension < mesh.dimension - 1 ? [] : region.members);
  const stride = region.dimension === mesh.dimension ? mesh.sideStride : 1;
  const sides = domain.members.filter((side) => members.has(Math.floor(side / stride)));
  return sidesAsDomain(mesh, `part of ${domain.name}`, sides);
}

/** The values that the true solution has on the mesh's boundary, as further constraints. */
export function movedConstraints(walls: readonly Wall[], dirichlet: readonly Constraint[], u: Formula): Constraint[] {
  return dirichlet.flatMap(({ domain, value }) => [
    { domain, value },
    ...walls.map((wall) => ({
      domain: within(wall, domain),
      value: formula`${value} + dot(${shiftTo(wall.levelSet)}, grad(${value} - ${u}))`,
    })),
  ]);
}

/** The change in some integrals, as integrals over the walls. */
export function movedIntegrals(walls: readonly Wall[], terms: readonly Term[]): Term[] {
  return walls.flatMap((wall) => {
    const shift = shiftTo(wall.levelSet);
    const unit = formula`grad(${wall.levelSet}) / norm(grad(${wall.levelSet}))`;
    const tilt = formula`dot(${unit}, normal)`;
    return terms.map(({ region, integrand, order }) => {
      const place = { region: within(wall, region), order };
      if (region.dimension > wall.domain.dimension) {
        return { ...place, integrand: formula`dot(${shift}, normal) * ${integrand}` };
      }
      const there = substitute(integrand, { normal: formula`sign(${tilt}) * ${unit}` });
      // The true boundary is larger than a side by its curvature times the shift, and by its tilt against the side.
      const stretch = formula`(1 + div(${unit}) * dot(${shift}, ${unit})) / abs(${tilt})`;
      return { ...place, integrand: formula`(${there} + dot(${shift}, grad(${there}))) * ${stretch} - ${integrand}` };
    });
  });
}

/** The walls without their Dirichlet sides. */
export function naturalWalls(walls: readonly Wall[], dirichlet: readonly Constraint[]): Wall[] {
  return walls.map(({ domain, levelSet }) => {
    const fixed = new Set(
      dirichlet.flatMap((one) => (one.domain.dimension === domain.dimension ? [...one.domain.members] : [])),
    );
    const sides = domain.members.filter((side) => !fixed.has(side));
    return { domain: sidesAsDomain(domain.mesh, `part of ${domain.name}`, sides), levelSet };
  });
}
