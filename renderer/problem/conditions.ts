// The edits that change the condition on one boundary. Which condition holds is for the core to say.
import type { ConditionRow, ConditionTable } from '../../core/problems/types.js';
import type { PartInfo } from '../../core/protocol/subject.js';
import type { Values } from '../../core/protocol/values.js';

export type Condition = 'dirichlet' | 'neumann' | 'robin';

const LIST = 'dirichlet boundary';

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

export function conditionOf({ kind, robinFactor }: ConditionRow): Condition | 'periodic' | 'interface' {
  return kind !== 'natural' ? kind : robinFactor === undefined ? 'neumann' : 'robin';
}

/** The words of the list of Dirichlet boundaries. The table may lag behind the text, so it serves only for the default. */
function listIn(values: Values, { rows, listed, whole }: ConditionTable): string[] {
  const given = values.get(LIST);
  if (given === undefined) return listed.map((name) => name ?? whole);
  if (rows.some(({ part }) => part === given)) return [given];
  const words = Array.from(given.matchAll(/"([^"]*)"|[^\s,;[\]]+/g), (match) => match[1] ?? match[0]);
  return words.filter((word) => !/^(0|-\d+|none)$/i.test(word));
}

const written = (list: readonly string[]): string =>
  list.map((word) => (/[\s,;%]/.test(word) ? `"${word}"` : word)).join(' ') || '0';

/** Gives a boundary a condition, and leaves all others as they are. */
export function giveCondition(
  values: Values,
  table: ConditionTable,
  part: PartInfo,
  condition: Condition,
  zero: string,
): Record<string, string | undefined> {
  const own = (key: string) => `${key}[${handleOf(part)}]`;
  // Data that is derived from an exact solution has no key, so another has to state the condition.
  const derived = values.get('exact solution') !== undefined || hasNoData(values);
  const others = part.name === table.whole ? [] : listIn(values, table).filter((word) => !isCalled(part, word));
  const listed = condition === 'dirichlet' && !others.includes(table.whole) ? [...others, handleOf(part)] : others;
  // The list is always written, as its default depends on the keys that are about to change.
  const edits: Record<string, string | undefined> = { [LIST]: written(listed) };
  for (const key of ['dirichlet value', 'neumann value', 'robin factor']) {
    for (const name of namesOf(part)) edits[`${key}[${name}]`] = undefined;
  }
  if (condition === 'dirichlet') return edits;
  if (condition === 'robin') return { ...edits, [own('robin factor')]: '1' };
  if (derived || values.get('robin factor') !== undefined) return { ...edits, [own('robin factor')]: '0' };
  return { ...edits, [own('neumann value')]: values.get('neumann value') ?? zero };
}
