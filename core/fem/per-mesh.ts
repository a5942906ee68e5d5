import type { Mesh } from '../mesh/mesh.js';

const byMesh = new WeakMap<Mesh, Map<unknown, unknown>>();

/** What `derive` makes of a mesh. A mesh never changes, so that is made once and lives as long as the mesh does. */
export function derived<T>(mesh: Mesh, derive: (mesh: Mesh) => T): T {
  const known = byMesh.get(mesh) ?? new Map<unknown, unknown>();
  if (!known.has(derive)) byMesh.set(mesh, known.set(derive, derive(mesh)));
  return known.get(derive) as T;
}
