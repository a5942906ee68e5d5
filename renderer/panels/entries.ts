// What the texts in a row of number fields mean.
import type { Allowed } from '../../core/view/allowed.js';

export interface Entry {
  readonly label: string;
  readonly value: number | null;
  /** Without one the field cannot be left empty. */
  readonly placeholder?: string;
  readonly accepts?: Allowed;
}

export type EntryValues = readonly (number | null)[];

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const GROUPED = /^[-+]?[1-9]\d{0,2},\d{3}$/;

const plain = (text: string): string => text.trim().replaceAll('−', '-');

/** The value of a text such as `1e-4` or `0,5`, or else the reason why it has none. */
export function readEntry({ placeholder, accepts }: Entry, typed: string): number | null | string {
  const text = plain(typed);
  if (text === '' && placeholder !== undefined) return null;
  if (GROUPED.test(text)) return `Write ${text.replace(',', '')} or ${text.replace(',', '.')}.`;
  const number = NUMBER.test(text.replace(',', '.')) ? Number(text.replace(',', '.')) : Number.NaN;
  if (!Number.isFinite(number)) return `Expected ${accepts?.expected ?? 'a number'}.`;
  if (accepts === undefined || accepts(number)) return number + 0;
  return accepts.expected === undefined ? `${text} is out of range.` : `Expected ${accepts.expected}.`;
}

/** Whether a text is what nearly every number passes through as it is typed, and too early to find fault with. */
export const isBeginning = (typed: string): boolean => /^[-+]?(0?[.,]?0*|[\d.,]+e[-+]?)$/i.test(plain(typed));

export interface Reading {
  /** What would hold, if the entries have no fault. */
  readonly values: EntryValues;
  /** Per entry. */
  readonly faults: readonly (string | undefined)[];
  /** Why the entries do not go together. */
  readonly conflict?: string;
  readonly sound: boolean;
}

/** `texts` has what was typed over each entry, if anything. */
export function readEntries(
  entries: readonly Entry[],
  texts: readonly (string | undefined)[],
  refuse?: (values: EntryValues) => string | undefined,
): Reading {
  const read = entries.map((entry, i) => {
    const text = texts[i];
    return text === undefined ? entry.value : readEntry(entry, text);
  });
  const faults = read.map((result) => (typeof result === 'string' ? result : undefined));
  const values = read.map((result) => (typeof result === 'string' ? null : result));
  const conflict = faults.some(Boolean) ? undefined : refuse?.(values);
  return { values, faults, conflict, sound: conflict === undefined && !faults.some(Boolean) };
}
