import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SMALL, sceneOf } from '../../../tests/support/pictures.js';
import { fieldOf, gridMesh, warped } from '../../../tests/support/shapes.js';
import type { Size } from '../options.js';
import type { ColourScale, Scene } from '../scene/scene.js';
import { layOut } from './figure.js';
import { legendTicks } from './legend.js';
import { ANCHOR_SHARES, type TextMark, textWidth } from './marks.js';

const square = gridMesh('triangle', 1);
const ramp = (low: number, high: number) => fieldOf(square, 'P1', (x) => low * (1 - x) + high * x);
const scaleOf = (low: number, high: number, flags = '') => sceneOf(ramp(low, high), flags).scale as ColourScale;

const textsOf = (scene: Scene, size: Size = SMALL, em?: number): TextMark[] =>
  layOut(scene, scene.camera, size, em).front.filter((mark) => mark.kind === 'text');

function numberOf(text: string): number {
  const digits = (raised: string) => [...raised].map((sign) => '0123456789-'['⁰¹²³⁴⁵⁶⁷⁸⁹⁻'.indexOf(sign)]).join('');
  const plain = text.replace('−', '-').replace(' ', '');
  return Number(plain.replace(/(×?)10([⁰¹²³⁴-⁻]+)$/, (_, times, power) => `${times ? '' : 1}e${digits(power)}`));
}

/** Ranges of any width at any distance from zero. */
const ranges = fc
  .tuple(
    fc.integer({ min: -9999, max: 9999 }),
    fc.integer({ min: 1000, max: 9999 }),
    fc.nat(11),
    fc.integer({ min: -16, max: 9 }),
  )
  .map(([start, width, far, power]) => {
    const low = (start / 7) * 10 ** (power + far - 2);
    return [low, low + (width / 7) * 10 ** power];
  });

describe('the ticks of a legend', () => {
  it.each([
    [0, 3.01, '', '0 1 2 3.01'],
    [0.01, 2.01, '-n-iso 7', '0.01 0.5 1.0 1.5 2.01'],
    [101325, 101345, '', '101325 101330 101335 101340 101345'],
    [101325.37, 101344.2, '-smooth', '101325.37 101330 101335 101340 101344.2'],
    [101325, 101345, '-log', '101325 101330 101335 101340 101345'],
    [101325, 101325, '', '101325'],
    [0.02345, 876.5, '-log', '0.02345 0.1 1 10 100 876.5'],
  ])('from %d to %d %s are %s', (low, high, flags, labels) => {
    expect(legendTicks(scaleOf(low, high, flags), 5)).toMatchObject({ labels: labels.split(' '), remark: '' });
  });

  it('read as the values where they stand, and are round between the ends', () => {
    const check = ([low, high]: number[], count: number) => {
      const { labels, levels, remark } = legendTicks(scaleOf(low, high), count);
      const [, factor = '1', offset = '0'] = /^(?:×(\S+))? ?([+−] \S+)?$/.exec(remark) ?? expect.unreachable();
      const read = labels.map((label) => (numberOf(offset) - low + numberOf(label) * numberOf(factor)) / (high - low));
      for (const [i, level] of levels.entries()) expect(Math.abs(read[i] - level)).toBeLessThan(1e-3);
      expect([levels[0], levels.at(-1)]).toEqual([0, 1]);
      if (labels.length < 4) return;
      const step = numberOf(labels[2]) - numberOf(labels[1]);
      expect(step.toExponential(2)).toMatch(/^[125]\.00e/);
      expect(Math.abs(Math.sin((Math.PI * numberOf(labels[1])) / step))).toBeLessThan(0.1);
    };
    fc.assert(fc.property(ranges, fc.integer({ min: 1, max: 14 }), check), { seed: 5, numRuns: 300 });
  });
});

it('keeps legend and caption whole, on the page and apart, at any size', () => {
  const side = fc.integer({ min: 120, max: 1400 });
  const flags = fc.subarray([
    '-log',
    '-elevation',
    '-legend u',
    '-legend temperature',
    '-title Wall',
    '-iso 1e30',
    '-scale 1.5',
  ]);
  const check = ([low, high]: number[], width: number, height: number, chosen: string[], pointed: boolean) => {
    const ends =
      pointed && !chosen.includes('-scale 1.5')
        ? ` -umin ${0.9 * low + 0.1 * high} -umax ${0.1 * low + 0.9 * high}`
        : '';
    const scene = sceneOf(ramp(low, high), chosen.join(' ') + ends, { width, height });
    const marks = textsOf(scene, { width, height }, 12).filter(({ turned }) => !turned);
    const legend = marks.filter(({ anchor }) => anchor === 'start');
    const caption = marks.filter(({ text }) => /[a-z]{2}/.test(text));
    for (const { text, x, y, size, anchor } of [...legend, ...caption]) {
      const left = x - ANCHOR_SHARES[anchor] * textWidth(text, size);
      expect(text).not.toContain('…');
      expect(Math.min(left, width - left - textWidth(text, size), y - 0.72 * size, height - y), text).toBeGreaterThan(
        0,
      );
    }
    const rows = legend.toSorted((a, b) => a.y - b.y);
    for (const [i, { y, size }] of rows.slice(1).entries()) expect(y - rows[i].y).toBeGreaterThan(0.9 * size);
  };
  fc.assert(fc.property(ranges, side, side, flags, fc.boolean(), check), { seed: 6, numRuns: 300 });
});

it('writes the coordinates of a surveyed site in full', () => {
  const site = warped(square, 1, (x, y) => [500034 + 8 * x, 4649776 + 8 * y]);
  const texts = textsOf(sceneOf(fieldOf(site, 'P1', (x) => x))).map(({ text }) => text);
  expect(texts).toEqual(expect.arrayContaining(['500035', '500040', '500034', '500042', 'y  (+ 4649770)']));
});
