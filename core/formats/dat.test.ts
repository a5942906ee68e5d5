import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../../tests/support/paths.js';
import { parseParameters, setParameter } from './dat.js';
import { readParameters } from './dat-file.js';

function parse(text: string) {
  const warnings: string[] = [];
  const parameters = parseParameters(text, 'a.dat', { warn: (message) => warnings.push(message) });
  return { parameters, warnings, pairs: parameters.map(({ key, value }) => [key, value]) };
}

describe('parseParameters', () => {
  it('keeps order, repeats and empty values, and places each value', () => {
    const { pairs, parameters, warnings } = parse('% title\n  a->b :  C:\\x #1 % note: no\r\nk:1\n\nk: % none\n# k: 3');
    expect(pairs).toEqual([
      ['a->b', 'C:\\x #1'],
      ['k', '1'],
      ['k', ''],
    ]);
    expect(parameters[0].place).toEqual({ file: 'a.dat', line: 2, column: 11 });
    expect(warnings).toEqual([]);
  });

  it.each(['\n', '\r\n', ' \n'])('joins lines at a backslash before %j, but not in a comment', (end) => {
    const { pairs, parameters } = parse(`f:\\${end}  x +\\${end}y\ng: 1 % \\${end}h: 2`);
    expect(pairs).toEqual([
      ['f', 'x +y'],
      ['g', '1'],
      ['h', '2'],
    ]);
    expect(parameters[0].place).toMatchObject({ line: 2, column: 3 });
  });

  it('keeps a % that stands between quotes', () => {
    const { pairs } = parse(`a: "5%.amc" % "note"\nb["9% Ni"]: 1%\nc: 5" % or 6"\nd: 'x % y\ne: '%"'`);
    expect(Object.fromEntries(pairs)).toEqual({ a: '"5%.amc"', 'b["9% Ni"]': '1', c: '5"', d: "'x", e: `'%"'` });
  });

  it('reports the lines that it skips', () => {
    expect(parse('#define N 3\ndegree = 2\n').warnings).toEqual([
      expect.stringMatching(/^a.dat:1: .*#include/),
      expect.stringMatching(/^a.dat:2: .*"key: value"/),
    ]);
  });
});

describe('setParameter', () => {
  const text = '% head\r\nsolver:   2     % CG\r\ndegree:   1\r\ndegree:   3\r\n';

  it('changes the last value in place, adds in line with the others, and removes every repeat', () => {
    expect(setParameter(text, 'Solver', 'gmres')).toBe(text.replace('2    ', 'gmres'));
    expect(setParameter(text, 'degree', '4')).toBe(text.replace('3', '4'));
    expect(setParameter(text, 'theta', '0.5')).toBe(`${text}theta:    0.5\r\n`);
    expect(setParameter(text, 'degree', undefined)).toBe('% head\r\nsolver:   2     % CG\r\n');
  });

  it('goes after an #include that could override it', () => {
    expect(setParameter('a: 1\n#include "b"', 'a', '2')).toBe('a: 1\n#include "b"\na: 2\n');
  });

  it('refuses a value that would not read back', () => {
    expect(() => setParameter('', 'a', '5%')).toThrow(/without %/);
  });

  it('sets one key and disturbs no other, in any text', () => {
    const pieces = fc.constantFrom(
      'a',
      'b',
      'a: ',
      'b:',
      ':',
      ' ',
      '%',
      '\\',
      '#',
      '\n',
      '\n',
      '\r\n',
      '1',
      '#include x',
    );
    const others = (source: string) => parse(source).pairs.filter(([key]) => key !== 'a');
    const property = fc.property(
      fc.string({ unit: pieces, maxLength: 20 }),
      fc.option(fc.constant('x: y'), { nil: undefined }),
      (before, value) => {
        const after = setParameter(before, 'a', value);
        expect(parse(after).pairs.findLast(([key]) => key === 'a')?.[1]).toBe(value);
        expect(others(after)).toEqual(others(before));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});

describe('readParameters', () => {
  const silent = { warn: () => {} };

  it('reads included files in their place, and warns of a missing one', async () => {
    const folder = scratchFolder();
    mkdirSync(join(folder, 'sub é'));
    writeFileSync(join(folder, 'sub é', 'b.dat'), Buffer.from('\ufeffb: 2\r\n#include <c.dat>', 'utf16le'));
    writeFileSync(join(folder, 'sub é', 'c.dat'), 'c: 3');
    const warnings: string[] = [];
    const text = 'a: 1\n#include "sub é\\b.dat"\n#include "gone"\nd: 4';
    const { parameters, files } = await readParameters(join(folder, 'a.dat'), { text, warn: (w) => warnings.push(w) });
    expect(parameters.map(({ key }) => key)).toEqual(['a', 'b', 'c', 'd']);
    expect(parameters[2].place.file).toBe(files[2]);
    expect(warnings).toEqual([expect.stringMatching(/a\.dat:3: .*"gone"/)]);
  });

  it.each([
    { cause: /cycle/, content: (i: number) => `#include "${(i + 1) % 3}"` },
    { cause: /nested more deeply/, content: (i: number) => `#include "${i + 1}"` },
    { cause: /limit of 1000/, content: (i: number) => (i < 20 ? `#include "${i + 1}"\n`.repeat(2) : '') },
  ])('refuses includes without end: $cause', async ({ cause, content }) => {
    const folder = scratchFolder();
    for (let i = 0; i < 40; i++) writeFileSync(join(folder, String(i)), content(i));
    await expect(readParameters(join(folder, '0'), silent)).rejects.toThrow(cause);
  });
});
