import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatCsv } from './csv.js';
import { Scanner } from './scanner.js';
import { decodeText, formatReal, parseReal } from './text.js';

describe('decodeText', () => {
  const text = 'côté: 1\r\n';
  it.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['Latin-1', Buffer.from(text, 'latin1')],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16 without a mark', Buffer.from(text, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ])('reads %s', (_, bytes) => expect(decodeText(bytes)).toBe(text));
});

describe('parseReal', () => {
  it.each(
    Object.entries({
      '1d-3': 1e-3,
      '1.5D+2': 150,
      '0.25-101': 0.25e-101,
      '0,125': 0.125,
      '-1,5': -1.5,
      '+.5': 0.5,
      '2.': 2,
    }),
  )('reads %s', (word, value) => expect(parseReal(word)).toBe(value));
  it.each(['', '1/2', '1,000', '1,2,3', '1e', '0x10', '1-100', '1e999', 'nan', '1.2.3'])('refuses "%s"', (word) => {
    expect(parseReal(word)).toBeUndefined();
  });
});

describe('formatReal', () => {
  it.each([
    [0.1 + 0.2, 15, '0.3'],
    [1 / 3, 6, '0.333333'],
    [0.00001234, 15, '1.234e-05'],
    [0.00009999999, 3, '0.0001'],
    [999999.7, 6, '1e+06'],
    [120000, 6, '120000'],
    [120000.2, 6, '120000'],
    [-1e100, 15, '-1e+100'],
    [-Infinity, 15, '-inf'],
  ])('prints %d with %i digits as C does', (value, digits, text) => expect(formatReal(value, digits)).toBe(text));
});

describe('Scanner', () => {
  it('rounds every decimal as JavaScript does', () => {
    const spelled = fc.oneof(
      fc
        .tuple(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.nat(20))
        .map(([x, digits]) => x.toExponential(digits)),
      fc
        .tuple(fc.integer(), fc.integer({ min: 1, max: 1e9 }), fc.nat(20))
        .map(([a, b, digits]) => (a / b).toFixed(digits)),
    );
    const property = fc.property(spelled, (word) => {
      const scanner = new Scanner(Buffer.from(` ${word}\n`), 'a');
      expect([scanner.tryReal(), scanner.value]).toEqual([true, Number(word)]);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it('takes 1,250 for a decimal only beside a comma that must be one', () => {
    expect(new Scanner(Buffer.from('1,250 0,5\n'), 'a').real('x')).toBe(1.25);
    expect(() => new Scanner(Buffer.from('1,250 7\n'), 'a').real('x')).toThrow(/a:1: .*'1,250'; write a decimal point/);
  });
});

it('keeps text as text in CSV', () => {
  expect(
    formatCsv(
      ['a,b', '=1+1'],
      [
        [-1.5, 'say "x"'],
        [undefined, '-x'],
      ],
    ),
  ).toBe(`"a,b",'=1+1\r\n-1.5,"say ""x"""\r\n,'-x\r\n`);
});
