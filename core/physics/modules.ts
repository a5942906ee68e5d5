/** The classes of problems. To add one, write its module and list it here. */
import { elasticity } from './elasticity.js';
import { elliptic } from './elliptic.js';
import { heat } from './heat.js';
import { stokes } from './stokes.js';

export const MODULES = [elliptic, heat, stokes, elasticity] as const;
