/**
 * Slow, incompressible flow: -div(2 nu D(u) - p I) + c u = f and div u = 0, with the elements of Taylor and Hood
 * (Computers & Fluids 1, 1973).
 */
import { formula } from '../formula/parse.js';
import { constantValue, scalarOf } from '../model/coefficient.js';
import { ABOVE_ZERO, EXACT_SOLUTION, REACTION, reactionLatex, sourceKey, vectorText } from './common.js';
import { coefficient } from './key.js';
import { definePhysics } from './physics.js';

const EXACT_PRESSURE = coefficient('exact pressure', 'The pressure that goes with the exact solution.', {
  purpose: 'exact',
  label: 'Exact pressure',
  symbol: 'p',
});

export const stokes = definePhysics({
  name: 'stokes',
  label: 'Stokes flow',
  help: '-div(nu grad u) + c u + grad p = f, div u = 0',
  unknowns: [
    { name: 'u', label: 'Velocity', vector: 'arrows', source: sourceKey('Force'), exact: EXACT_SOLUTION },
    { name: 'p', label: 'Pressure', degreeBelow: 1, exact: EXACT_PRESSURE },
  ],
  keys: {
    nu: coefficient('viscosity', 'nu.', {
      default: '1',
      purpose: 'stiffness',
      valid: ABOVE_ZERO,
      label: 'Viscosity',
      symbol: '\\nu',
    }),
    c: REACTION,
  },
  elements: 'Taylor-Hood',
  leastDimension: 2,
  // A constant force would only be taken up by the pressure.
  firstSource: (dimension) => vectorText(dimension, (axis) => (axis === 0 ? 'y' : 0)),
  latex: (typed) => `-\\nu\\,\\Delta u${reactionLatex(typed)} + \\nabla p = ${typed.source},\\quad \\nabla\\cdot u = 0`,
  equations({ nu, c }, { hasNaturalSides }) {
    // Between fixed walls and with one viscosity, the Laplacian gives the same flow from a sparser matrix.
    const viscosities = nu.values.map((value) => constantValue(value.formula));
    const isPlain = !hasNaturalSides && viscosities.every((value) => value === viscosities[0]);
    const rate = isPlain ? formula`grad(u)` : formula`grad(u) + trans(grad(u))`;
    return {
      u: { flux: formula`${scalarOf(nu)} * ${rate} - p * I`, rest: formula`${scalarOf(c)} * u` },
      // With this sign the system is symmetric.
      p: { rest: formula`-div(u)` },
    };
  },
});
