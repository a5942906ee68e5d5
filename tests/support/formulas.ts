import fc from 'fast-check';

/** Formulas in x and y that are smooth and of moderate size on the unit square. */
export const smoothFormulas: fc.Arbitrary<string> = fc.letrec<{ term: string }>((tie) => ({
  term: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom('x', 'y', '0.7', '2', 'pi'),
    fc
      .tuple(
        fc.constantFrom(
          ...[
            'A + B',
            'A - B',
            'A * B',
            '-A',
            'A / (2 + B^2)',
            'A^3',
            '(1 + A^2)^-1.5',
            '(2 + sin(A))^cos(B)',
            'sqrt(1 + A^2)',
          ],
          ...['exp(sin(A))', 'log(1 + A^2)', 'cos(A)', 'tan(sin(A))', 'asin(sin(A)/2)', 'acos(cos(A)/2)', 'atan(A)'],
          ...[
            'atan2(A, 1 + B^2)',
            'sinh(cos(A))',
            'cosh(sin(A))',
            'tanh(A)',
            'abs(sin(A) - 2)',
            'min(sin(A), 3, 2 + B^2)',
          ],
          ...[
            'max(cos(A), -2)',
            'if(x < 5 and not y > 7, A, B)',
            'if(x == 9 or y >= 7, A, B)',
            'sign(x + 3) * A',
            'dot([A, x], [y, B])',
          ],
        ),
        tie('term'),
        tie('term'),
      )
      .map(([pattern, a, b]) => pattern.replace('A', `(${a})`).replace('B', `(${b})`)),
  ),
})).term;
