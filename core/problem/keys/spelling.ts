/** Which key a spelling means. The solver and the window both go by this. */
import { plainKey, plainWord, splitKey } from '../../formats/dat-key.js';
import type { ProblemKind } from '../../physics/classes.js';
import type { Key } from '../../physics/key.js';
import { KEYS, KEYS_BY_CLASS, type ListedKey } from './catalogue.js';

const BY_SPELLING = new Map(
  KEYS.flatMap((key) => [key.name, ...(key.aliases ?? [])].map((name) => [plainWord(name), key])),
);

/** What is known of a key, or of `KEY[NAME]`: its meaning in a class of problems, if it has one there. */
export function findKey(spelling: string, kind?: ProblemKind): ListedKey | undefined {
  const key = BY_SPELLING.get(plainWord(splitKey(spelling).stem));
  return (key && kind && KEYS_BY_CLASS.get(kind)?.get(key.name)) || key;
}

/** A key that nobody knows, such as a definition, belongs everywhere. */
export const belongsTo = (key: Key | undefined, kind: ProblemKind): boolean =>
  key === undefined || (KEYS_BY_CLASS.get(kind)?.has(key.name) ?? false);

/** Equal for all spellings of a key, its other names included. */
export const keyIdentity = (spelling: string): string =>
  plainKey(spelling, (stem) => plainWord(findKey(stem)?.name ?? stem));

export const isDefinable = (name: string): boolean =>
  /^[\p{L}_][\p{L}\d_]*$/u.test(name) && !/^(x|y|z|u|pi|normal|and|or|not)$/i.test(name);
