/** The residual estimator takes the Dirichlet values to be met. Between the nodes they are not. */
import { type Estimate, summarise } from '../estimate/estimate.js';
import { assembleVector } from '../fem/assembly/assemble.js';
import { cellSpace, total } from '../fem/cellwise.js';
import { looksConstant } from '../fem/detail/survey.js';
import { test, toFormula } from '../fem/expression.js';
import type { Field } from '../fem/field.js';
import { firstSide, inside } from '../fem/macros.js';
import { squared } from '../fem/norms.js';
import { formula } from '../formula/parse.js';
import type { Context } from './context.js';
import { bind } from './equation.js';
import { weightsOf } from './options.js';

/** On this many sides, data that is not narrow shows at the nodes. */
const MANY_SIDES = 500;

/** On each cell, the square of the flux that it would take to close the gap, weighted as a side's residual is. */
function misfits(context: Context, uh: Field): Float64Array | undefined {
  const { equation, details } = context;
  const { mesh, degree } = uh.space;
  const varying = equation
    .conditions(mesh)
    .filter(({ essential, domain, value }) => essential && domain.dimension > 0 && !looksConstant(value));
  const sides = varying.reduce((sum, { domain }) => sum + domain.members.length, 0);
  if (sides === 0 || sides > MANY_SIDES) return undefined;
  const { norm, C1 } = weightsOf(context);
  const [u, space] = [toFormula(uh), cellSpace(mesh)];
  const weight = formula`${C1 ** 2} * h^${norm === 'H1' ? -1 : 1} * ${test(space).formula}`;
  const terms = varying
    .filter(({ domain }) => domain.dimension === mesh.dimension - 1)
    .map(({ domain: region, value }) => {
      const gap = squared(formula`${inside(details.conductivity)}[0] * (${value} - ${u})`);
      const integrand = firstSide(bind(formula`${weight} * ${gap}`, u));
      return { region, integrand, order: 2 * degree + 2, subdivision: details.on(mesh) };
    });
  return assembleVector(terms, space);
}

/**
 * Adds the gap to an estimate where it is the larger part, as on a mesh whose nodes all miss the data. Elsewhere it is
 * of higher order, and once it is far below the rest it stays so.
 */
export function withBoundaryMisfit(context: Context): (estimate: Estimate, uh: Field) => Estimate {
  let negligible = false;
  return (estimate, uh) => {
    const squares = negligible ? undefined : misfits(context, uh);
    const size = squares ? Math.sqrt(total(squares)) : 0;
    negligible = estimate.doubt === undefined && size < 0.05 * estimate.estimate;
    if (squares === undefined || !(size > estimate.estimate && size < Infinity)) return estimate;
    const indicators = estimate.indicators.map((square, cell) => square + squares[cell]);
    return { ...estimate, ...summarise(indicators, estimate.coarsening) };
  };
}
