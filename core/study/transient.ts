/** The Study in time: the initial value as step 0, and then each accepted time step. */
import { Schedule } from '../adapt/schedule.js';
import type { Outcome } from '../adapt/stationary.js';
import { TransientLoop } from '../adapt/transient.js';
import { InputError } from '../base/errors.js';
import type { Forest } from '../mesh/forest/forest.js';
import { Discretisation } from '../model/discretisation.js';
import type { Model } from '../model/model.js';
import { markerOf, plantForest } from './meshes.js';
import { type Audience, Monitor } from './monitor.js';
import { Recorder, type Solution } from './record.js';
import type { TransientSettings } from './settings.js';
import { ModelEvolution, type TimeStep } from './time/evolution.js';
import { initialSolution } from './time/initial.js';
import { UnresolvedLoads } from './time/unresolved-loads.js';
import type { Run, Step } from './types.js';

export class TransientStudy implements Run {
  outcome: Outcome | undefined;
  private readonly monitor: Monitor;
  private readonly forest: Forest;
  private readonly discretisation: Discretisation;
  private readonly recorder: Recorder;
  private readonly unresolved: UnresolvedLoads;
  /** From the initial value on. */
  private stepping: { readonly evolution: ModelEvolution; readonly loop: TransientLoop<TimeStep> } | undefined;

  constructor(
    model: Model,
    private readonly settings: TransientSettings,
    audience: Audience,
  ) {
    if (model.unknowns.length > 1)
      throw new InputError(`${model.title} cannot run in time, as it has several unknowns`);
    const { refinements, order, initial, space } = settings;
    const coarsens = [initial, space].some(({ marking }) => marking.coarsenAllowed);
    this.monitor = new Monitor(audience);
    this.forest = plantForest(model.body, refinements, this.monitor);
    this.discretisation = new Discretisation(model, order, { refinements, coarsens, inTime: true });
    this.recorder = new Recorder(this.discretisation, settings.constants.norm, this.monitor);
    this.unresolved = new UnresolvedLoads(this.discretisation);
  }

  next(): Step | undefined {
    const solution = this.monitor.time('refine', () => (this.stepping ? this.stepping.loop.next() : this.begin()));
    if (solution === undefined) {
      this.finish();
      return undefined;
    }
    this.unresolved.add(solution);
    return this.recorder.record(solution);
  }

  continueTo(): void {
    throw new InputError('a run in time cannot go on with another tolerance; solve it again');
  }

  private begin(): Solution {
    const { discretisation, forest, settings, monitor } = this;
    const { control } = settings;
    const initial = initialSolution(discretisation, forest, settings, monitor);
    const evolution = new ModelEvolution(discretisation, forest, settings, monitor, initial);
    const { timeline, stepper } = evolution;
    const schedule = new Schedule(control.start, timeline, timeline.pace(stepper.skew), !control.implicit);
    const mark = markerOf(settings.space, forest.mesh.dimension, monitor);
    this.stepping = { evolution, loop: new TransientLoop(forest, evolution, mark, control, schedule) };
    return initial;
  }

  private finish(): void {
    const { evolution, loop } = this.stepping ?? {};
    this.unresolved.warn(this.monitor);
    evolution?.finish();
    const cut = loop?.cut ? `, ${loop.cut} of them shortened to follow the data` : '';
    const missed = loop?.missed ? `; in ${loop.missed} of them an estimate was above its tolerance` : '';
    const message = `Reached the end time ${this.settings.control.end} in ${this.recorder.count - 1} steps${cut}${missed}.`;
    this.outcome = { converged: true, stopReason: 'end_time', message };
  }
}
