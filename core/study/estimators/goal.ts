/**
 * The error in a Model's goal J, by dual-weighted residuals: J(u) - J(u_h) = l(z) - a(u_h, z), where z solves the adjoint
 * problem for J' (Becker and Rannacher, Acta Numerica 10, 2001). The adjoint is derived from the Model's weak form.
 */
import { InputError } from '../../base/errors.js';
import { short, supportedDigits } from '../../base/numbers.js';
import { summarise } from '../../estimate/estimate.js';
import { dualWeightedEstimate } from '../../estimate/goal/dual-weighted.js';
import { goalByCell, surveyed } from '../../estimate/goal/functional.js';
import { total } from '../../fem/cellwise.js';
import { geometryOrder } from '../../fem/integrate.js';
import { inside } from '../../fem/macros.js';
import type { Formula } from '../../formula/tree.js';
import { solveLinear } from '../../linalg/solve.js';
import { stiffnessOf } from '../../model/data-survey.js';
import type { Discretisation } from '../../model/discretisation.js';
import { goalTerms } from '../../model/goal.js';
import type { Goal } from '../../model/model.js';
import { evaluatedAt } from '../../model/names.js';
import type { Monitor } from '../monitor.js';
import type { LinearSettings } from '../settings.js';
import { tellOfSolve } from '../solving/reports.js';
import { curvesLeftOut, wallsOf } from './curves.js';
import type { Estimator } from './verdict.js';

/** How the goal and its estimate stood after one solve. */
interface Reading {
  readonly goal: number;
  readonly estimate: number;
}

/**
 * By how much the estimates have been too low. Between two solves the goal can move by no more than its error has
 * fallen, so a larger move shows that one degree more finds only a part of the error, as at a strong singularity.
 */
function shortfall(earlier: readonly Reading[], now: Reading): number {
  const then = earlier.filter(({ estimate }) => estimate >= 2 * now.estimate).at(-1);
  const moved = then && Math.abs(now.goal - then.goal) - 1e-9 * Math.abs(now.goal);
  return then && moved ? Math.max(1, moved / (then.estimate - now.estimate) || 1) : 1;
}

/** A value with the digits that its error supports, and that error. */
function quoted(value: number, error: number): string {
  const digits = supportedDigits(value, error);
  const text = Math.abs(value) >= 1e-4 ? value.toPrecision(digits) : value.toExponential(digits - 1);
  return `${value === 0 ? 0 : text}, with an error of about ${error.toExponential(1)}`;
}

export function goalEstimator(
  discretisation: Discretisation,
  goal: Goal,
  linear: LinearSettings,
  monitor: Monitor,
): Estimator {
  const { model, structure, conditions, survey, degree } = discretisation;
  const { body } = model;
  const [{ name, exact }] = model.unknowns;
  const curves = curvesLeftOut(body);
  const readings: Reading[] = [];
  // A finer rule than the solver's lets the residual show the error of that rule too.
  const finer = Math.max(discretisation.order, 2 * degree + 2) + 2;
  const weakForm = discretisation.weakFormWith({ operator: finer, load: finer });
  const dualOptions = { ...linear.options, tolerance: undefined, relativeTolerance: 1e-9 };
  return ({ [name]: uh }) => {
    const { mesh } = uh.space;
    const terms = goalTerms(goal, mesh);
    const order = finer + geometryOrder(mesh);
    const {
      goal: value,
      goalEstimate,
      goalCorrected,
      ...raw
    } = dualWeightedEstimate(uh, {
      imbalance: (u, v) => weakForm.imbalance(mesh, u, v),
      dirichlet: conditions.on(mesh).flatMap(({ domain, fixed }) => (fixed ? [{ domain, ...fixed }] : [])),
      mayFloat: structure.floats[0] !== false || (body.pieceCount > 1 && structure.linear),
      walls: wallsOf(body, mesh),
      detail: survey.on(mesh),
      conductivity: { byAxis: evaluatedAt(stiffnessOf(model)), order: Math.max(discretisation.order, 2 * degree) },
      goal: terms,
      order,
      solve: (system) => tellOfSolve(solveLinear(system, dualOptions), linear, monitor),
    });
    if (!Number.isFinite(value)) throw new InputError(`the goal is ${value} for the discrete solution`, goal.place);
    const reading = { goal: value, estimate: raw.estimate };
    const factor = shortfall(readings, reading);
    if (raw.doubt === undefined) readings.push(reading);
    const estimate =
      factor === 1 ? raw : { ...raw, ...summarise(raw.indicators.map((square) => factor ** 2 * square)) };
    // On a mesh that is not the true domain, the exact solution's integrals are not the true goal.
    const known = body.curves.length > 0 && !goal.point ? undefined : exact;
    const truthOf = (u: Formula): number => total(goalByCell(mesh, surveyed(terms, u, order), u, order + 6));
    const truth = known && monitor.time(undefined, () => truthOf(inside(evaluatedAt(known))));
    const error = truth === undefined || !Number.isFinite(truth) ? {} : { goalError: Math.abs(truth - value) };
    const remark = raw.doubt
      ? `The goal is about ${short(value, 2)} on this mesh, with an unknown error.`
      : `The goal is ${quoted(value, Math.max(estimate.estimate, goalEstimate))}.${curves}`;
    return { ...estimate, figures: { goal: value, goalEstimate, goalCorrected, ...error }, remark };
  };
}
