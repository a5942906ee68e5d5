import { expect, it } from 'vitest';
import { CELLS } from './cells.js';
import { quadrature } from './quadrature.js';

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
const exponents = (size, most) =>
  size === 0
    ? [[]]
    : Array.from({ length: most + 1 }, (_, a) => exponents(size - 1, most - a).map((rest) => [a, ...rest])).flat();

it.each(Object.values(CELLS).slice(1))(
  'the rules on the $kind are exact, positive and interior',
  ({ kind, factors }) => {
    for (const order of [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 14, 40]) {
      const { points, weights } = quadrature(kind, order);
      expect(weights.every((w) => w > 0) && points.flat().every((x) => x > 0 && x < 1)).toBe(true);
      // In each factor: every monomial up to a low order, and a few of full degree beyond.
      const monomials = (size) =>
        order < 10 && factors.length < 3
          ? exponents(size, order)
          : exponents(size, 1).map(([a, ...rest]) => [
              Math.max(0, order - a - (rest.includes(1) ? 1 : 0)),
              ...rest.map((b) => Math.min(b, order)),
            ]);
      for (const powers of factors.reduce(
        (all, size) => all.flatMap((p) => monomials(size).map((q) => [...p, q])),
        [[]],
      )) {
        const exact = powers.reduce(
          (value, p) =>
            (value * p.reduce((f, a) => f * factorial(a), 1)) / factorial(p.reduce((a, b) => a + b, p.length)),
          1,
        );
        const flat = powers.flat();
        const sum = points.reduce(
          (total, point, q) => total + point.reduce((value, x, i) => value * x ** flat[i], weights[q]),
          0,
        );
        expect(Math.abs(sum / exact - 1), `order ${order}, powers ${flat}`).toBeLessThan(1e-13);
      }
    }
  },
);
