/**
 * The residual estimator takes the Dirichlet values g to be met. Between the nodes they are not. Closing the gap takes a
 * flux of about A (g - u) / h, which is weighted here as a side's residual is.
 */

import { summarise } from '../../estimate/estimate.js';
import { assembleVector } from '../../fem/assembly/assemble.js';
import { cellSpace, total } from '../../fem/cellwise.js';
import { looksConstant } from '../../fem/detail/survey.js';
import { test } from '../../fem/expression.js';
import { firstSide, inside } from '../../fem/macros.js';
import { squared } from '../../fem/norms.js';
import { formula } from '../../formula/parse.js';
import { list, named } from '../../formula/tree.js';
import { stiffnessOf } from '../../model/data-survey.js';
import type { Discretisation } from '../../model/discretisation.js';
import { evaluatedAt, type Fields } from '../../model/names.js';
import type { Constants } from '../../model/residual-estimator.js';
import type { Estimator } from './verdict.js';

/** On this many sides, data that is not narrow shows at the nodes. */
const MANY_SIDES = 500;

/** The square of that flux on each cell. */
function misfits(
  { model, conditions, survey }: Discretisation,
  { norm, C1 }: Constants,
  fields: Fields,
): Float64Array | undefined {
  const { mesh } = fields[model.unknowns[0].name].space;
  const varying = model.unknowns.flatMap((unknown, place) =>
    conditions
      .on(mesh, place)
      .flatMap(({ domain, fixed }) =>
        fixed && domain.dimension > 0 && !looksConstant(fixed.value) ? [{ unknown, domain, fixed }] : [],
      ),
  );
  const sides = varying.reduce((sum, { domain }) => sum + domain.members.length, 0);
  if (sides === 0 || sides > MANY_SIDES) return undefined;
  const space = cellSpace(mesh);
  const weight = formula`${C1 ** 2} * h^${norm === 'H1' ? -1 : 1} * ${test(space).formula}`;
  const terms = varying
    .filter(({ domain }) => domain.dimension === mesh.dimension - 1)
    .map(({ unknown, domain: region, fixed: { value, components } }) => {
      const whole = formula`${value} - ${named(unknown.name)}`;
      const gap = components
        ? list(components.flatMap((isFixed, i) => (isFixed ? [formula`${whole}[${i}]`] : [])))
        : whole;
      const square = squared(formula`${inside(stiffnessOf(model))}[0] * ${gap}`);
      const integrand = firstSide(evaluatedAt(formula`${weight} * ${square}`, 0, fields));
      return { region, integrand, order: 2 * unknown.degree + 2, subdivision: survey.on(mesh) };
    });
  return assembleVector(terms, space);
}

/**
 * Adds the gap to an estimate where it is the larger part, as on a mesh whose nodes all miss the data. Elsewhere it is
 * of higher order, and once it is far below the rest it stays so.
 */
export function withBoundaryMisfit(
  discretisation: Discretisation,
  constants: Constants,
  estimator: Estimator,
): Estimator {
  let negligible = false;
  return (fields) => {
    const estimate = estimator(fields);
    const squares = negligible ? undefined : misfits(discretisation, constants, fields);
    const size = squares ? Math.sqrt(total(squares)) : 0;
    negligible = estimate.doubt === undefined && size < 0.05 * estimate.estimate;
    if (squares === undefined || !(size > estimate.estimate && size < Infinity)) return estimate;
    const indicators = estimate.indicators.map((square, cell) => square + squares[cell]);
    return { ...estimate, ...summarise(indicators, estimate.coarsening) };
  };
}
