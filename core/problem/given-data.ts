/** Which data a file gives, and so where the rest comes from. It needs only to know which keys are there, so the window uses it too. */
import type { Key } from '../physics/key.js';
import type { Physics } from '../physics/physics.js';
import { CONDITIONS } from './keys/conditions.js';

type Has = (key: Key) => boolean;

/** The keys that can make the solution other than 0, in the order in which they tell its shape. */
export function dataKeysOf({ unknowns: [{ exact, source, initial }] }: Physics) {
  return [exact, source, CONDITIONS.dirichlet, CONDITIONS.neumann, initial].filter((key) => key !== undefined);
}

/** Newton's first guess is no datum. */
export const lacksData = (physics: Physics, has: Has): boolean =>
  !dataKeysOf(physics).some((key) => has(key) && (physics.inTime || key !== physics.unknowns[0].initial));

/** The solution that data which is not given is derived from. Without one, such data is 0. */
export function derivedFrom(physics: Physics, has: Has): 'exact' | 'default' | undefined {
  const [{ exact }] = physics.unknowns;
  if (exact && has(exact)) return 'exact';
  return physics.defaultSolution && lacksData(physics, has) ? 'default' : undefined;
}
