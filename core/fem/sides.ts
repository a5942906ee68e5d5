/** Sets of sides, as domains to integrate over. */
import type { Mesh } from '../mesh/mesh.js';
import { Domain } from '../mesh/mesh.js';

/** All outer or all interior sides, even where one of the mesh's own parts has taken that name. */
export function allSides(mesh: Mesh, name: 'boundary' | 'internal_sides'): Domain {
  if (!mesh.parts.some((part) => part.name === name)) return mesh.domain(name);
  const bare = mesh.with({ parts: [], neighbours: mesh.neighbours });
  return new Domain(mesh, bare.domain(name));
}

export function sidesAsDomain(mesh: Mesh, name: string, sides: Iterable<number>): Domain {
  return new Domain(mesh, { name, dimension: mesh.dimension - 1, members: Int32Array.from(sides) });
}

/** The outer sides that lie in none of the domains. */
export function remainingBoundary(mesh: Mesh, domains: readonly Domain[]): Domain {
  const taken = new Set<number>();
  for (const { dimension, members } of domains) {
    if (dimension === mesh.dimension - 1) for (const side of members) taken.add(side);
  }
  const sides = allSides(mesh, 'boundary').members.filter((side) => !taken.has(side));
  return sidesAsDomain(mesh, 'the remaining boundary', sides);
}
