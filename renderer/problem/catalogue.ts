// The table of keys, as the panel needs it.
import { plainWord } from '../../core/formats/dat-key.js';
import { defaultPhysics, type ProblemKind, physicsNamed } from '../../core/physics/classes.js';
import { vectorText } from '../../core/physics/common.js';
import type { Key } from '../../core/physics/key.js';
import { hasVector, type Physics } from '../../core/physics/physics.js';
import { derivedFrom } from '../../core/problem/given-data.js';
import { CLASS } from '../../core/problem/keys/body.js';
import { keyIdentity } from '../../core/problem/keys/spelling.js';
import { SIGNS_OF_TIME } from '../../core/problem/keys/time.js';
import type { Edits, Values } from '../../core/problem/values.js';

/** The name of the choice that a key has, by default or by any spelling. A wrong value is given as it is. */
export function choiceOf(values: Values, key: Key): string {
  const word = (values.get(key.name) ?? key.default ?? '').split(/\s/)[0];
  const spelled = (spelling: string | number | undefined) => plainWord(String(spelling)) === plainWord(word);
  return key.choices?.find(({ name, code, aliases = [] }) => [name, code, ...aliases].some(spelled))?.name ?? word;
}

export function physicsOf(values: Values): Physics<ProblemKind> {
  if (values.get(CLASS.name) !== undefined) return physicsNamed(choiceOf(values, CLASS));
  return defaultPhysics(SIGNS_OF_TIME.some(({ name }) => values.get(name)));
}

/** Names the class, if it rests on a key that the edits clear. */
export function keepingClass(values: Values, edits: Edits): Edits {
  const cleared = Object.keys(edits).flatMap((key) => (edits[key] ? [] : keyIdentity(key)));
  const rests =
    values.get(CLASS.name) === undefined && SIGNS_OF_TIME.some(({ name }) => cleared.includes(keyIdentity(name)));
  return rests ? { ...edits, [CLASS.name]: physicsOf(values).name } : edits;
}

const originOfData = (values: Values) => derivedFrom(physicsOf(values), ({ name }) => values.has(name));

/** Whether the problem is its class's demo, such as ALBERTA's Gaussian. */
export const hasNoData = (values: Values): boolean => originOfData(values) === 'default';

/** Whether data that the file does not give comes from an exact solution. */
export const isDerived = (values: Values): boolean => originOfData(values) !== undefined;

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

export const zeroText = (physics: Physics, dimension: number): string =>
  hasVector(physics) ? vectorText(dimension, () => 0) : '0';
