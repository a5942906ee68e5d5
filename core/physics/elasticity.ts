/**
 * Small displacements of an isotropic solid: -div(sigma) + c u = f, with Hooke's law sigma = 2 mu D(u) + lambda div(u) I and
 * Lame's constants mu = E / (2 + 2 nu) and lambda = E nu / ((1 + nu)(1 - 2 nu)).
 */
import { formula } from '../formula/parse.js';
import { constantValue, scalarOf } from '../model/coefficient.js';
import { ABOVE_ZERO, EXACT_SOLUTION, REACTION, reactionLatex, sourceKey, vectorText } from './common.js';
import { coefficient } from './key.js';
import { definePhysics } from './physics.js';

export const elasticity = definePhysics({
  name: 'elasticity',
  label: 'Elasticity',
  help: '-div(2 mu D(u) + lambda div(u) I) + c u = f; plane strain in 2D, uniaxial strain in 1D',
  unknowns: [
    { name: 'u', label: 'Displacement', vector: 'deformation', source: sourceKey('Load'), exact: EXACT_SOLUTION },
  ],
  keys: {
    young: coefficient('young modulus', 'E.', {
      default: '1',
      purpose: 'stiffness',
      valid: ABOVE_ZERO,
      label: "Young's modulus",
      symbol: 'E',
    }),
    poisson: coefficient('poisson ratio', 'Between -1 and 0.5.', {
      default: '0.3',
      valid: { when: (value) => value > -1 && value < 0.5, expected: 'a number between -1 and 0.5' },
      label: "Poisson's ratio",
      symbol: '\\nu',
    }),
    c: REACTION,
  },
  firstSource: (dimension) => vectorText(dimension, (axis) => (axis === dimension - 1 ? -1 : 0)),
  latex: (typed) =>
    `\\begin{gathered}-\\nabla\\cdot\\sigma${reactionLatex(typed)} = ${typed.source}\\\\ \\sigma = 2\\mu\\,\\varepsilon(u) + \\lambda\\,(\\nabla\\cdot u)\\,I\\end{gathered}`,
  equations({ young, poisson, c }, { dimension, warn }) {
    if (dimension === 1 && poisson.values.some((value) => constantValue(value.formula) !== 0)) {
      warn(
        `on a line, elasticity is that of a layer which cannot narrow, and stiffer than Young's modulus; for a bar, set "poisson ratio: 0"`,
      );
    }
    const [E, nu] = [scalarOf(young), scalarOf(poisson)];
    const [mu, lambda] = [formula`${E} / (2 + 2*${nu})`, formula`${E} * ${nu} / ((1 + ${nu}) * (1 - 2*${nu}))`];
    const stress = formula`${mu} * (grad(u) + trans(grad(u))) + ${lambda} * tr(grad(u)) * I`;
    return { u: { flux: stress, rest: formula`${scalarOf(c)} * u` } };
  },
});
