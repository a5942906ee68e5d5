/** Finding a physics module. Outside this folder, code asks a module what it has, and never which one it is. */
import { elliptic } from './elliptic.js';
import { heat } from './heat.js';
import { MODULES } from './modules.js';
import type { Physics } from './physics.js';

export type ProblemKind = (typeof MODULES)[number]['name'];

export const CLASSES: readonly Physics<ProblemKind>[] = MODULES;

/** The class of a file that names none. */
export const defaultPhysics = (inTime: boolean): Physics<ProblemKind> => (inTime ? heat : elliptic);

export const physicsNamed = (name: string | undefined): Physics<ProblemKind> =>
  CLASSES.find((physics) => physics.name === name) ?? defaultPhysics(false);
