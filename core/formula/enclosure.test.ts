import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Enclosure } from './enclosure.js';
import { PointEnvironment } from './environment.js';
import { pointFunction } from './evaluate.js';
import { expandFormula } from './expand.js';
import { parseFormula } from './parse.js';
import { profilesWithout } from './profiles.js';

/** The bounds of a formula in x and y on a triangle. */
function boundsOn(text, corners) {
  const env = new PointEnvironment(2);
  const enclosure = new Enclosure(env.graph, expandFormula(parseFormula(text), env).items);
  for (const { scalar, bounds } of enclosure.inputs) {
    for (const [i, corner] of corners.entries()) bounds.linear[i] = corner[env.coordinates.indexOf(scalar)];
    bounds.setLinear(3, 0);
  }
  enclosure.update();
  return enclosure.outputs[0];
}

const number = (reach) => fc.integer({ min: -1000, max: 1000 }).map((n) => (reach * n) / 1000);
const { term } = fc.letrec((tie) => ({
  term: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(
      fc.constantFrom('x', 'y'),
      number(3).map((value) => `(${value})`),
    ),
    fc
      .tuple(fc.constantFrom('sin', 'cos', 'tan', 'exp', 'abs', 'tanh', 'atan', 'cosh'), tie('term'))
      .map(([f, a]) => `${f}(${a})`),
    fc.tuple(tie('term'), fc.constantFrom('+', '-', '*', '/'), tie('term')).map((parts) => `(${parts.join(' ')})`),
    fc.tuple(fc.constantFrom('min', 'max', 'atan2'), tie('term'), tie('term')).map(([f, a, b]) => `${f}(${a}, ${b})`),
    fc.tuple(tie('term'), fc.constantFrom(2, 3, -1, -2)).map(([a, n]) => `(${a})^(${n})`),
    fc.tuple(tie('term'), tie('term'), tie('term')).map(([a, b, c]) => `if(${a} < 0.123, ${b}, ${c})`),
    fc
      .tuple(fc.constantFrom('log(abs(@))', 'sqrt(abs(@))', 'abs(@)^0.3', 'asin(cos(@))'), tie('term'))
      .map(([f, a]) => f.replace('@', a)),
  ),
}));

it('bounds every value that a formula takes inside a triangle', () => {
  const point = (reach) => fc.tuple(number(reach), number(reach));
  const weights = fc.array(fc.integer({ min: 1, max: 97 }), { minLength: 3, maxLength: 3 });
  const property = fc.property(
    term,
    point(2),
    fc.tuple(point(0.7), point(0.7)),
    weights,
    (text, origin, edges, shares) => {
      const corners = [origin, ...edges.map((edge) => edge.map((x, axis) => x + origin[axis]))];
      const sum = shares[0] + shares[1] + shares[2];
      const inside = [0, 1].map((axis) => corners.reduce((x, corner, i) => x + (shares[i] * corner[axis]) / sum, 0));
      const [value] = pointFunction(parseFormula(text), 2)(inside);
      fc.pre(Math.abs(value) < 1e9);
      const { low, high } = boundsOn(text, corners);
      const margin = 1e-7 * (1 + Math.abs(value));
      expect(value).toBeGreaterThanOrEqual(low - margin);
      expect(value).toBeLessThanOrEqual(high + margin);
    },
  );
  fc.assert(property, { seed: 12, numRuns: 1500 });
});

it('keeps the factors of a feature together, whatever another input is', () => {
  const env = new PointEnvironment(3);
  const scalarOf = (text) => expandFormula(parseFormula(text), env).items[0];
  const profiles = (text) => profilesWithout(env.graph, [scalarOf(text)], (input) => input === scalarOf('z'));
  expect(profiles('3 * z * exp(x) * sin(y) + z^2')).toEqual([scalarOf('exp(x) * sin(y)')]);
  expect(profiles('if(x < 1, if(y < 1, z, 0), 0)')).toEqual([scalarOf('if(x < 1, if(y < 1, 1, 0), 0)')]);
});

it.each([
  ['x^3 * y - 2*x', false],
  ['sin(3*x) * exp(-y)', false],
  ['if(x + y <= 1, 1, 2)', false],
  ['if(x < 0.5, 1, 2)', true],
  ['exp(-1e4 * ((x - 0.3)^2 + (y - 0.3)^2))', true],
  ['1 / (1e-6 + (x - 0.3)^2)', true],
  ['(4 * x * (1 - x))^400', true],
])('tells whether samples of %s may miss something on the unit triangle', (text, rough) => {
  const corners = [
    [0, 0],
    [1, 0],
    [0, 1],
  ];
  expect(boundsOn(text, corners).roughness > 0).toBe(rough);
});
