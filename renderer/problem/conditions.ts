// The condition on one boundary, as the keys of a parameter file state it.
import type { PartInfo } from '../../core/protocol/messages.js';
import type { Values } from '../../core/protocol/values.js';

export type Condition = 'dirichlet' | 'neumann' | 'robin';

const LIST = 'dirichlet boundary';
export const WHOLE_BOUNDARY: PartInfo = { name: 'boundary', dimension: 0 };

const namesOf = ({ name, tag }: PartInfo): string[] => [...new Set([name, String(tag ?? name)])];
const isCalled = (part: PartInfo, word: string): boolean => namesOf(part).includes(word);

/** A name that can stand in a key; one with odd signs gives way to the part's number. */
const handleOf = ({ name, tag }: PartInfo): string => (/[:%[\]"]/.test(name) ? String(tag ?? name) : name);

/** The key for a part, by name or by number, whichever the file has already. */
export function keyFor(values: Values, key: string, part: PartInfo): string {
  const known = namesOf(part)
    .map((name) => `${key}[${name}]`)
    .find((name) => values.entry(name));
  return known ?? `${key}[${handleOf(part)}]`;
}

/** Without any data, a scalar problem is ALBERTA's Gaussian. */
export const hasNoData = (values: Values): boolean =>
  !values.keys.some(
    (key) => /^(exact solution|source|dirichlet value|neumann value|initial value)\b/i.test(key) && values.get(key),
  );

const isPositive = (factor: string | undefined): boolean => factor !== undefined && !(Number(factor) <= 0);

/** The conditions on the named boundaries of a mesh. */
export class Conditions {
  constructor(
    readonly values: Values,
    readonly parts: readonly PartInfo[],
  ) {}

  /** The Dirichlet boundaries, apart from those that keys of their own make so. */
  private get list(): string[] {
    const { values, parts } = this;
    const given = values.get(LIST);
    if (given === undefined) {
      if (parts.some(({ tag }) => tag === 1)) return ['1'];
      return values.keys.some((key) => /^dirichlet value\s*\[/i.test(key) && values.get(key))
        ? []
        : [WHOLE_BOUNDARY.name];
    }
    if (parts.some(({ name }) => name === given)) return [given];
    const words = Array.from(given.matchAll(/"([^"]*)"|[^\s,;[\]]+/g), (match) => match[1] ?? match[0]);
    const meansAll = (word: string) => /^all$/i.test(word) || (word === '1' && parts[0] === WHOLE_BOUNDARY);
    return words
      .filter((word) => !/^(0|-\d+|none)$/i.test(word))
      .map((word) => (meansAll(word) ? WHOLE_BOUNDARY.name : word));
  }

  own(key: string, part: PartInfo): string | undefined {
    return this.values.get(keyFor(this.values, key, part));
  }

  /** What would hold on a boundary without keys of its own. */
  general(part: PartInfo, list = this.list): Condition {
    if (list.some((word) => word === WHOLE_BOUNDARY.name || isCalled(part, word))) return 'dirichlet';
    return isPositive(this.values.get('robin factor')) ? 'robin' : 'neumann';
  }

  on(part: PartInfo): Condition {
    if (this.own('dirichlet value', part)) return 'dirichlet';
    if (!this.own('robin factor', part) && !this.own('neumann value', part)) return this.general(part);
    return isPositive(this.own('robin factor', part) ?? this.values.get('robin factor')) ? 'robin' : 'neumann';
  }

  /** The edits that give a boundary a condition and leave all others as they are. */
  give(part: PartInfo, condition: Condition, zero: string): Record<string, string | undefined> {
    const { values } = this;
    const written = (list: string[]) => list.map((word) => (/[\s,;]/.test(word) ? `"${word}"` : word)).join(' ') || '0';
    const own = (key: string) => `${key}[${handleOf(part)}]`;
    // The list's default depends on the keys that are about to change.
    const edits: Record<string, string | undefined> = values.get(LIST) ? {} : { [LIST]: written(this.list) };
    for (const key of ['dirichlet value', 'neumann value', 'robin factor']) {
      for (const name of namesOf(part)) edits[`${key}[${name}]`] = undefined;
    }
    if (this.general(part) === condition) return edits;
    if (condition === 'robin') return { ...edits, [own('robin factor')]: '1' };
    // Data that is derived from an exact solution has no key, so another has to state the condition.
    const derived = values.get('exact solution') !== undefined || hasNoData(values);
    if (condition === 'neumann') {
      if (derived || isPositive(values.get('robin factor'))) return { ...edits, [own('robin factor')]: '0' };
      return { ...edits, [own('neumann value')]: zero };
    }
    if (!derived) return { ...edits, [own('dirichlet value')]: zero };
    return { ...edits, [LIST]: written([...this.list, handleOf(part)]) };
  }
}
