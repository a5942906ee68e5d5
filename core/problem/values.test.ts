import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { folderWith } from '../../tests/support/formats.js';
import { solveProblem } from '../../tests/support/problems.js';
import { parseParameters, quoteValue, setParameter, unquoteValue } from '../formats/dat.js';
import { readParameters } from '../formats/dat-file.js';
import { ProblemFile } from './problem-file.js';
import { includedIn, Values, withEdits } from './values.js';

const silent = { warn: () => {} };

it.each([
  ['let k', 'let K'],
  ['let k_1', 'let k1'],
  ['let k', 'let_k'],
  ['diffusion[a]', 'diffusion[A]'],
  ['diffusion[hot wall]', 'diffusion[hotwall]'],
  ['diffusion[hot_wall]', 'diffusion[hot wall]'],
])('keeps %s apart from %s', (one, other) => {
  const both = setParameter(setParameter('', one, '1'), other, '2');
  expect([one, other].map((key) => new Values(both).get(key))).toEqual(['1', '2']);
  expect(setParameter(both, other, undefined)).toBe(`${one}: 1\n`);
});

it.each([
  ['let k', 'LET   k'],
  ['dirichlet value[a]', 'Dirichlet_Value [ a ]'],
  ['initial value', 'U0'],
  ['solver tolerance', 'linear solver tolerance'],
])('takes %s and %s for one key, as the solver does', (one, other) => {
  const text = `${other}: 1\n`;
  expect(new Values(text).get(one)).toBe('1');
  expect([withEdits(text, { [one]: '2' }), withEdits(text, { [one]: undefined })]).toEqual([`${other}: 2\n`, '']);
  const warnings: string[] = [];
  new ProblemFile(parseParameters(`${text}${one}: 2`, 'a.dat', silent), (message) => warnings.push(message));
  expect(warnings).toEqual([expect.stringContaining('gives it again')]);
});

it('shows the value that holds, on either side of an #include, and cancels what it cannot remove', async () => {
  const path = join(folderWith({ 'b.dat': 'source: 2\nreaction: 2\ndiffusion: 2\n' }), 'a.dat');
  const text = 'source: 1\n#include "b.dat"\nreaction: 3\n';
  const included = includedIn(text, path, (await readParameters(path, { text, ...silent })).parameters);
  const read = (edited: string) =>
    ['source', 'reaction', 'diffusion'].map((key) => new Values(edited, included).get(key));
  expect(read(text)).toEqual(['2', '3', '2']);
  expect(read(withEdits(text, { source: '5', reaction: undefined, diffusion: undefined }, included))).toEqual([
    '5',
    undefined,
    undefined,
  ]);
});

it('stores any line of text so that it reads back whole', () => {
  const text = fc.string({ unit: fc.constantFrom('%', '"', "'", '\\', ' ', 'x', ',', ']', ':'), maxLength: 10 });
  const property = fc.property(text, (typed) => {
    const file = withEdits('source: 1 % a remark\nreaction: 2\n', { source: quoteValue(typed.trim()) });
    const values = new Values(file);
    expect([unquoteValue(values.get('source') ?? ''), values.get('reaction')]).toEqual([typed.trim(), '2']);
  });
  fc.assert(property, { seed: 2, numRuns: 5000 });
});

it.each([
  ['source', '5 % 2', /found "%"/],
  ['adapt->tolerance', '1 %', /expected a number/],
])('refuses to solve with a part of the %s %s', async (key, typed, message) => {
  await expect(solveProblem({ mesh: 'square' }, { [key]: quoteValue(typed) })).rejects.toThrow(message);
});
