// The edits that change the condition on one boundary. Which condition holds is for the core to say.
import { splitKey } from '../../core/formats/dat-key.js';
import { OUTER } from '../../core/model/model.js';
import { findKey } from '../../core/problem/keys/spelling.js';
import {
  handleOf,
  isWholeBoundary,
  type Listed,
  type PartList,
  partIndex,
  readNames,
  resolveList,
  writeNames,
} from '../../core/problem/part-names.js';
import type { ConditionRow, ConditionTable } from '../../core/problem/types.js';
import type { Edits, Values } from '../../core/problem/values.js';
import { isDerived } from './catalogue.js';
import { keyFor, keysFor } from './part-keys.js';

export type ConditionKind = 'dirichlet' | 'neumann' | 'robin' | 'interface';

/** In place of a part's index: the sides without a name, whose data are the keys without a name. */
export const REST = -1;

const LIST = 'dirichlet boundary';
const DATA = ['dirichlet value', 'neumann value', 'robin factor'] as const;
export type DataKey = (typeof DATA)[number];

export function conditionOf({ kind, robinFactor }: ConditionRow): ConditionKind | 'periodic' {
  return kind !== 'natural' ? kind : robinFactor === undefined ? 'neumann' : 'robin';
}

/** Whether half of a key's value can mean another kind of condition than the whole, as the 0 of 0.5 does. */
export const decidesConditions = (key: string): boolean =>
  splitKey(key).defines !== undefined || [LIST, 'robin factor'].includes(findKey(key)?.name ?? '');

/** The words of the list of Dirichlet boundaries that the mesh lacks, each with the edit that strikes it out. */
export function strayWords(values: Values, mesh: PartList): { name: string; removal: Edits }[] {
  const list = resolveList(mesh, readNames(values.get(LIST) ?? ''));
  const names = list.map(({ name }) => name);
  const strays = new Set(list.flatMap(({ name, part }) => (part === undefined ? name : [])));
  return [...strays].map((name) => ({
    name,
    removal: { [LIST]: writeNames(names.filter((other) => other !== name)) },
  }));
}

/** The lines on a problem's conditions. The table may lag behind the text, so it serves for what the text leaves open. */
export class ConditionLines {
  private readonly list: readonly Listed[];

  constructor(
    private readonly values: Values,
    private readonly mesh: PartList,
    private readonly table: ConditionTable,
    /** The value 0 in the unknown's shape. */
    private readonly zero: string,
  ) {
    const given = values.get(LIST);
    const byDefault = table.listed.map((name) => (name === null ? table.whole : handleOf(mesh, this.indexOf(name))));
    this.list = resolveList(mesh, given === undefined ? byDefault : readNames(given));
  }

  /** Of the part of lower dimension that the table calls so. */
  indexOf(name: string): number {
    return this.mesh.parts.findLastIndex((part) => part.name === name && part.dimension < this.mesh.dimension);
  }

  key(name: DataKey, part: number): string {
    return part === REST ? name : keyFor(this.values, this.mesh, name, part);
  }

  own(name: DataKey, part: number): string | undefined {
    return this.values.get(this.key(name, part));
  }

  /** Keys such as `neumann value[all]`, which go before the list. */
  get wholeKeys(): string[] {
    const isWhole = (part = '') => isWholeBoundary(part) && partIndex(this.mesh, part, 'boundary') < 0;
    return DATA.flatMap((name) => this.values.linesOf(name).flatMap(({ key, part }) => (isWhole(part) ? key : [])));
  }

  private isOuter(part: number): boolean {
    return this.table.outer.includes(this.mesh.parts[part].name);
  }

  private isListed(part: number): boolean {
    return this.list.some((word) => word.part === part || (word.part === OUTER && part !== REST && this.isOuter(part)));
  }

  private isNatural(part: number): boolean {
    if (this.own('neumann value', part) ?? this.own('robin factor', part)) return true;
    if (this.own('dirichlet value', part) || this.isListed(part) || !this.isOuter(part)) return false;
    // Another part may hold some of its sides.
    return this.table.rows.every((row) => row.part !== this.mesh.parts[part].name || row.kind === 'natural');
  }

  private get parts(): number[] {
    return this.mesh.parts.flatMap(({ dimension }, part) => (dimension < this.mesh.dimension ? part : []));
  }

