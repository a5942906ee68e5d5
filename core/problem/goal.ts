import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { short, supportedDigits } from '../base/numbers.js';
import { summarise } from '../estimate/estimate.js';
import { dualWeightedEstimate } from '../estimate/goal/dual-weighted.js';
import { type GoalTerm, goalByCell, integrandFor, pointTerm, surveyed } from '../estimate/goal/functional.js';
import { shapeOn, total } from '../fem/cellwise.js';
import { Argument, toFormula } from '../fem/expression.js';
import { Field } from '../fem/field.js';
import { geometryOrder } from '../fem/integrate.js';
import { inside } from '../fem/macros.js';
import { Space } from '../fem/space.js';
import { constantEntries } from '../formula/evaluate.js';
import { formula } from '../formula/parse.js';
import { type Formula, faultIn, rewrite, usesName } from '../formula/tree.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Context } from './context.js';
import { curvesLeftOut, wallsOf } from './curves.js';
import { bind, type Equation } from './equation.js';
import type { Estimator } from './estimators.js';
import { solveSystem } from './options.js';
import { findPart, missingPart } from './regions.js';
import type { Piece, Settings } from './settings.js';
import { Stopwatch } from './stopwatch.js';
import { imbalanceOf, mapIntegrands, weakForm } from './weak-form.js';

export const hasGoal = (settings: Settings): boolean => settings.has('goal') || settings.has('goal point');

/** A number or name means a boundary before a region, as it does in the library. */
function termOf(mesh: Mesh, { part, formula: integrand, place }: Piece): GoalTerm {
  if (part === undefined) return { integrand, region: mesh };
  const region = findPart(mesh, part, 'boundary') ?? findPart(mesh, part, 'region');
  if (region !== undefined) return { integrand: inside(integrand), region };
  const reason = `${missingPart(mesh, part, 'boundary')}; and ${missingPart(mesh, part, 'region')}`;
  throw new InputError(reason, { file: place.file, line: place.line });
}

/** The goal is the sum of these. */
function goalTerms(settings: Settings, mesh: Mesh): GoalTerm[] {
  const pieces = settings.pieces('goal');
  const [point] = settings.pieces('goal point');
  if (point === undefined) return pieces.map((piece) => termOf(mesh, piece));
  const onPart = pieces.find(({ part }) => part !== undefined);
  if (onPart) throw new InputError('with a "goal point" the goal is a value there, and has no part', onPart.place);
  try {
    return [pointTerm(mesh, pieces[0]?.formula ?? formula`u`, constantEntries(point.formula))];
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason, point.place) : error;
  }
}

/** Reports a faulty goal before anything is solved. */
export function checkGoal(settings: Settings, equation: Equation, mesh: Mesh, degree: number): void {
  if (!hasGoal(settings)) return;
  const place = settings.place('goal') ?? settings.place('goal point');
  if (equation.shape.length > 0) throw new InputError('a goal needs a scalar unknown, but the data is a vector', place);
  if (degree >= LIMITS.degree) throw new InputError(`a goal needs a polynomial degree below ${LIMITS.degree}`, place);
  for (const { formula: term } of settings.pieces('goal')) {
    if (!usesName(term, 'u')) throw faultIn(term, 'expected a goal that depends on u');
  }
  const u = toFormula(new Field(new Space(mesh, 'P1')));
  // The first refinements may carry the mesh out to a point that is not in it yet.
  if (settings.has('goal point') && settings.has('level set')) return;
  for (const term of goalTerms(settings, mesh)) shapeOn(term.region, integrandFor(term, u));
}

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

export function goalEstimator(context: Context): Estimator {
  const { settings, equation, details, watch, degree } = context;
  const curves = curvesLeftOut(context);
  const readings: Reading[] = [];
  // A finer rule than the solver's lets the residual show the error of that rule too.
  const finer = { ...context, degree: degree + 1, order: Math.max(context.order, 2 * degree + 2) + 2 };
  return ({ u: uh }) => {
    const { mesh } = uh.space;
    const form = weakForm(finer, uh.space);
    const goal = goalTerms(settings, mesh);
    const order = finer.order + geometryOrder(mesh);
    const {
      goal: value,
      goalEstimate,
      goalCorrected,
      ...raw
    } = dualWeightedEstimate(uh, {
      imbalance: (u, v) => {
        const isTest = (leaf: Formula): boolean => leaf.type === 'operand' && leaf.value instanceof Argument;
        return mapIntegrands(imbalanceOf(form, formula`u`), (term) =>
          bind(
            rewrite(term, (leaf) => (isTest(leaf) ? v : undefined)),
            u,
          ),
        );
      },
      dirichlet: equation.conditions(mesh).filter(({ essential }) => essential),
      mayFloat: equation.floating || (context.pieceCount > 1 && !equation.nonlinear),
      walls: wallsOf(settings, mesh),
      detail: details.on(mesh),
      conductivity: { byAxis: bind(details.conductivity, undefined), order: Math.max(context.order, 2 * degree) },
      goal,
      order,
      // A stopwatch of its own keeps this solve in the estimate's time.
      solve: (system) =>
        solveSystem({ ...context, watch: new Stopwatch() }, system, { tolerance: undefined, relativeTolerance: 1e-9 }),
    });
    if (!Number.isFinite(value))
      throw new InputError(`the goal is ${value} for the discrete solution`, settings.place('goal'));
    const reading = { goal: value, estimate: raw.estimate };
    const factor = shortfall(readings, reading);
    if (raw.doubt === undefined) readings.push(reading);
    const estimate =
      factor === 1 ? raw : { ...raw, ...summarise(raw.indicators.map((square) => factor ** 2 * square)) };
    // On a mesh that is not the true domain, the exact solution's integrals are not the true goal.
    const known = settings.has('level set') && !settings.has('goal point') ? undefined : equation.exact;
    const truthOf = (u: Formula): number => total(goalByCell(mesh, surveyed(goal, u, order), u, order + 6));
    const truth = known && watch.time(undefined, () => truthOf(inside(bind(known, undefined))));
    const error = truth === undefined || !Number.isFinite(truth) ? {} : { goalError: Math.abs(truth - value) };
    const remark = raw.doubt
      ? `The goal is about ${short(value, 2)} on this mesh, with an unknown error.`
      : `The goal is ${quoted(value, Math.max(estimate.estimate, goalEstimate))}.${curves}`;
    return { ...estimate, figures: { goal: value, goalEstimate, goalCorrected, ...error }, remark };
  };
}
