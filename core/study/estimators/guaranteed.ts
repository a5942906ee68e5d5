/** The guaranteed bound of `estimate/guaranteed`, for a Model that is a plain diffusion problem. */
import { type Diffusion, energyBound, NoBound } from '../../estimate/guaranteed/bound.js';
import { largest, scalarsOf } from '../../estimate/guaranteed/sampling.js';
import { groupsOf } from '../../fem/assembly/groups.js';
import { cellIntegrals, total } from '../../fem/cellwise.js';
import { toFormula } from '../../fem/expression.js';
import type { Field } from '../../fem/field.js';
import type { NormName } from '../../fem/norms.js';
import { formula } from '../../formula/parse.js';
import { constant, type Formula } from '../../formula/tree.js';
import { Domain } from '../../mesh/mesh.js';
import type { Discretisation } from '../../model/discretisation.js';
import { evaluatedAt, holdsUnknown, withGradient } from '../../model/names.js';
import type { Monitor } from '../monitor.js';
import { curvesLeftOut } from './curves.js';
import type { Estimator, Verdict } from './verdict.js';

/** The Model as -div(A grad u) = f, or else the reason why it is not that. */
function diffusionOf({ model, structure, conditions, order }: Discretisation, norm: NormName, uh: Field): Diffusion {
  const { mesh } = uh.space;
  const [{ name, spatial, equation }] = model.unknowns;
  const { flux, rest, source } = equation;
  const placed = conditions.on(mesh);
  if (spatial || model.unknowns.length > 1) throw new NoBound(`this is ${model.title}`);
  if (!structure.linear) throw new NoBound('the data depends on u');
  if (!flux || holdsUnknown(model, withGradient(flux, name, constant(0))))
    throw new NoBound('the flux is not A grad u');
  const [cells] = groupsOf(mesh);
  if (scalarsOf(cells, evaluatedAt(rest, 0, { [name]: uh })).some(({ value }) => value !== 0)) {
    throw new NoBound('the equation has convection or reaction');
  }
  if (placed.some(({ natural }) => natural?.robin)) throw new NoBound('there is a Robin condition');
  if (model.body.curves.length > 0) throw new NoBound('the mesh only approximates its level set');
  if (norm !== 'H1') throw new NoBound('the error norm is L2');
  const ofKind = (kind: 'fixed' | 'natural'): Diffusion['dirichlet'] =>
    placed.flatMap(({ domain, [kind]: own }) => (own ? [{ domain, value: evaluatedAt(own.value) }] : []));
  return {
    flux: (gradient) => evaluatedAt(withGradient(flux, name, gradient)),
    source: evaluatedAt(source),
    dirichlet: ofKind('fixed'),
    neumann: ofKind('natural'),
    order,
  };
}

/** Three digits that are still a bound. */
function roundedUp(value: number): number {
  const rounded = Number(value.toPrecision(3));
  return rounded >= value ? rounded : Number((rounded + 10 ** Math.floor(Math.log10(value) - 2)).toPrecision(3));
}

/** The usual rule misses much of a singular error, which would make the bound look worse than it is. */
function energyError(
  { order, degree, survey }: Discretisation,
  { flux }: Diffusion,
  uh: Field,
  exact: Formula,
): number {
  const { mesh } = uh.space;
  const slope = formula`grad(${toFormula(uh)} - ${exact})`;
  const integrand = formula`dot(${flux(slope)}, ${slope})`;
  const subdivision = survey.on(mesh);
  const squares = cellIntegrals({ region: mesh, integrand, subdivision, order: Math.max(order, 2 * degree + 2) });
  const members = largest(squares, 100);
  const region = new Domain(mesh, { name: 'the worst cells', dimension: mesh.dimension, members });
  const closer = cellIntegrals({ region, integrand, order: Math.max(order, mesh.dimension < 3 ? 38 : 18) });
  for (const cell of members)
    if (Number.isFinite(closer[cell]) && !subdivision.cells.has(cell)) squares[cell] = closer[cell];
  return Math.sqrt(total(squares));
}

function bound(
  discretisation: Discretisation,
  problem: Diffusion,
  uh: Field,
  monitor: Monitor,
  curves: string,
): Verdict {
  const { omits, ...estimate } = energyBound(uh, problem);
  const [{ exact }] = discretisation.model.unknowns;
  const errorEnergy =
    exact && monitor.time(undefined, () => energyError(discretisation, problem, uh, evaluatedAt(exact)));
  const most = roundedUp(estimate.estimate);
  const verdict = { ...estimate, figures: errorEnergy === undefined ? {} : { errorEnergy } };
  if (omits === undefined && errorEnergy !== undefined && errorEnergy > 1.01 * estimate.estimate) {
    const rounding = 1e-10 * energyError(discretisation, problem, uh, constant(0));
    const remark = 'The error is above this bound, so the exact solution does not seem to solve the problem as stated.';
    if (errorEnergy > rounding) return { ...verdict, remark };
  }
  return omits === undefined
    ? { ...verdict, guaranteed: true, remark: `The energy error is guaranteed to be at most ${most}.${curves}` }
    : { ...verdict, remark: `The bound ${most} on the energy error leaves out ${omits}.` };
}

/** The upper bound, or else `fallback` with the reason. No message about a failure may use the word for success. */
export function boundEstimator(
  discretisation: Discretisation,
  norm: NormName,
  monitor: Monitor,
  fallback: Estimator,
): Estimator {
  let failure: NoBound | undefined;
  const curves = curvesLeftOut(discretisation.model.body);
  return (fields) => {
    if (failure === undefined || failure.passing) {
      try {
        const [uh] = discretisation.inOrder(fields);
        return bound(discretisation, diffusionOf(discretisation, norm, uh), uh, monitor, curves);
      } catch (error) {
        if (!(error instanceof NoBound)) throw error;
        const until = error.passing ? ' while that is so' : '';
        if (error.passing !== failure?.passing) monitor.warn(`${error.reason}; the residual estimator is used${until}`);
        failure = error;
      }
    }
    return { ...fallback(fields), remark: `That estimate is no upper bound, as ${failure.because}.` };
  };
}
