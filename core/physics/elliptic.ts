/** Diffusion, convection and reaction of a scalar or of several components: -div(A grad u) + b.grad u + c u + N = f. */
import { flux } from '../fem/flux.js';
import { asShape } from '../fem/macros.js';
import { formula } from '../formula/parse.js';
import { byRegion, scalarOf, shaped } from '../model/coefficient.js';
import { EXACT_SOLUTION, REACTION, reactionLatex, sourceKey } from './common.js';
import { coefficient } from './key.js';
import { definePhysics } from './physics.js';

const term = { nonlinear: true, optional: true, default: '0' };

const keys = {
  A: coefficient('diffusion', 'A: a scalar or a matrix; for a vector u also A[i][j][m] or A[i][j][m][n].', {
    ...term,
    default: '1',
    purpose: 'stiffness',
    valid: { when: (value) => value >= 0, expected: 'a number above 0' },
    label: 'Diffusion',
    symbol: 'A',
  }),
  b: coefficient('convection', 'b, a vector.', { ...term, label: 'Convection', symbol: 'b' }),
  c: REACTION,
  N: coefficient('nonlinear term', 'N, a formula in `u` and `grad(u)`.', {
    ...term,
    purpose: 'load',
    label: 'Nonlinear term',
    symbol: 'N',
  }),
};

export const FIRST_GUESS = coefficient(
  'initial value',
  "u at the start; for a nonlinear stationary problem, Newton's first guess.",
  {
    purpose: 'initial',
    aliases: ['U0'],
    label: 'First guess',
    symbol: 'u_0',
  },
);

/** ALBERTA's demo. */
export const GAUSSIAN = formula`exp(-10*(x^2 + y^2 + z^2))`;

export const elliptic = definePhysics({
  name: 'elliptic',
  aliases: ['poisson', 'ellipt'],
  label: 'Elliptic',
  help: '-div(A grad u) + b.grad u + c u + N(u, grad u) = f',
  unknowns: [
    { name: 'u', label: 'Solution', source: sourceKey('Source'), exact: EXACT_SOLUTION, initial: FIRST_GUESS },
  ],
  keys,
  nonlinear: true,
  defaultSolution: GAUSSIAN,
  latex(typed) {
    const { has, spelled, source, surface } = typed;
    const on = surface ? '_\\Gamma' : '';
    return [
      has(keys.A) ? `-\\nabla${on}\\cdot(A\\,\\nabla${on} u)` : `-\\Delta${on} u`,
      has(keys.b) ? ` + b\\cdot\\nabla${on} u` : '',
      reactionLatex(typed),
      has(keys.N) ? ` + ${spelled(keys.N, 'N(u)', /^[^[-][^[]{0,7}$/)}` : '',
      ` = ${source}`,
    ].join('');
  },
  equations: ({ A, b, c, N }, { dimension, shape }) => ({
    u: {
      flux: byRegion(A, (value) => flux(value, formula`grad(u)`)),
      rest: formula`${asShape(formula`dot(grad(u), ${shaped(b, [dimension])})`, '', shape)} + ${scalarOf(c)} * u`,
      // N need not hold u, and is then one more source.
      load: formula`-${shaped(N, shape)}`,
    },
  }),
});
