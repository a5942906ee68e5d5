import { type Outcome, StationaryLoop } from '../adapt/stationary.js';
import { type Evolution, type SolvedInTime, type TimeControl, TransientLoop } from '../adapt/transient.js';
import { InputError } from '../base/errors.js';
import { type Estimate, summarise } from '../estimate/estimate.js';
import { residualEstimate } from '../estimate/residual.js';
import type { Term } from '../fem/assembly/assemble.js';
import { test, toFormula } from '../fem/expression.js';
import { Field } from '../fem/field.js';
import { geometryOrder } from '../fem/integrate.js';
import { interpolateFormula } from '../fem/interpolate.js';
import { norm } from '../fem/norms.js';
import { transfer } from '../fem/transfer.js';
import { formula } from '../formula/parse.js';
import type { Formula } from '../formula/tree.js';
import { release } from '../linalg/release.js';
import type { Context } from './context.js';
import { blamingData, requireFinite } from './diagnose.js';
import { discretise } from './discrete.js';
import { bind } from './equation.js';
import { choosesAccuracy, limitsOf, markerOf, weightsOf } from './options.js';
import { recordStep, type Solution, squaredErrors } from './record.js';
import type { Settings } from './settings.js';
import { unknownSpace } from './stationary.js';
import type { Run } from './types.js';
import { mapIntegrands, strongForm, type WeakForm, weakForm } from './weak-form.js';

type TimeStep = Solution & SolvedInTime;

const shareOfTolerance = (settings: Settings, kind: string): number =>
  settings.number('adapt->tolerance') * settings.number(`adapt->rel_${kind}_error`);

export function timeControlOf(settings: Settings): TimeControl {
  const number = (name: string): number => settings.number(`adapt->${name}`);
  const space = limitsOf(settings, 'adapt->space', shareOfTolerance(settings, 'space'));
  const [start, end] = [number('start_time'), number('end_time')];
  if (end < start)
    throw new InputError(
      `the end time ${end} is before the start time ${start}`,
      settings.place('adapt->end_time') ?? settings.place('adapt->start_time'),
    );
  return {
    start,
    end,
    timestep: number('timestep'),
    implicit: settings.choice('adapt->strategy') === 'implicit',
    maxRetries: number('max_iteration'),
    spaceTolerance: space.tolerance,
    spaceIterations: space.maxIterations > 0 ? space.maxIterations : Number.POSITIVE_INFINITY,
    maxDofs: space.maxDofs,
    rejectAbove: number('time_theta_1') * shareOfTolerance(settings, 'time'),
    growBelow: number('time_theta_2') * shareOfTolerance(settings, 'time'),
    shrink: number('time_delta_1'),
    grow: number('time_delta_2'),
  };
}

/** (u - old) / tau + theta F(u, time) + (1 - theta) F(old, time - tau) = 0, where F is the stationary part. */
function thetaScheme(context: Context, old: Field, time: number, timestep: number): WeakForm {
  const { space } = old;
  const { mesh } = space;
  const theta = context.settings.number('theta');
  const before = toFormula(old);
  const [now, then] = [weakForm(context, space, time), weakForm(context, space, time - timestep)];
  const scaled = (terms: readonly Term[], factor: number, u?: Formula): Term[] =>
    factor === 0 ? [] : mapIntegrands(terms, (term) => formula`${factor} * ${bind(term, u)}`);
  const mass = (u: Formula): Term => ({
    region: mesh,
    integrand: formula`ddot(${u}, ${test(space).formula}) / ${timestep}`,
    order: 2 * space.degree + geometryOrder(mesh),
  });
  return {
    operator(u) {
      const [volume, ...sides] = scaled(now.operator(u), theta);
      // One term for both saves a pass over the mesh.
      return [
        volume ? { ...volume, integrand: formula`${volume.integrand} + ${mass(u).integrand}` } : mass(u),
        ...sides,
      ];
    },
    load: [
      mass(before),
      ...scaled(now.load, theta),
      ...scaled(then.load, 1 - theta, before),
      ...scaled(then.operator(before), theta - 1, before),
    ],
  };
}

class HeatEvolution implements Evolution<TimeStep> {
  private solverIterations = 0;

  constructor(
    private readonly context: Context,
    private old: Field,
  ) {}

