/** The stationary Study: solve, estimate, mark and refine, until the estimate meets the tolerance. */
import { StationaryLoop } from '../adapt/stationary.js';
import { Field } from '../fem/field.js';
import { interpolateFormula } from '../fem/interpolate.js';
import { transfer } from '../fem/transfer.js';
import type { Forest } from '../mesh/forest/forest.js';
import { blamingData, requireFinite } from '../model/blame.js';
import { Discretisation } from '../model/discretisation.js';
import type { Model } from '../model/model.js';
import { evaluatedAt, type Fields } from '../model/names.js';
import { STEADY } from '../model/weak-form.js';
import { tolerableErrors } from './algebraic-error.js';
import { estimatorOf } from './estimators/choice.js';
import type { Estimator, Verdict } from './estimators/verdict.js';
import { markerOf, plantForest } from './meshes.js';
import { type Audience, Monitor } from './monitor.js';
import { Recorder, type Solution, warnOfUnresolved } from './record.js';
import { RoundingWatch } from './rounding-level.js';
import { choosesAccuracy, type StationarySettings } from './settings.js';
import { type State, stateOf } from './solving/blocks.js';
import { ModelSolver } from './solving/solver.js';
import type { Run, Step } from './types.js';

interface Estimated extends Solution {
  readonly estimate: Verdict;
  /** The algebraic error that does not show beside the estimate. */
  readonly tolerable?: number;
}

export class StationaryStudy implements Run {
  private readonly monitor: Monitor;
  private readonly forest: Forest;
  private readonly discretisation: Discretisation;
  private readonly solver: ModelSolver;
  private readonly estimator: Estimator;
  private readonly tolerableError: ReturnType<typeof tolerableErrors>;
  private readonly recorder: Recorder;
  private readonly rounding: RoundingWatch;
  private readonly loop: StationaryLoop<Estimated>;
  private verdict: Verdict | undefined;

  constructor(
    model: Model,
    private readonly settings: StationarySettings,
    audience: Audience,
  ) {
    const { refinements, order, constants, adaptation } = settings;
    const { strategy, coarsenAllowed = false } = adaptation.marking;
    const monitor = new Monitor(audience);
    const forest = plantForest(model.body, refinements, monitor);
    const discretisation = new Discretisation(model, order, { refinements, coarsens: coarsenAllowed, inTime: false });
    [this.monitor, this.forest, this.discretisation] = [monitor, forest, discretisation];
    this.solver = new ModelSolver(discretisation, settings, monitor);
    this.estimator = estimatorOf(discretisation, forest, settings, monitor);
    this.tolerableError = tolerableErrors(model, constants.norm);
    this.recorder = new Recorder(discretisation, constants.norm, monitor);
    const trialEstimator: Estimator = (fields) =>
      monitor.time('estimate', () => estimatorOf(discretisation, forest, settings, new Monitor({ warn() {} }))(fields));
    // Uniform refinement does not go by the indicators, and is asked for to see a sequence of meshes.
    this.rounding = new RoundingWatch(model.body.mesh, strategy === 'global' ? undefined : trialEstimator);
    const mark = markerOf(adaptation, forest.mesh.dimension, monitor);
    this.loop = new StationaryLoop(
      forest,
      (previous) => this.solve(previous),
      mark && this.rounding.guard(mark),
      adaptation.limits,
    );
  }

  next(): Step | undefined {
    const solution = this.monitor.time('refine', () => this.loop.next());
    if (solution === undefined) {
      warnOfUnresolved(this.monitor, this.verdict);
      return undefined;
    }
    this.verdict = solution.estimate;
    this.rounding.add(solution);
    return this.recorder.record(solution);
  }

  get outcome(): Run['outcome'] {
    const { outcome: plain } = this.loop;
    if (plain === undefined || plain.stopReason === 'rounding') return plain;
    const outcome = this.rounding.explain(plain);
    if (this.verdict?.remark === undefined) return outcome;
    const { remark, guaranteed } = this.verdict;
    return { ...outcome, message: `${outcome.message} ${remark}`, ...(guaranteed && { guaranteed }) };
  }

  continueTo(tolerance: number): void {
    this.loop.continueTo(tolerance);
  }

  /** The previous solution on the new mesh, or else the Model's first guess. */
  private firstGuess(previous: Fields | undefined): State {
    const { discretisation, forest } = this;
    const guesses = discretisation.spacesOn(forest.mesh).map((space, i) => {
      const { name, initial } = discretisation.model.unknowns[i];
      if (previous) return transfer(previous[name], space);
      return initial ? interpolateFormula(space, evaluatedAt(initial)) : new Field(space);
    });
    return stateOf(guesses);
  }

  private estimate(fields: Fields): Verdict {
    const verdict = this.monitor.time('estimate', () => this.estimator(fields));
    requireFinite(verdict.estimate, 'the error estimate');
    return verdict;
  }

  /** Solves on the forest's present mesh, no more accurately than its estimate is worth. */
  private solve(previous: Estimated | undefined): Estimated {
    const { discretisation, settings, solver } = this;
    const state = this.firstGuess(previous?.fields);
    const fields = discretisation.byName(state.fields);
    const dofs = state.values.length;
    // The error in L2 falls with h^(p + 1), and so does the algebraic error that is harmless.
    const rate = (discretisation.degree + 1) / this.forest.mesh.dimension;
    const expected = previous?.tolerable && previous.tolerable * Math.min(1, previous.dofs / dofs) ** rate;
    const automatic = choosesAccuracy(settings.linear);
    const release = (): void => solver.release(settings.adaptation.marking.strategy !== 'none');
    return blamingData(discretisation, fields, undefined, () => {
      const solve = solver.pose(state, STEADY);
      let { algebraicError, energy, spoilt, ...counts } = solve(expected || undefined);
      if (!automatic) release();
      let estimate = this.estimate(fields);
      // The estimate of an inaccurate solution is too large, so one look may not be enough.
      let tolerable: number | undefined;
      for (let round = 0; automatic && energy !== undefined; round++) {
        tolerable = this.tolerableError(estimate, dofs, energy);
        if (algebraicError <= 20 * tolerable || spoilt || round === 3) break;
        const more = solve(tolerable);
        if (more.solverIterations === 0) break;
        counts.solverIterations += more.solverIterations;
        ({ algebraicError, spoilt } = more);
        estimate = this.estimate(fields);
      }
      release();
      return { fields, dofs, estimate, tolerable, spoilt, figures: { ...counts, ...estimate.figures } };
    });
  }
}
