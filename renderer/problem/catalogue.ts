// The table of keys, as the panel needs it.
import { plainWord } from '../../core/formats/dat-key.js';
import { findKey, keyIdentity, lacksData, TIME_KEYS } from '../../core/problem/key-names.js';
import type { ProblemKind } from '../../core/problem/types.js';
import type { Edits, Values } from '../../core/problem/values.js';

export { findKey as describeKey };

/** The name of the choice that a key has, by default or by any spelling. A wrong value is given as it is. */
export function choiceOf(values: Values, name: string, kind: ProblemKind): string {
  const key = findKey(name, kind);
  const word = (values.get(name) ?? key?.default ?? '').split(/\s/)[0];
  const spelled = (spelling: string | number | undefined) => plainWord(String(spelling)) === plainWord(word);
  return key?.choices?.find(({ name, code, aliases = [] }) => [name, code, ...aliases].some(spelled))?.name ?? word;
}

export const KINDS: readonly (readonly [ProblemKind, string])[] = [
  ['elliptic', 'Elliptic'],
  ['heat', 'Heat'],
  ['stokes', 'Stokes flow'],
  ['elasticity', 'Elasticity'],
];

export function kindOf(values: Values): ProblemKind {
  const inTime = TIME_KEYS.some((key) => values.get(key));
  if (inTime && values.get('problem') === undefined) return 'heat';
  return KINDS.find(([kind]) => kind === choiceOf(values, 'problem', 'elliptic'))?.[0] ?? 'elliptic';
}

/** Names the class, if it rests on a key that the edits clear. */
export function keepingKind(values: Values, edits: Edits): Edits {
  const cleared = Object.keys(edits).flatMap((key) => (edits[key] ? [] : keyIdentity(key)));
  const rests = values.get('problem') === undefined && TIME_KEYS.some((key) => cleared.includes(keyIdentity(key)));
  return rests ? { ...edits, problem: kindOf(values) } : edits;
}

export const isScalar = (kind: ProblemKind): boolean => kind === 'elliptic' || kind === 'heat';

/** Whether the problem is ALBERTA's Gaussian. */
export function hasNoData(values: Values): boolean {
  const kind = kindOf(values);
  return isScalar(kind) && lacksData((key) => values.has(key), kind);
}

/** Whether data that the file does not give comes from an exact solution. */
export const isDerived = (values: Values): boolean => values.has('exact solution') || hasNoData(values);

const LABELS: Readonly<Record<string, string>> = {
  doerfler: 'Dörfler',
  gers: 'Error reduction (GERS)',
  bicgstab: 'BiCGStab',
  odir: 'ODir',
  ores: 'ORes',
  hb: 'Hierarchical basis',
  'ssor-fixed': 'SSOR, fixed',
  H1: 'H¹',
  L2: 'L²',
  guaranteed: 'Guaranteed bound',
  explicit: 'Fixed step',
  implicit: 'Adaptive step',
};

export function choiceLabel(name: string): string {
  if (/^(cg|gmres.*|tfqmr|symmlq|minres|bpx|ssor|ilu)$/.test(name))
    return name.replace(/^\w+/, (word) => word.toUpperCase());
  return LABELS[name] ?? name[0].toUpperCase() + name.slice(1);
}

export const zeroOf = (kind: ProblemKind, dimension: number): string =>
  isScalar(kind) ? '0' : `[${Array(dimension).fill(0).join(', ')}]`;
