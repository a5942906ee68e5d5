import { type Diffusion, energyBound, NoBound } from '../estimate/guaranteed/bound.js';
import { largest, scalarsOf } from '../estimate/guaranteed/sampling.js';
import { groupsOf } from '../fem/assembly/groups.js';
import { cellIntegrals, total } from '../fem/cellwise.js';
import { toFormula } from '../fem/expression.js';
import type { Field } from '../fem/field.js';
import { formula } from '../formula/parse.js';
import { constant, type Formula } from '../formula/tree.js';
import { Domain } from '../mesh/domain.js';
import type { Context } from './context.js';
import { curvesLeftOut } from './curves.js';
import { bind } from './equation.js';
import type { Estimator, Verdict } from './estimators.js';
import { normOf } from './options.js';

/** The file's equation, if it is of the kind that the bound covers. */
function diffusionOf({ settings, equation, order }: Context, uh: Field): Diffusion {
  const { mesh } = uh.space;
  const u = toFormula(uh);
  const conditions = equation.conditions(mesh);
  if (settings.kind !== 'elliptic') throw new NoBound(`this is a problem of class ${settings.kind}`);
  if (equation.nonlinear) throw new NoBound('the data depends on u');
  const [cells] = groupsOf(mesh);
  if (scalarsOf(cells, bind(equation.transport(u), u)).some(({ value }) => value !== 0)) {
    throw new NoBound('the equation has convection or reaction');
  }
  if (conditions.some(({ robin }) => robin)) throw new NoBound('there is a Robin condition');
  if (settings.has('level set')) throw new NoBound('the mesh only approximates its level set');
  if (normOf(settings) !== 'H1') throw new NoBound('the error norm is L2');
  const ofKind = (essential: boolean): Diffusion['dirichlet'] =>
    conditions
      .filter((one) => one.essential === essential)
      .map(({ domain, value }) => ({ domain, value: bind(value, u) }));
  return {
    flux: (gradient) => bind(equation.flux(u, undefined, gradient), u),
    source: bind(equation.load, u),
    dirichlet: ofKind(true),
    neumann: ofKind(false),
    order,
  };
}

/** Three digits that are still a bound. */
function roundedUp(value: number): number {
  const rounded = Number(value.toPrecision(3));
  return rounded >= value ? rounded : Number((rounded + 10 ** Math.floor(Math.log10(value) - 2)).toPrecision(3));
}

/** The usual rule misses much of a singular error, which would make the bound look worse than it is. */
function energyError({ order, degree, details }: Context, { flux }: Diffusion, uh: Field, exact: Formula): number {
  const { mesh } = uh.space;
  const slope = formula`grad(${toFormula(uh)} - ${exact})`;
  const integrand = formula`dot(${flux(slope)}, ${slope})`;
  const subdivision = details.on(mesh);
  const squares = cellIntegrals({ region: mesh, integrand, subdivision, order: Math.max(order, 2 * degree + 2) });
  const members = largest(squares, 100);
  const region = new Domain(mesh, { name: 'the worst cells', dimension: mesh.dimension, members });
  const closer = cellIntegrals({ region, integrand, order: Math.max(order, mesh.dimension < 3 ? 38 : 18) });
  for (const cell of members)
    if (Number.isFinite(closer[cell]) && !subdivision.cells.has(cell)) squares[cell] = closer[cell];
  return Math.sqrt(total(squares));
}

function bound(context: Context, uh: Field, curves: string): Verdict {
  const { equation, watch } = context;
  const problem = diffusionOf(context, uh);
  const { omits, ...estimate } = energyBound(uh, problem);
  const { exact } = equation;
  const errorEnergy = exact && watch.time(undefined, () => energyError(context, problem, uh, bind(exact, undefined)));
  const most = roundedUp(estimate.estimate);
  const verdict = { ...estimate, figures: errorEnergy === undefined ? {} : { errorEnergy } };
  if (omits === undefined && errorEnergy !== undefined && errorEnergy > 1.01 * estimate.estimate) {
    const rounding = 1e-10 * energyError(context, problem, uh, constant(0));
    const remark = 'The error is above this bound, so the exact solution does not seem to solve the problem as stated.';
    if (errorEnergy > rounding) return { ...verdict, remark };
  }
  return omits === undefined
    ? { ...verdict, guaranteed: true, remark: `The energy error is guaranteed to be at most ${most}.${curves}` }
    : { ...verdict, remark: `The bound ${most} on the energy error leaves out ${omits}.` };
}

/** The upper bound, or else `fallback` with the reason. No message about a failure may use the word for success. */
export function boundEstimator(context: Context, fallback: Estimator): Estimator {
  let failure: NoBound | undefined;
  const curves = curvesLeftOut(context);
  return (fields) => {
    if (failure === undefined || failure.passing) {
      try {
        return bound(context, fields.u, curves);
      } catch (error) {
        if (!(error instanceof NoBound)) throw error;
        const until = error.passing ? ' while that is so' : '';
        if (error.passing !== failure?.passing) context.warn(`${error.reason}; the residual estimator is used${until}`);
        failure = error;
      }
    }
    return { ...fallback(fields), remark: `That estimate is no upper bound, as ${failure.because}.` };
  };
}
