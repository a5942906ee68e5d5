import type { Estimate } from '../estimate/estimate.js';
import { cellIntegrals, total } from '../fem/cellwise.js';
import { toFormula } from '../fem/expression.js';
import type { Field } from '../fem/field.js';
import { geometryOrder } from '../fem/integrate.js';
import { squared } from '../fem/norms.js';
import { formula } from '../formula/parse.js';
import type { Formula } from '../formula/tree.js';
import type { Step, StepRecord } from '../study/types.js';
import type { Context } from './context.js';
import { blamingData, requireFinite } from './diagnose.js';
import { bind } from './equation.js';
import { normOf } from './options.js';

/** A solve with its estimate. */
export interface Solution {
  readonly fields: Step['fields'];
  readonly dofs: number;
  readonly estimate: Estimate;
  /** The algebraic error that the estimate hides, and whether rounding may have spoilt the solution. */
  readonly hidden?: number;
  readonly spoilt?: boolean;
  /** Whatever else belongs in the record. */
  readonly figures: Partial<StepRecord> & Pick<StepRecord, 'solverIterations'>;
}

/** For an estimate that the run will not improve on. */
export function warnOfDoubt({ warn }: Context, estimate: Estimate | undefined): void {
  const reason = estimate?.doubt?.reason;
  if (reason) warn(`the result may be far off, as ${reason}; refine the mesh there, or let it adapt further`);
}

/** On each cell, the square of the L2 norm of a field's error or of that error's gradient. */
function squaredErrors(
  { order: least, degree, details }: Context,
  field: Field,
  exact: Formula,
  gradient: boolean,
  time = 0,
): Float64Array {
  const { mesh } = field.space;
  const order = Math.max(least, 2 * degree + 2) + geometryOrder(mesh);
  const error = formula`${toFormula(field)} - ${bind(exact, undefined, time)}`;
  const integrand = squared(gradient ? formula`grad(${error})` : error);
  return cellIntegrals({ region: mesh, integrand, order, subdivision: details.on(mesh, time) });
}

/** Adds the true errors to a solution, outside the timed phases. */
export function recordStep(context: Context, iteration: number, { fields, dofs, estimate, figures }: Solution): Step {
  const { equation, settings, watch } = context;
  const { u, p } = fields;
  const { mesh } = u.space;
  const errors: Partial<StepRecord> = {};
  let cellErrors: Float64Array | undefined;
  const size = (squares: Float64Array): number => requireFinite(Math.sqrt(total(squares)), 'the true error');
  blamingData(context, u, figures.time ?? 0, () => {
    if (equation.exact === undefined) return;
    const [H1, L2] = [true, false].map((gradient) =>
      squaredErrors(context, u, equation.exact as Formula, gradient, figures.time),
    );
    Object.assign(errors, { errorH1: size(H1), errorL2: size(L2) });
    cellErrors = normOf(settings) === 'H1' ? H1 : L2;
    if (p && equation.exactPressure)
      errors.errorPressure = size(squaredErrors(context, p, equation.exactPressure, false));
  });
  const sizes = { iteration, elements: mesh.cellCount, vertices: mesh.vertexCount, dofs };
  const record = {
    ...sizes,
    estimate: estimate.estimate,
    maxIndicator: estimate.maxIndicator,
    ...errors,
    ...figures,
    seconds: watch.take(),
  };
  return { record, mesh, fields, indicators: estimate.indicators, cellErrors };
}
