/** Every key of a parameter file: the general ones and the physics modules'. The reader, the window and docs/parameters.md go by this. */
import { CLASSES, type ProblemKind } from '../../physics/classes.js';
import type { Key } from '../../physics/key.js';
import { keysOf, type Physics, traitsOf } from '../../physics/physics.js';
import { ADAPT, ESTIMATOR } from './adaptation.js';
import { BODY, CLASS } from './body.js';
import { CONDITIONS } from './conditions.js';
import { OUTPUT } from './output.js';
import { NEWTON, SOLVER } from './solvers.js';
import { INITIAL_LOOP, SPACE_LOOP, TIME } from './time.js';

export interface ListedKey extends Key {
  /** The heading that it stands under. */
  readonly group: string;
}

function sectionsOf(physics: Physics): Record<string, readonly Key[]> {
  return {
    'Problem and mesh': [CLASS, ...Object.values(BODY)],
    Equation: keysOf(physics),
    'Boundary conditions': Object.values(CONDITIONS),
    Estimator: Object.values(ESTIMATOR),
    Adaptation: Object.values(ADAPT),
    'Linear solver': Object.values(SOLVER),
    "Newton's method": Object.values(NEWTON),
    'Time stepping': Object.values(TIME),
    'Initial mesh': Object.values(INITIAL_LOOP),
    'Mesh in time': Object.values(SPACE_LOOP),
    'Display and output': Object.values(OUTPUT),
  };
}

function listKeys(physics: Physics): ListedKey[] {
  const traits = traitsOf(physics);
  return Object.entries(sectionsOf(physics)).flatMap(([group, keys]) =>
    keys
      .filter(({ needs }) => needs?.some((trait) => traits.includes(trait)) ?? true)
      .map((key) => ({ ...key, group })),
  );
}

/** The keys of each class, by their names. Two classes may give one name different meanings. */
export const KEYS_BY_CLASS: ReadonlyMap<ProblemKind, ReadonlyMap<string, ListedKey>> = new Map(
  CLASSES.map((physics) => [physics.name, new Map(listKeys(physics).map((key) => [key.name, key]))]),
);

/** Section by section, each meaning of each name once, with the classes that have it. */
export function documentedKeys(): (ListedKey & { readonly classes: readonly ProblemKind[] })[] {
  const found = new Map<string, ListedKey & { classes: ProblemKind[] }>();
  for (const [kind, keys] of KEYS_BY_CLASS) {
    for (const key of keys.values()) {
      const meaning = `${key.name}\n${key.help}`;
      found.set(meaning, { ...key, classes: [...(found.get(meaning)?.classes ?? []), kind] });
    }
  }
  return Object.keys(sectionsOf(CLASSES[0])).flatMap((group) =>
    [...found.values()].filter((key) => key.group === group),
  );
}

/** Each name once, as the first class that has it means it. */
export const KEYS: readonly ListedKey[] = documentedKeys().filter(
  ({ name }, index, all) => all.findIndex((other) => other.name === name) === index,
);
