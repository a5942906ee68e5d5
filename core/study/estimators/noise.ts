/**
 * The last bit of u, times a coefficient 1e12 times that of its surroundings, is a residual as large as theirs. It is no
 * error, and refinement only adds to it.
 */

import { type Estimate, summarise } from '../../estimate/estimate.js';
import { type CompiledIntegrals, compileCellIntegrals } from '../../fem/compile.js';
import { type NormName, squared } from '../../fem/norms.js';
import { constantOf } from '../../formula/evaluate.js';
import { formula } from '../../formula/parse.js';
import { named } from '../../formula/tree.js';
import type { Mesh } from '../../mesh/mesh.js';
import { stiffnessOf } from '../../model/data-survey.js';
import type { Discretisation } from '../../model/discretisation.js';
import type { Estimator } from './verdict.js';

/** Cells count as stiff from this multiple of the least coefficient. */
const STIFF = 1e7;

/** `noise` is what rounding may put into the indicator of each stiff cell, and 0 for the others. */
function lessNoise(mesh: Mesh, estimate: Estimate, noise: Float64Array): Estimate {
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

/** Takes the rounding errors of very stiff cells out of a residual estimate. */
export function withoutNoise({ model }: Discretisation, norm: NormName, estimator: Estimator): Estimator {
  const stiffness = stiffnessOf(model);
  if (constantOf(stiffness) !== undefined) return estimator;
  const [{ name, degree }] = model.unknowns;
  const size = formula`${squared(named(name))} * h^${norm === 'H1' ? -2 : 0}`;
  const [ofOne, ofStiffness, ofSize] = [formula`1`, squared(stiffness), size].map(compileCellIntegrals);
  const bit = (50 * degree ** 2 * Number.EPSILON) ** 2;
  return (fields) => {
    const estimate = estimator(fields);
    const { mesh } = fields[name].space;
    const byCell = (integrals: CompiledIntegrals): Float64Array => integrals(mesh, { ...fields, t: 0 }, { order: 1 });
    const measures = byCell(ofOne);
    const squares = byCell(ofStiffness).map((integral, cell) => integral / measures[cell]);
    const least = squares.reduce((low, square) => (square > 0 ? Math.min(low, square) : low), Infinity);
    const isStiff = (square: number): boolean => square > STIFF ** 2 * least;
    if (!squares.some(isStiff)) return estimate;
    const sizes = byCell(ofSize);
    return lessNoise(
      mesh,
      estimate,
      squares.map((square, cell) => (isStiff(square) ? bit * square * sizes[cell] : 0)),
    );
  };
}
