import fc from 'fast-check';
import katex from 'katex';
import { describe, expect, it } from 'vitest';
import { smoothFormulas } from '../../tests/support/formulas.js';
import { InputError } from '../base/errors.js';
import { pointFunction } from './evaluate.js';
import { toLatex } from './latex.js';
import { parseFormula } from './parse.js';
import { formulaText } from './tree.js';

const at = (text, ...point) => pointFunction(parseFormula(text), point.length)(point);

describe('a formula', () => {
  it.each([
    ['-x^2', [-9]],
    ['2^3^2', [512]],
    ['2**-1', [0.5]],
    ['1 - 2 - x', [-4]],
    ['12 / x / 2', [2]],
    ['1.e-1 + .5 + 2d1', [20.6]],
    ['2 < x < 4', [1]],
    ['1 < x < 2', [0]],
    ['not x > 5 and y != 4 or 0', [0]],
    ['if(x > 0, 1, sqrt(-x))', [1]],
    ['z', [0]],
    ['[[1, 2], [3, 4]] * [x, y]', [11, 25]],
    ['trans([[1, 2], [3, 4]])[0, 1]', [3]],
    ['norm([x, y])', [5]],
    ['grad([x*y, y^2])', [4, 3, 0, 8]],
    ['D([y, 0])', [0, 0.5, 0.5, 0]],
    ['div([[x, y], [0, y^2]])', [2, 8]],
    ['curl([-y, x])', [2]],
    ['curl(x*y)', [3, -4]],
    ['tr(x*I) + ddot(I, I)', [8]],
  ])('%s at (3, 4) is %j', (text, value) => {
    expect(at(text, 3, 4).map((x) => x + 0)).toEqual(value);
  });

  it('has a curl in space', () => {
    expect(at('curl([y*z, 2*x*z, 4*x*y])', 1, 2, 3)).toEqual([2, -6, 3]);
  });

  it('is smooth where the square of a radius is', () => {
    expect(at('div(grad(exp(-sqrt(x^2 + y^2)^2)))', 0, 0)).toEqual([-4]);
  });

  it('may be a very long sum', () => {
    expect(at(Array.from({ length: 9000 }, (_, i) => `${i}*x`).join('+'), 1)).toEqual([(9000 * 8999) / 2]);
  });

  it.each([
    ['2 x', /column 3: found "x" where an operator/],
    ['(x + 1', /column 7: found the end of the formula where "\)"/],
    ['0,5 * x', /decimal comma/],
    ['ln(x)', /"log"/],
    ['atan2(x)', /takes 2 arguments, found 1/],
    ['process.exit(1)', /found "\."/],
    ['constructor(1)', /unknown function/],
    ['1 + [x, y]', /shapes disagree: a scalar and a vector of 2, in "1 \+ \[x, y\]"/],
    ['[x, y] * [x, y]', /dot\(a, b\)/],
    ['[x, y][2]', /from 0 to 1/],
    ['sin([x, y])', /where a scalar was expected/],
    [`${'('.repeat(5000)}x`, /nested more than 200/],
    [`${'-'.repeat(5000)}x`, /nested more than 200/],
    [`x${'[0]'.repeat(5000)}`, /nested more than 200/],
    [`x[${'0,'.repeat(9000)}0]`, /nested more than 200/],
    ['x+'.repeat(60_000), /the limit is 100000/],
  ])('is refused with its cause: %#', (text, message) => {
    expect(() => at(text, 1, 2)).toThrow(message);
  });

  it('is either understood or refused, whatever its text', () => {
    const pieces = fc.constantFrom(
      ...'x 1 2.5 + - * / ^ ( ) [ ] , < not if grad div curl D tr dot max jump normal \ufffc é " ='.split(' '),
    );
    const check = (parts) => {
      try {
        expect(at(parts.join(' '), 1, 2).length).toBeGreaterThan(0);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    };
    fc.assert(fc.property(fc.array(pieces, { maxLength: 8 }), check), { seed: 3, numRuns: 5000 });
  });
});

describe('any smooth formula', () => {
  const forAll = (check) => fc.assert(fc.property(smoothFormulas, check), { seed: 4, numRuns: 300 });

  it('has the derivative that differences approach', () => {
    forAll((text) => {
      const [slope] = at(`grad(${text})`, 0.3, 0.6);
      const difference = (at(text, 0.3 + 1e-6, 0.6)[0] - at(text, 0.3 - 1e-6, 0.6)[0]) / 2e-6;
      expect(Math.abs(slope - difference)).toBeLessThan(1e-6 * (1 + Math.abs(slope) + Math.abs(at(text, 0.3, 0.6)[0])));
    });
  });

  it('prints as text that means the same, and as valid LaTeX', () => {
    forAll((text) => {
      expect(at(formulaText(parseFormula(text)), 0.3, 0.6)).toEqual(at(text, 0.3, 0.6));
      expect(katex.renderToString(toLatex(parseFormula(text)))).toContain('katex');
    });
    expect(toLatex(parseFormula('-(x + 1)^2 / pi'))).toBe('\\frac{-{\\left({x} + 1\\right)}^{2}}{{\\pi}}');
  });
});
