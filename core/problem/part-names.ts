/** Which part of a mesh a name means. It needs only the list of parts, so the window can use it too. */
import { OUTER } from '../model/model.js';

interface Named {
  readonly name: string;
  readonly tag?: number;
  readonly dimension: number;
}

export interface PartList {
  readonly dimension: number;
  readonly parts: readonly Named[];
}

/** A region, or a part of lower dimension, by name or number: its place among the mesh's parts, or -1. */
export function partIndex({ parts, dimension }: PartList, name: string, kind: 'region' | 'boundary'): number {
  const tag = Number(name);
  const fits = (part: Named): boolean => (part.dimension === dimension) === (kind === 'region');
  let best = -1;
  for (let index = 0; index < parts.length; index++) {
    const part = parts[index];
    if ((part.name !== name && part.tag !== tag) || !fits(part)) continue;
    if (best < 0 || part.dimension > parts[best].dimension) best = index;
  }
  return best >= 0 ? best : parts.findIndex((part) => fits(part) && part.name.toLowerCase() === name.toLowerCase());
}

/** The words for all outer sides. A part of the mesh that has one of these names takes it over. */
export const isWholeBoundary = (name: string): boolean => /^(boundary|all|outer_sides)$/i.test(name);

/** The first of those words that no part has taken. */
export const wholeBoundaryName = (mesh: PartList): string =>
  ['boundary', 'all'].find((name) => partIndex(mesh, name, 'boundary') < 0) ?? 'outer_sides';

/** What the name in `KEY[NAME]` means, if anything: a part's index or `OUTER`. As in the library, a boundary goes before a region. */
export function findPart(mesh: PartList, name: string, kind: 'region' | 'boundary' | 'either'): number | undefined {
  if (kind === 'either') return findPart(mesh, name, 'boundary') ?? findPart(mesh, name, 'region');
  const index = partIndex(mesh, name, kind);
  return index >= 0 ? index : kind === 'boundary' && isWholeBoundary(name) ? OUTER : undefined;
}

export function missingPart(mesh: PartList, name: string, kind: 'region' | 'boundary' | 'either'): string {
  if (kind === 'either') return `${missingPart(mesh, name, 'boundary')}; and ${missingPart(mesh, name, 'region')}`;
  const names = mesh.parts
    .filter((part) => (part.dimension === mesh.dimension) === (kind === 'region'))
    .map((part) =>
      part.tag === undefined || String(part.tag) === part.name ? part.name : `${part.name} (${part.tag})`,
    );
  return `the mesh has no ${kind} "${name}"; it has ${names.length > 0 ? names.join(', ') : 'none with a name or number'}`;
}

/** What a file can call a part: its name, unless that has odd signs or leads to another part, and else its number. */
export function handleOf(mesh: PartList, index: number): string {
  const { name, tag, dimension } = mesh.parts[index];
  const kind = dimension === mesh.dimension ? 'region' : 'boundary';
  const serves = !/[:%[\]"]|^\s|\s$/.test(name) && partIndex(mesh, name, kind) === index;
  return serves ? name : String(tag ?? name);
}

export const readNames = (value: string): string[] =>
  Array.from(value.matchAll(/"([^"]*)"|[^\s,;[\]]+/g), (match) => match[1] ?? match[0]);

export const writeNames = (names: readonly string[]): string =>
  names.map((name) => (/[\s,;%[\]\\]/.test(name) ? `"${name}"` : name)).join(' ') || '0';

/** A word of `dirichlet boundary` with its part's index or `OUTER`; without either if the mesh lacks it. */
export interface Listed {
  readonly name: string;
  readonly part?: number;
}

/** Leaves out the words for no boundary. */
export function resolveList(mesh: PartList, names: readonly string[]): Listed[] {
  const unlabelled = !mesh.parts.some((part) => part.dimension === mesh.dimension - 1);
  const joined = names.join(' ');
  return (names.length > 1 && partIndex(mesh, joined, 'boundary') >= 0 ? [joined] : names).flatMap((name): Listed[] => {
    if (Number(name) <= 0 && names.length === 1) return [];
    const part = partIndex(mesh, name, 'boundary');
    if (part >= 0) return [{ name, part }];
    if (/^none$/i.test(name)) return [];
    return [isWholeBoundary(name) || (name === '1' && unlabelled) ? { name, part: OUTER } : { name }];
  });
}
