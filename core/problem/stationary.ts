import { StationaryLoop } from '../adapt/stationary.js';
import { Field } from '../fem/field.js';
import { interpolateFormula } from '../fem/interpolate.js';
import { Space } from '../fem/space.js';
import { transfer } from '../fem/transfer.js';
import { release } from '../linalg/release.js';
import type { Run, Step } from '../study/types.js';
import { hiddenBehind } from './accuracy.js';
import type { Context } from './context.js';
import { blamingData, requireFinite } from './diagnose.js';
import { discretise, type Effort } from './discrete.js';
import { bind } from './equation.js';
import { type Estimator, estimatorOf, type Verdict } from './estimators.js';
import { choosesAccuracy, limitsOf, markerOf } from './options.js';
import { recordStep, type Solution, warnOfDoubt } from './record.js';
import { RoundingWatch } from './rounding-level.js';
import { discretiseStokes } from './stokes.js';
import { weakForm } from './weak-form.js';

/** The space of the unknown u on the forest's present mesh. */
export function unknownSpace({ forest, degree, equation }: Context): Space {
  return new Space(forest.mesh, `P${degree}`, equation.shape[0] ?? 'scalar');
}

/** The previous solution on the new mesh, or else the file's first guess. */
function firstGuess(context: Context, previous: Solution | undefined): Step['fields'] {
  const { equation, settings, degree } = context;
  const carry = (space: Space, name: string): Field =>
    previous ? transfer(previous.fields[name], space) : new Field(space);
  const space = unknownSpace(context);
  const u =
    previous || !equation.initial ? carry(space, 'u') : interpolateFormula(space, bind(equation.initial, undefined));
  return settings.kind === 'stokes' ? { u, p: carry(new Space(space.mesh, `P${degree - 1}`), 'p') } : { u };
}

function solveOnMesh(context: Context, estimator: Estimator, previous: Solution | undefined): Solution {
  const { watch, settings, forest, degree } = context;
  const fields = firstGuess(context, previous);
  const { u, p } = fields;
  const dofs = u.space.size + (p?.space.size ?? 0);
  const d = forest.mesh.dimension;
  const estimateNow = (): ReturnType<Estimator> => {
    const result = watch.time('estimate', () => estimator(fields));
    requireFinite(result.estimate, 'the error estimate');
    return result;
  };
  return blamingData(context, u, 0, () => {
    const system = watch.time('assemble', () =>
      p ? discretiseStokes(context, u, p) : discretise(context, weakForm(context, u.space), u),
    );
    const solve = (tolerance?: number): Effort => watch.time('solve', () => system.solve(tolerance));
    const automatic = choosesAccuracy(settings);
    const expected = previous?.hidden && previous.hidden * Math.min(1, previous.dofs / dofs) ** ((degree + 1) / d);
    let { algebraicError, energy, spoilt, ...effort } = solve(expected || undefined);
    // With no further mesh to make room for, the garbage collector frees the matrix off this thread.
    const adapts = settings.choice('adapt->strategy') !== 'none';
    if (adapts && !automatic) release(system);
    let estimate = estimateNow();
    // The estimate of an inaccurate solution is too large, so one look may not be enough.
    let hidden: number | undefined;
    for (let round = 0; automatic && energy !== undefined; round++) {
      hidden = hiddenBehind(context, estimate, dofs, energy);
      if (algebraicError <= 20 * hidden || spoilt || round === 3) break;
      const more = solve(hidden);
      if (more.solverIterations === 0) break;
      effort.solverIterations += more.solverIterations;
      ({ algebraicError, spoilt } = more);
      estimate = estimateNow();
    }
    if (adapts && automatic) release(system);
    return { fields, dofs, estimate, hidden, spoilt, figures: { ...effort, ...estimate.figures } };
  });
}

/** The adaptive solution of an elliptic, Stokes or elasticity problem. */
export function stationaryRun(context: Context): Run {
  const { forest, settings, watch } = context;
  const estimator = estimatorOf(context);
  const solve = (previous: Solution | undefined): Solution => solveOnMesh(context, estimator, previous);
  const [mark, rounding] = [markerOf(context, 'adapt'), new RoundingWatch(context)];
  const loop = new StationaryLoop(forest, solve, mark && rounding.guard(mark), limitsOf(settings, 'adapt'));
  let iteration = 0;
  let verdict: Verdict | undefined;
  return {
    next() {
      const solution = watch.time('refine', () => loop.next());
      verdict = solution?.estimate ?? verdict;
      if (solution === undefined) warnOfDoubt(context, verdict);
      else rounding.add(solution);
      return solution && recordStep(context, iteration++, solution);
    },
    get outcome() {
      if (loop.outcome === undefined || loop.outcome.stopReason === 'rounding') return loop.outcome;
      const outcome = rounding.explain(loop.outcome);
      if (verdict?.remark === undefined) return outcome;
      const { remark, guaranteed } = verdict;
      return { ...outcome, message: `${outcome.message} ${remark}`, ...(guaranteed && { guaranteed }) };
    },
    continueTo: (tolerance) => loop.continueTo(tolerance),
  };
}
