import { expect, it } from 'vitest';
import { boxMesh } from '../../tests/support/meshes.js';
import { projectPath } from '../../tests/support/paths.js';
import { ellipticEstimate, expr, Field, InputError, integrate, loadProblem, Space } from '../index.js';
import { pointFunction } from './evaluate.js';
import { parseFormula } from './parse.js';
import { generate } from './tensor.js';

const load = (text: string) =>
  loadProblem(projectPath('examples', 'meshes', 'large.dat'), { text: `macro file name: cube.amc\n${text}` });
const nested = (depth: number, outer: string, core: string): string =>
  depth === 0 ? core : outer.replaceAll('#', nested(depth - 1, outer, core));
const repeated = (count: number, term: string, separator: string) => generate(count, () => term).join(separator);
/** Defines a0 to aN, each from the one before, which `rule` calls #. */
const definitions = (count: number, rule: string, first = 'x') =>
  [`let a0: ${first}\n`, ...generate(count, (i) => `let a${i + 1}: ${rule.replaceAll('#', `a${i}`)}\n`)].join('');
const laplacians = (count: number) => nested(count, 'div(grad(#))', 'exp(sin(x*y*z))');
const square = definitions(2, `[${repeated(90, '#', ',')}]`, '0');

it.each([
  ['nested lists', `${definitions(30, '[#, #, #]')}source: a30`, 'entries'],
  ['wide lists', `${definitions(6, `[${repeated(500, '#', ',')}]`)}source: a6`, 'entries'],
  ['repeated grad', `source: ${nested(25, 'grad(#)', 'sin(x*y*z)')}`, 'entries'],
  ['repeated div grad', `source: ${laplacians(30)}`, 'operations'],
  ['a coefficient', `source: 1\ndiffusion: ${laplacians(30)}`, 'operations'],
  ['the source derived from an exact solution', `exact solution: ${laplacians(4)}`, 'operations'],
  ['products that fold to nothing', `${square}source: tr(${repeated(500, 'a2', '*')})`, 'terms'],
  ['sums that fold to nothing', `${square}source: tr(${repeated(9000, 'a2', '+')})`, 'terms'],
])('refuses a formula that blows up, at its line: %s', async (_, text, what) => {
  const error = await load(text).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(new RegExp(`large.dat:\\d+:\\d+: the formula is too large.*${what}`));
});

it('quotes only the start of a term whose text would be endless', async () => {
  const text = `${definitions(5, repeated(1000, '#', '+'))}source: a5[0]`;
  await expect(load(text)).rejects.toThrow(/a scalar has no components, in ".{120}"$/);
});

it('takes long series, high derivatives and definitions that share much', async () => {
  const series = generate(1000, (i) => `sin(${i}*pi*x)*sin(${i + 1}*pi*y)*cos(${i}*z)/${i + 1}^3`).join('+');
  for (const text of [series, laplacians(2), `a100\n${definitions(100, 'sin(#) + y*cos(#)')}`]) {
    expect((await load(`exact solution: ${text}`)).kind).toBe('elliptic');
  }
});

it('keeps tens of thousands of operations apart', () => {
  const text = generate(4000, (i) => `sin(${i}*x+y)*${i}`).join('+');
  const sum = generate(4000, (i) => Math.sin(i * 0.3 + 0.7) * i).reduce((a, b) => a + b);
  expect(pointFunction(parseFormula(text), 2)([0.3, 0.7])[0]).toBeCloseTo(sum, 6);
});

it('refuses an expression that a loop has nested too deeply', () => {
  const mesh = boxMesh(2);
  let sum = expr`x`;
  for (let i = 0; i < 30_000; i++) sum = expr`${sum} + y`;
  expect(() => integrate(mesh, sum, { order: 1 })).toThrow(/nested too deeply/);
  expect(() => ellipticEstimate(new Field(new Space(mesh, 'P1')), { lowerOrder: sum })).toThrow(/nested too deeply/);
});
