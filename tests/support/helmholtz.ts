/** A class of problems that Residua does not have, as a contributor would add it: -div(grad u) - k^2 u = f. */
import { formula } from '../../core/formula/parse.js';
import { scalarOf } from '../../core/model/coefficient.js';
import { ABOVE_ZERO, EXACT_SOLUTION, sourceKey } from '../../core/physics/common.js';
import { coefficient } from '../../core/physics/key.js';
import { definePhysics } from '../../core/physics/physics.js';

export const helmholtz = definePhysics({
  name: 'helmholtz',
  label: 'Helmholtz',
  help: '-div(grad u) - k^2 u = f',
  unknowns: [{ name: 'u', label: 'Amplitude', source: sourceKey('Source'), exact: EXACT_SOLUTION }],
  keys: {
    k: coefficient('wave number', 'k.', { default: '1', valid: ABOVE_ZERO, label: 'Wave number', symbol: 'k' }),
  },
  latex: ({ source }) => `-\\Delta u - k^2 u = ${source}`,
  equations: ({ k }) => ({ u: { flux: formula`grad(u)`, rest: formula`-${scalarOf(k)}^2 * u` } }),
});
