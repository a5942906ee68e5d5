// The table of keys, as the panel needs it.
import { HEAT_KEYS, KEYS, type Key } from '../../core/problems/keys.js';
import type { ProblemKind } from '../../core/problems/types.js';
import { plainKey, type Values } from '../../core/protocol/values.js';

const BY_NAME = new Map(KEYS.map((key) => [plainKey(key.name), key]));

/** What is known of a key, or of `KEY[NAME]`, in a class of problems. */
export function describeKey(name: string, kind: ProblemKind): Key | undefined {
  const plain = plainKey(name.replace(/\[.*/, ''));
  return (kind === 'heat' ? HEAT_KEYS : []).find((key) => plainKey(key.name) === plain) ?? BY_NAME.get(plain);
}

export const belongsTo = (key: Key | undefined, kind: ProblemKind): boolean => key?.problems?.includes(kind) ?? true;

/** The name of the choice that a key has, by default or by any spelling. A wrong value is given as it is. */
export function choiceOf(values: Values, name: string, kind: ProblemKind): string {
  const key = describeKey(name, kind);
  const word = (values.get(name) ?? key?.default ?? '').split(/\s/)[0];
  const spelled = (spelling: string | number | undefined) => plainKey(String(spelling)) === plainKey(word);
  return key?.choices?.find(({ name, code, aliases = [] }) => [name, code, ...aliases].some(spelled))?.name ?? word;
}

export const KINDS: readonly (readonly [ProblemKind, string])[] = [
  ['elliptic', 'Elliptic'],
  ['heat', 'Heat'],
  ['stokes', 'Stokes flow'],
  ['elasticity', 'Elasticity'],
];

export function kindOf(values: Values): ProblemKind {
  const inTime = ['theta', 'adapt->timestep', 'adapt->end_time'].some((key) => values.get(key));
  if (inTime && values.get('problem') === undefined) return 'heat';
  return KINDS.find(([kind]) => kind === choiceOf(values, 'problem', 'elliptic'))?.[0] ?? 'elliptic';
}

export const isScalar = (kind: ProblemKind): boolean => kind === 'elliptic' || kind === 'heat';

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

/** The edits that make a problem one of another class: what has no meaning there goes, and data gets its new shape. */
export function changeKind(values: Values, kind: ProblemKind, dimension: number): Record<string, string | undefined> {
  const old = kindOf(values);
  const edits: Record<string, string | undefined> = { problem: kind };
  for (const key of values.keys) if (!belongsTo(describeKey(key, kind), kind)) edits[key] = undefined;
  if (old === 'heat' || kind === 'heat') {
    edits['adapt->max_iteration'] = undefined;
    edits['adapt->strategy'] = kind === 'heat' ? undefined : 'doerfler';
    if (kind === 'heat' && Number(values.get('adapt->tolerance')) === 0) edits['adapt->tolerance'] = '0.1';
  }
  if (isScalar(old) !== isScalar(kind)) {
    const zero = zeroOf(kind, dimension);
    for (const key of values.keys.filter((name) =>
      /^(exact solution|source|dirichlet value|neumann value|goal)\b/i.test(name),
    )) {
      edits[key] = /value\s*\[/i.test(key) ? zero : undefined;
    }
    // A constant force would only be taken up by the pressure.
    edits.source = isScalar(kind) ? '1' : kind === 'stokes' ? zero.replace('0', 'y') : zero.replace('0]', '-1]');
  }
  if (kind === 'stokes' && Number(values.get('polynomial degree')) < 2) edits['polynomial degree'] = '2';
  return edits;
}