  private estimate(uh: Field, time: number, timestep: number): Estimate {
    const { context, old } = this;
    const residual = strongForm(context, uh, time);
    const lowerOrder = formula`(${toFormula(uh)} - ${toFormula(old)}) / ${timestep} + ${residual.lowerOrder}`;
    const result = context.watch.time('estimate', () =>
      residualEstimate(uh, { ...residual, lowerOrder }, weightsOf(context), context.forest, old),
    );
    requireFinite(result.estimate, 'the error estimate');
    return result;
  }

  estimateInitial(timestep: number): { dofs: number; estimate: Estimate } {
    const { context, old } = this;
    const time = context.settings.number('adapt->start_time');
    return {
      dofs: old.space.size,
      estimate: blamingData(context, old, time, () => this.estimate(old, time, timestep)),
    };
  }

  solve(time: number, timestep: number): TimeStep {
    const { context, old } = this;
    const { settings, watch, order } = context;
    const u = new Field(old.space, old.values.slice());
    // Algebraic errors add up over the steps, and the right-hand side is mostly the old solution.
    const errorTolerance = choosesAccuracy(settings)
      ? 1e-11 * norm(old) * Math.sqrt(1 / timestep) || undefined
      : undefined;
    const attempt = (): TimeStep => {
      const system = discretise(context, thetaScheme(context, old, time, timestep), u, time);
      const { solverIterations, newtonIterations } = watch.time('solve', () => system.solve(errorTolerance));
      release(system);
      this.solverIterations += solverIterations;
      const estimate = this.estimate(u, time, timestep);
      const timeEstimate =
        settings.number('estimator C3') * watch.time('estimate', () => norm(u, 'L2', { minus: old, order }));
      const figures = { solverIterations: this.solverIterations, newtonIterations, time, timestep, timeEstimate };
      return { fields: { u }, dofs: u.space.size, estimate, figures, time, timestep, timeEstimate };
    };
    return blamingData(context, u, time - timestep, () => blamingData(context, u, time, attempt));
  }

  carry(): void {
    this.old = transfer(this.old, unknownSpace(this.context));
  }

  accept({ fields }: TimeStep): void {
    this.old = fields.u;
    this.solverIterations = 0;
  }
}

/** Refines until the initial value's interpolant is close enough to it. */
function initialSolution(context: Context, time: number): Solution {
  const { equation, forest, settings, watch } = context;
  const initial = equation.initial as Formula;
  const interpolate = (): Solution => {
    const u = watch.time('solve', () => interpolateFormula(unknownSpace(context), bind(initial, undefined, time)));
    return blamingData(context, u, time, () => {
      const estimate = watch.time('estimate', () => summarise(squaredErrors(context, u, initial, false, time)));
      requireFinite(estimate.estimate, 'the initial value');
      return { fields: { u }, dofs: u.space.size, estimate, figures: { solverIterations: 0, time, timestep: 0 } };
    });
  };
  const limits = limitsOf(settings, 'adapt->initial', shareOfTolerance(settings, 'initial'));
  const loop = new StationaryLoop(forest, interpolate, markerOf(context, 'adapt->initial'), limits);
  let last = loop.next() as Solution;
  for (let next = loop.next(); next !== undefined; next = loop.next()) last = next;
  return last;
}

/** The initial value as step 0, then each accepted time step. */
export function heatRun(context: Context): Run {
  const { forest, settings, watch } = context;
  const control = timeControlOf(settings);
  let loop: TransientLoop<TimeStep> | undefined;
  let outcome: Outcome | undefined;
  let iteration = 0;
  const advance = (): Solution | undefined => {
    if (loop !== undefined) return loop.next();
    const initial = initialSolution(context, control.start);
    loop = new TransientLoop(
      forest,
      new HeatEvolution(context, initial.fields.u),
      markerOf(context, 'adapt->space'),
      control,
    );
    return initial;
  };
  return {
    next() {
      const solution = watch.time('refine', advance);
      if (solution !== undefined) return recordStep(context, iteration++, solution);
      const missed = loop?.missed ? `; in ${loop.missed} of them an estimate was above its tolerance` : '';
      outcome = {
        converged: true,
        stopReason: 'end_time',
        message: `Reached the end time ${control.end} in ${iteration - 1} steps${missed}.`,
      };
      return undefined;
    },
    get outcome() {
      return outcome;
    },
    continueTo() {
      throw new InputError('a run in time cannot go on with another tolerance; solve it again');
    },
  };
}