  /** The named parts that take a value from the key without a name. */
  heirsOf(name: DataKey): number[] {
    const takes = (part: number) =>
      name === 'dirichlet value' ? this.isListed(part) && !this.isNatural(part) : this.isNatural(part);
    return this.parts.filter((part) => takes(part) && !this.own(name, part));
  }

  /** What has to stand for an emptied value, where without the line the part would have another condition. */
  whenEmpty(name: DataKey, part: number): string | undefined {
    const general = part === REST ? undefined : this.values.get(name);
    if (name === 'robin factor') return general === undefined || Number(general) <= 0 ? '1' : general;
    if (part === REST) return undefined;
    const stays = name === 'dirichlet value' ? this.isListed(part) : this.own('robin factor', part);
    return stays ? undefined : (general ?? this.zero);
  }

  /** Keeps the named parts as they are while the key without a name changes. Derived data cannot be written down. */
  sparing(name: DataKey): Edits {
    const general = this.values.get(name);
    const unstated = isDerived(this.values) ? undefined : this.zero;
    const value = name === 'robin factor' ? (Number(general ?? 0) <= 0 ? '0' : general) : (general ?? unstated);
    const heirs = value === undefined ? [] : this.heirsOf(name);
    const edits = Object.fromEntries(heirs.map((part) => [this.key(name, part), value]));
    return name === 'dirichlet value' && heirs.length > 0 ? { ...this.listing(this.list), ...edits } : edits;
  }

  private listing(words: readonly Listed[]): Edits {
    return { [LIST]: writeNames([...new Set(words.map(({ name }) => name))]) };
  }

  /** Data that is derived from an exact solution has no key, so another has to state that a part is natural. */
  private neumannOn(part: number): Edits {
    const key = (name: DataKey) => this.key(name, part);
    if (isDerived(this.values) || this.values.get('robin factor')) return { [key('robin factor')]: '0' };
    return { [key('neumann value')]: this.own('neumann value', part) ?? this.values.get('neumann value') ?? this.zero };
  }

  private giveRest(condition: ConditionKind): Edits {
    const named = this.list.filter(({ part }) => part !== OUTER);
    if (condition === 'dirichlet') {
      const unstated = this.heirsOf('neumann value').filter((part) => !this.own('robin factor', part));
      const factor = this.values.get('robin factor');
      const stating = (part: number) =>
        factor ? { [this.key('robin factor', part)]: Number(factor) <= 0 ? '0' : factor } : this.neumannOn(part);
      return Object.assign({}, this.listing([...named, { name: this.table.whole }]), ...unstated.map(stating));
    }
    const held = this.heirsOf('dirichlet value').filter((part) => !named.some((word) => word.part === part));
    const list = this.listing([...named, ...held.map((part) => ({ name: handleOf(this.mesh, part) }))]);
    if (condition === 'neumann' && !this.values.get('robin factor')) return list;
    return { ...list, ...this.sparing('robin factor'), 'robin factor': condition === 'robin' ? '1' : undefined };
  }

  /** Gives a part or the `REST` a condition, and leaves all others as they are. */
  give(part: number, condition: ConditionKind): Edits {
    if (part === REST) return this.giveRest(condition);
    const { values, mesh } = this;
    const natural = condition === 'neumann' || condition === 'robin';
    const gone = DATA.filter((name) => !natural || name !== 'neumann value');
    const removals = Object.fromEntries(
      gone.flatMap((name) => keysFor(values, mesh, name, part)).map((key) => [key, undefined]),
    );
    const others = this.list.filter((word) => word.part !== part);
    if (natural) {
      // The list's default depends on which parts have Dirichlet values.
      const list = values.get(LIST) || this.own('dirichlet value', part) ? this.listing(others) : {};
      const own = condition === 'robin' ? { [this.key('robin factor', part)]: '1' } : this.neumannOn(part);
      return { ...list, ...removals, ...own };
    }
    if (condition === 'interface') return { ...this.listing(others), ...removals };
    const covered = this.isOuter(part) && others.some((word) => word.part === OUTER);
    const list = this.listing(covered ? others : [...others, { name: handleOf(mesh, part) }]);
    const own = this.wholeKeys.length > 0 && { [this.key('dirichlet value', part)]: this.zero };
    return { ...list, ...removals, ...own };
  }
}
