/** Which key a spelling means. The solver and the window both go by this. */
import { plainKey, plainWord, splitKey } from '../formats/dat-key.js';
import { HEAT_KEYS, KEYS, type Key } from './keys.js';
import type { ProblemKind } from './types.js';

const BY_SPELLING = new Map(
  KEYS.flatMap((key) => [key.name, ...(key.aliases ?? [])].map((name) => [plainWord(name), key])),
);

/** Any of these makes a file without a `problem` line a heat problem. */
export const TIME_KEYS = ['theta', 'adapt->timestep', 'adapt->end_time'];

/** What is known of a key, or of `KEY[NAME]`, in a class of problems. */
export function findKey(spelling: string, kind?: ProblemKind): Key | undefined {
  const key = BY_SPELLING.get(plainWord(splitKey(spelling).stem));
  return (kind === 'heat' && HEAT_KEYS.find(({ name }) => name === key?.name)) || key;
}

export const belongsTo = (key: Key | undefined, kind: ProblemKind): boolean => key?.problems?.includes(kind) ?? true;

/** Equal for all spellings of a key, its other names included. */
export const keyIdentity = (spelling: string): string =>
  plainKey(spelling, (stem) => plainWord(findKey(stem)?.name ?? stem));

export const isDefinable = (name: string): boolean =>
  /^[\p{L}_][\p{L}\d_]*$/u.test(name) && !/^(x|y|z|u|pi|normal|and|or|not)$/i.test(name);

const DATA = ['exact solution', 'source', 'dirichlet value', 'neumann value'];

/** Without any data, a scalar problem is ALBERTA's Gaussian. Newton's first guess is no datum. */
export const lacksData = (has: (key: string) => boolean, kind: ProblemKind): boolean =>
  !DATA.some(has) && !(kind === 'heat' && has('initial value'));
