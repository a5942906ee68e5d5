import { expect, it } from 'vitest';
import { ALLOWED } from '../../core/view/allowed.js';
import { among } from '../format.js';
import { readEntry } from './entries.js';

const entry = { label: 'x', value: 1 };

it.each([
  ['0.5', 0.5],
  [' 0,5 ', 0.5],
  ['1e-3', 0.001],
  ['−2', -2],
  ['0,125', 0.125],
  ['101,325', 'Write 101325 or 101.325.'],
  ...['', '-', '1e', '0x10', '1e999', '1 2'].map((text) => [text, 'Expected a number.'] as const),
])('reads "%s" as %s', (text, value) => {
  expect(readEntry(entry, text)).toBe(value);
});

it('refuses what the command line refuses, in its words', () => {
  const subdivide = { ...entry, placeholder: 'as needed', accepts: ALLOWED.subdivide };
  const refusal = 'Expected a whole number from 0 to 100.';
  expect(['100', '101', '2.5', ''].map((text) => readEntry(subdivide, text))).toEqual([100, refusal, refusal, null]);
});

it.each([
  [[1000, 1000.01, 1000.01 + 0.01], '1000 1000.01 1000.02'],
  [[0, 0.1 + 0.2, 1 / 3, 1], '0 0.3 0.3333 1'],
  [[0, 3000 / 7, 3000 / 7 + 2e-4, 1000], '0 428.57143 428.57163 1000'],
])('tells the times %j apart', (times, texts) => {
  expect(times.map((_, i) => among(times, i)).join(' ')).toBe(texts);
});
