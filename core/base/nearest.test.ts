import fc from 'fast-check';
import { expect, it } from 'vitest';
import { KEYS } from '../problem/keys/catalogue.js';
import { didYouMean } from './nearest.js';

const names = KEYS.map(({ name }) => name);

it.each([
  ['sorce', 'source'],
  ['tehta', 'theta'],
  ['Polynomal_Degre', 'polynomial degree'],
  ['adapt->tolerence', 'adapt->tolerance'],
  ['adapt.tolerance', 'adapt->tolerance'],
  ['end time', 'adapt->end_time'],
  ['dirichelt boundry', 'dirichlet boundary'],
])('offers a near key for %s', (word, key) => {
  expect(didYouMean(word, names)).toBe(`; did you mean "${key}"?`);
});

it.each(['banana', 'colour', 'q', 'conductivity', 'adapt->foo', 'adapt->banana', 'solver speed', 'estimator mode'])(
  'offers nothing for %s',
  (word) => expect(didYouMean(word, names)).toBe(''),
);

it('finds any key again after one slip', () => {
  const slip = fc.property(fc.constantFrom(...names), fc.nat(), fc.constantFrom('', 'q', 'qq'), (name, place, by) => {
    const at = place % name.length;
    const word = name.slice(0, at) + (by === 'qq' ? `q${name[at]}` : by) + name.slice(at + 1);
    fc.pre(/[a-z]/.test(name[at]));
    expect(didYouMean(word, [name])).toContain(name);
  });
  fc.assert(slip, { seed: 1, numRuns: 500 });
});
