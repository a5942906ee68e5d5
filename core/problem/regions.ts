import { InputError } from '../base/errors.js';
import { cellSpace } from '../fem/cellwise.js';
import { Field } from '../fem/field.js';
import { macro } from '../fem/macros.js';
import { formula } from '../formula/parse.js';
import type { Formula } from '../formula/tree.js';
import { Domain } from '../mesh/domain.js';
import type { Mesh } from '../mesh/mesh.js';
import { isWholeBoundary, partIndex } from './part-names.js';
import type { Piece } from './settings.js';

export function findPart(mesh: Mesh, name: string, kind: 'region' | 'boundary'): Domain | undefined {
  const index = partIndex(mesh, name, kind);
  if (index >= 0) return new Domain(mesh, mesh.parts[index]);
  return kind === 'boundary' && isWholeBoundary(name) ? mesh.domain('outer_sides') : undefined;
}

export function missingPart(mesh: Mesh, name: string, kind: 'region' | 'boundary'): string {
  const names = mesh.parts
    .filter((part) => (part.dimension === mesh.dimension) === (kind === 'region'))
    .map((part) =>
      part.tag === undefined || String(part.tag) === part.name ? part.name : `${part.name} (${part.tag})`,
    );
  return `the mesh has no ${kind} "${name}"; it has ${names.length > 0 ? names.join(', ') : 'none with a name or number'}`;
}

export function requirePart(mesh: Mesh, { part, place }: Piece, kind: 'region' | 'boundary'): void {
  if (part !== undefined && findPart(mesh, part, kind) === undefined) {
    throw new InputError(missingPart(mesh, part, kind), { file: place.file, line: place.line });
  }
}

const indicators = new WeakMap<Mesh, Map<string, Field>>();

/** 1 in the region and 0 elsewhere, on whichever mesh the formula is used. */
function inRegion(name: string): Formula {
  return macro(`region ${name}`, [], (_, env) => {
    const { mesh } = env.scope;
    const known = indicators.get(mesh) ?? new Map<string, Field>();
    indicators.set(mesh, known);
    let field = known.get(name);
    if (field === undefined) {
      field = new Field(cellSpace(mesh));
      for (const cell of findPart(mesh, name, 'region')?.members ?? []) field.values[cell] = 1;
      known.set(name, field);
    }
    return env.operand(field);
  });
}

/** One formula from a key's pieces, each put through `term`. `otherwise` holds where none of them does. */
export function piecewise(pieces: readonly Piece[], term: (value: Formula) => Formula, otherwise?: Formula): Formula {
  return pieces.reduce(
    (rest, { part, formula: value }) =>
      part === undefined ? term(value) : formula`if(${inRegion(part)}, ${term(value)}, ${rest})`,
    otherwise as Formula,
  );
}
