// The lines of a file that name parts of its mesh.
import { KEYS } from '../../core/problem/keys/catalogue.js';
import { findPart, handleOf, type PartList, partIndex } from '../../core/problem/part-names.js';
import type { Values } from '../../core/problem/values.js';

/** The keys that give a value for the part at `index`, by any name or number that the solver takes for it. */
export function keysFor(values: Values, mesh: PartList, name: string, index: number): string[] {
  const kind = mesh.parts[index].dimension === mesh.dimension ? 'region' : 'boundary';
  const lines = values.linesOf(name).filter(({ part }) => part && partIndex(mesh, part, kind) === index);
  return lines.map(({ key }) => key);
}

/** The one that holds, or else a new one. */
export function keyFor(values: Values, mesh: PartList, name: string, index: number): string {
  const keys = keysFor(values, mesh, name, index);
  return keys.findLast((key) => values.get(key)) ?? keys.at(-1) ?? `${name}[${handleOf(mesh, index)}]`;
}

/** The keys that name a part which the mesh lacks. */
export const strayKeys = (values: Values, mesh: PartList): string[] =>
  KEYS.flatMap(({ name, part: kind }) =>
    kind
      ? values.linesOf(name).flatMap(({ key, part }) => (part && findPart(mesh, part, kind) === undefined ? key : []))
      : [],
  );
