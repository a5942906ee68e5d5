/** Decides, once, which condition holds on which sides, and why. */
import { InputError, type Place, withPlace } from '../base/errors.js';
import { allSides, sidesAsDomain } from '../fem/sides.js';
import type { Formula } from '../formula/tree.js';
import { Domain } from '../mesh/domain.js';
import type { Mesh } from '../mesh/mesh.js';
import { OUTER, partIndex, resolveList } from './part-names.js';
import { missingPart, requirePart } from './regions.js';
import type { Piece, Settings } from './settings.js';

/** The condition on one part of the boundary. Values that the file does not give are absent. */
export interface Condition {
  readonly essential: boolean;
  readonly value?: Formula;
  readonly robin?: Formula;
}

export type Placed<C> = C & { readonly domain: Domain };

/** A condition on a part, as far as earlier rules leave its sides free. */
export interface Rule {
  /** The part's place among those of the mesh, or `OUTER`. */
  readonly part: number;
  readonly essential: boolean;
  readonly value?: Piece;
  readonly robin?: Piece;
  /** The line that asks for the condition; absent where a default does. */
  readonly place?: Place;
  /** It comes from a key with the part's name in brackets. */
  readonly named?: true;
}

const LIST = 'dirichlet boundary';
export const CONDITION_KEYS = ['dirichlet value', 'neumann value', 'robin factor'] as const;

/** The parts that `dirichlet boundary` lists. */
function listedParts(settings: Settings, mesh: Mesh, names: readonly string[]): number[] {
  return resolveList(mesh, names).flatMap(({ name, part }) => {
    if (part !== undefined) return [part];
    const place = settings.place(LIST) ?? {};
    if (Number.isNaN(Number(name))) throw new InputError(missingPart(mesh, name, 'boundary'), place);
    if (allSides(mesh, 'boundary').members.length > 0)
      settings.warn(withPlace(missingPart(mesh, name, 'boundary'), place));
    return [];
  });
}

/**
 * The Dirichlet boundary of a file with no such line. ALBERTA's type 1 holds where somebody chose that number. Gmsh
 * chose it for a curve that is in no group, and as a rule for a group that has a name.
 */
function defaultParts(settings: Settings, mesh: Mesh): number[] {
  const fixed = settings.pieces('dirichlet value').flatMap(({ part }) => part ?? []);
  const glued = new Set(mesh.gluing?.sides);
  const first = mesh.parts.findIndex(
    ({ tag, dimension, ungrouped, members }) =>
      tag === 1 && dimension === mesh.dimension - 1 && !ungrouped && !members.some((side) => glued.has(side)),
  );
  if (fixed.length === 0) return [first < 0 ? OUTER : first];
  const byNumbers = first >= 0 && [mesh.parts[first].name, ...fixed].every((name) => /^-?\d+$/.test(name));
  return byNumbers ? [first] : [];
}

/** Which condition holds where, on the macro mesh and on everything bisected from it. */
export class Boundaries {
  /** Earlier rules take a side first. */
  readonly rules: Rule[] = [];
  /** The parts that are Dirichlet ones unless they have keys of their own. */
  readonly listed: readonly number[];

  constructor(settings: Settings, macro: Mesh) {
    const [dirichlet, neumann, robin] = CONDITION_KEYS.map((key) => {
      const byPart = new Map<number | undefined, Piece>();
      for (const piece of settings.pieces(key)) {
        requirePart(macro, piece, 'boundary');
        byPart.set(piece.part === undefined ? undefined : partIndex(macro, piece.part, 'boundary'), piece);
      }
      return byPart;
    });
    const line = ({ place }: Piece): number => place.line ?? 1e9;
    const named = [dirichlet, neumann, robin]
      .flatMap((pieces) =>
        [...pieces].flatMap(([part, piece]) => (part === undefined ? [] : [{ part, piece, pieces }])),
      )
      .sort((a, b) => line(b.piece) - line(a.piece));
    const done = new Set<number>();
    for (const { part, piece, pieces } of named) {
      const { place } = piece;
      if (pieces !== dirichlet && dirichlet.has(part)) {
        const reason = `the boundary "${piece.part}" has a "dirichlet value" too; it can have one kind of condition`;
        throw new InputError(reason, place);
      }
      if (done.has(part)) continue;
      done.add(part);
      const [value, factor] = [neumann, robin].map((given) => given.get(part) ?? given.get(undefined));
      const condition =
        pieces === dirichlet ? { essential: true, value: piece } : { essential: false, value, robin: factor };
      this.rules.push({ part, ...condition, place, named: true });
    }
    const names = settings.names(LIST);
    this.listed = names ? [...new Set(listedParts(settings, macro, names))] : defaultParts(settings, macro);
    const place = settings.place(LIST);
    for (const part of this.listed) this.rules.push({ part, essential: true, value: dirichlet.get(undefined), place });
    const [value, factor] = [neumann.get(undefined), robin.get(undefined)];
    const asked = this.listed.length === 0 && place ? place : [value, factor].find((piece) => piece?.place.file)?.place;
    this.rules.push({ part: OUTER, essential: false, value, robin: factor, place: asked });
  }

  /** What each rule gets of a mesh, in the order of the rules. Some get nothing. */
  domainsOn(mesh: Mesh): Domain[] {
    const taken = new Set<number>();
    let outerTaken = false;
    return this.rules.map(({ part }, index) => {
      const whole = part === OUTER ? allSides(mesh, 'boundary') : new Domain(mesh, mesh.parts[part]);
      if (whole.dimension < mesh.dimension - 1) return whole;
      const isFree = (side: number): boolean => !taken.has(side) && !(outerTaken && mesh.neighbours[side] < 0);
      const nothingLeft = outerTaken && part === OUTER;
      const free = index === 0 ? whole.members : nothingLeft ? [] : whole.members.filter(isFree);
      if (part === OUTER) outerTaken = true;
      else for (const side of free) taken.add(side);
      return sidesAsDomain(mesh, part === OUTER ? 'the boundary' : `the boundary ${whole.name}`, free);
    });
  }

  /** The conditions that hold somewhere, with disjoint sides. Of two Dirichlet ones that meet, the later one holds. */
  on(mesh: Mesh): Placed<Condition>[] {
    return this.domainsOn(mesh)
      .map((domain, index) => {
        const { essential, value, robin } = this.rules[index];
        return { domain, essential, value: value?.formula, robin: robin?.formula };
      })
      .filter(({ domain }) => domain.members.length > 0)
      .reverse();
  }
}
