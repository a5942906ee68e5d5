import { InputError, withPlace } from '../base/errors.js';
import { allSides, sidesAsDomain } from '../fem/sides.js';
import type { Formula } from '../formula/tree.js';
import type { Domain } from '../mesh/domain.js';
import type { Mesh } from '../mesh/mesh.js';
import { findPart, missingPart, requirePart } from './regions.js';
import type { Settings } from './settings.js';

/** The condition on one part of the boundary. Values that the file does not give are absent. */
export interface Condition {
  readonly essential: boolean;
  readonly value?: Formula;
  readonly robin?: Formula;
}

export type Placed<C> = C & { readonly domain: Domain };

/** A condition on a named part; with no name, on whatever the others leave. */
type Rule = Condition & { readonly part?: string };

function dirichletList(settings: Settings, mesh: Mesh): string[] {
  const names = settings.names('dirichlet boundary');
  const unlabelled = !mesh.parts.some((part) => part.dimension === mesh.dimension - 1);
  if (names === undefined) {
    if (mesh.parts.some((part) => part.tag === 1 && part.dimension === mesh.dimension - 1)) return ['1'];
    return settings.pieces('dirichlet value').some(({ part }) => part !== undefined) ? [] : ['*'];
  }
  const joined = names.join(' ');
  return (names.length > 1 && findPart(mesh, joined, 'boundary') ? [joined] : names).flatMap((name) => {
    if (Number(name) <= 0 && names.length === 1) return [];
    if (findPart(mesh, name, 'boundary') !== undefined) return [name];
    if (/^none$/i.test(name)) return [];
    if (/^all$/i.test(name) || (name === '1' && unlabelled)) return ['*'];
    const place = settings.place('dirichlet boundary') ?? {};
    if (Number.isNaN(Number(name))) throw new InputError(missingPart(mesh, name, 'boundary'), place);
    if (allSides(mesh, 'boundary').members.length > 0)
      settings.warn(withPlace(missingPart(mesh, name, 'boundary'), place));
    return [];
  });
}

function without(sides: Int32Array, lists: readonly Int32Array[]): Int32Array {
  if (lists.length === 0) return sides;
  if (lists.includes(sides)) return new Int32Array();
  const taken = new Set<number>();
  for (const list of lists) for (const side of list) taken.add(side);
  return sides.filter((side) => !taken.has(side));
}

/** Which condition holds where, on the macro mesh and on everything bisected from it. */
export class Boundaries {
  /** Earlier rules take a side first. */
  private readonly rules: Rule[] = [];

  constructor(settings: Settings, macro: Mesh) {
    const keys = ['dirichlet value', 'neumann value', 'robin factor'].map((key) => settings.pieces(key));
    for (const piece of keys.flat()) requirePart(macro, piece, 'boundary');
    const identity = (part: string): unknown => findPart(macro, part, 'boundary')?.members;
    const pieceFor = (key: number, part?: string): (typeof keys)[0][0] | undefined =>
      keys[key].findLast((piece) => (piece.part && identity(piece.part)) === (part && identity(part)));
    const valueFor = (key: number, part?: string): Formula | undefined =>
      (pieceFor(key, part) ?? pieceFor(key))?.formula;
    const natural = (part?: string): Rule => ({
      part,
      essential: false,
      value: valueFor(1, part),
      robin: valueFor(2, part),
    });

    const named = keys.flatMap((pieces, key) =>
      pieces.flatMap(({ part, place }) => (part ? [{ part, place, key }] : [])),
    );
    for (const { part, place, key } of named.sort((a, b) => (b.place.line ?? 1e9) - (a.place.line ?? 1e9))) {
      if (key > 0 && pieceFor(0, part) !== undefined) {
        throw new InputError(
          `the boundary "${part}" has a "dirichlet value" too; it can have one kind of condition`,
          place,
        );
      }
      this.rules.push(key === 0 ? { part, essential: true, value: valueFor(0, part) } : natural(part));
    }
    const listed = dirichletList(settings, macro);
    for (const part of listed)
      this.rules.push({ part: part === '*' ? undefined : part, essential: true, value: valueFor(0) });
    this.rules.push(natural());
  }

  /** The conditions that hold somewhere, with disjoint sides. Of two Dirichlet ones that meet, the later one holds. */
  on(mesh: Mesh): Placed<Condition>[] {
    const placed: Placed<Condition>[] = [];
    const taken: Int32Array[] = [];
    for (const { part, ...condition } of this.rules) {
      let domain = part === undefined ? allSides(mesh, 'boundary') : (findPart(mesh, part, 'boundary') as Domain);
      if (domain.dimension === mesh.dimension - 1) {
        const free = without(domain.members, taken);
        taken.push(domain.members);
        domain = sidesAsDomain(mesh, `the boundary ${part ?? ''}`.trim(), free);
      }
      if (domain.members.length > 0) placed.unshift({ ...condition, domain });
    }
    return placed;
  }
}
