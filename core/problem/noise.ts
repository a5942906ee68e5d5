/**
 * The last bit of u, times a coefficient 1e12 times that of its surroundings, is a residual as large as theirs. It is no
 * error, and refinement only adds to it.
 */
import { type Estimate, summarise } from '../estimate/estimate.js';
import { cellIntegrals } from '../fem/cellwise.js';
import { toFormula } from '../fem/expression.js';
import type { Field } from '../fem/field.js';
import { squared } from '../fem/norms.js';
import { constantOf } from '../formula/evaluate.js';
import { formula } from '../formula/parse.js';
import type { Formula } from '../formula/tree.js';
import type { Context } from './context.js';
import { bind } from './equation.js';
import { normOf } from './options.js';

/** Cells count as stiff from this multiple of the least coefficient. */
const STIFF = 1e7;

/** Takes the rounding errors of very stiff cells out of a residual estimate. */
export function withoutNoise(context: Context, uh: Field, estimate: Estimate, time = 0): Estimate {
  const { mesh, degree } = uh.space;
  const u = toFormula(uh);
  const coefficient = bind(context.details.conductivity, u, time);
  if (constantOf(coefficient) !== undefined) return estimate;
  const integrals = (integrand: Formula): Float64Array => cellIntegrals({ region: mesh, integrand, order: 1 });
  const measures = integrals(formula`1`);
  const squares = integrals(squared(coefficient)).map((integral, cell) => integral / measures[cell]);
  const least = squares.reduce((low, square) => (square > 0 ? Math.min(low, square) : low), Infinity);
  if (!squares.some((square) => square > STIFF ** 2 * least)) return estimate;

  const sizes = integrals(formula`${squared(u)} * h^${normOf(context.settings) === 'H1' ? -2 : 0}`);
  const bit = (50 * degree ** 2 * Number.EPSILON) ** 2;
  const noise = squares.map((square, cell) => (square > STIFF ** 2 * least ? bit * square * sizes[cell] : 0));
  const { neighbours, sideStride } = mesh;
  const around = (cell: number): number[] =>
    [...neighbours.subarray(cell * sideStride, (cell + 1) * sideStride)]
      .filter((side) => side >= 0)
      .map((side) => Math.floor(side / sideStride));
  const { indicators } = estimate;
  const drowned = indicators.map((square, cell) =>
    Number([cell, ...around(cell)].some((other) => square < noise[other])),
  );
  // The jump across a side spreads the noise to the soft cell beyond, for which its other neighbours then speak.
  const cleaned = indicators.map((square, cell) => {
    if (!drowned[cell]) return square;
    if (noise[cell] > 0) return square / STIFF ** 2;
    const clear = around(cell).flatMap((other) => (drowned[other] ? [] : [indicators[other]]));
    return clear.length > 0 ? Math.min(square, Math.max(...clear)) : square;
  });
  return { ...estimate, ...summarise(cleaned, estimate.coarsening) };
}
