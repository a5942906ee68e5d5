/**
 * Control of the timestep and the mesh, after Schmidt and Siebert, "Design of Adaptive Finite Element Software: The
 * Finite Element Toolbox ALBERTA", 2005. With a step of length tau, its time error e and the tolerance tol for that:
 *
 *   explicit   adapt the mesh by the last step's estimate, then solve once; tau stays.
 *   implicit   solve, then adapt the mesh and solve again until the estimate in space passes;
 *              whenever e > rejectAbove tol, start the step again with tau = shrink tau;
 *              after a step with e <= growBelow tol, go on with tau = grow tau.
 *
 * The time error is judged first, because a step that is too long would have the mesh adapted to a wrong solution.
 * The gap between the two shares keeps tau from growing and shrinking by turns. Where a step ends is up to schedule.ts.
 */
import { ComputationError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { short } from '../base/numbers.js';
import type { Forest } from '../mesh/forest/forest.js';
import type { Marker } from './marking.js';
import type { Schedule, Span } from './schedule.js';
import { adaptForest, type Solved, withDoubtful } from './stationary.js';

export interface TimeControl {
  readonly start: number;
  readonly end: number;
  readonly timestep: number;
  readonly maxTimestep: number;
  /** Implicit control repeats a step until its estimates pass; explicit control keeps the timestep and never repeats. */
  readonly implicit: boolean;
  /** How often one step may be tried again. */
  readonly maxRetries: number;
  readonly spaceTolerance: number;
  readonly spaceIterations: number;
  /** The mesh is not refined once it has this many DOFs. */
  readonly maxDofs: number;
  readonly timeTolerance: number;
  /** A step with an error above this share of its tolerance shrinks; below the other share, the next one grows. */
  readonly rejectAbove: number;
  readonly growBelow: number;
  readonly shrink: number;
  readonly grow: number;
}

export interface SolvedInTime extends Solved, Span {
  /** What the length of the step is judged by, and against. */
  readonly timeError: number;
  readonly timeTolerance: number;
}

/** What the loop drives. It holds the solution at the last accepted time. */
export interface Evolution<S extends SolvedInTime> {
  /** Whether a step that fails may succeed if it is shorter. */
  readonly failsOnLongSteps: boolean;
  /** The estimates of the initial value, as if a step had changed nothing. */
  estimateInitial(timestep: number): Solved;
  /** Solves on the forest's present mesh. */
  solve(span: Span): S;
  /** The forest's mesh has changed: carry the solution over. */
  carry(): void;
  accept(step: S): void;
  /** If the rest of the run would take more than `most` steps, judges them from now on in a way that takes fewer. */
  limitSteps(time: number, most: number): void;
  /** The error to report for a step that has failed. */
  explain(error: ComputationError, span: Span): ComputationError;
}

/** Implicit control is not to take more steps than this. */
const MANY_STEPS = 1_000_000;
/** Looking ahead costs some tens of steps. It is done once the steps taken, times those that seem left, are this many. */
const LONG_RUN = 2 * MANY_STEPS;

/** ALBERTA's explicit and implicit control of time step and mesh: one accepted step for each call of `next`. */
export class TransientLoop<S extends SolvedInTime> {
  /** Accepted steps with an estimate above its tolerance. */
  missed = 0;
  /** Accepted steps that the data made shorter. */
  cut = 0;
  private steps = 0;
  private hasLookedAhead = false;
  private timestep: number;
  private last: Solved | undefined;

  constructor(
    private readonly forest: Forest,
    private readonly evolution: Evolution<S>,
    private readonly mark: Marker | undefined,
    private readonly control: TimeControl,
    private readonly schedule: Schedule,
  ) {
    this.timestep = control.timestep;
  }

  next(): S | undefined {
    const { control, schedule } = this;
    if (schedule.time >= control.end) return undefined;
    if (this.steps++ > LIMITS.timeSteps)
      throw new ComputationError(
        `at time ${short(schedule.time)} the run has reached the limit of ${LIMITS.timeSteps} steps`,
      );
    const step = control.implicit ? this.implicitStep() : this.explicitStep();
    if (step.estimate.estimate > control.spaceTolerance || this.isTooLong(step)) this.missed++;
    if (step.cut) this.cut++;
    // A step that the data has cut says nothing of how a whole one would fare.
    if (control.implicit && !step.cut && step.timeError <= control.growBelow * step.timeTolerance)
      this.timestep = Math.min(control.grow * this.timestep, control.maxTimestep);
    this.evolution.accept(step);
    schedule.accept();
    this.last = step;
    return step;
  }

  private isTooLong({ timeError, timeTolerance }: S): boolean {
    return timeError > this.control.rejectAbove * timeTolerance;
  }

  private solve(): S {
    const { evolution, timestep } = this;
    const span = this.schedule.propose(timestep);
    try {
      // A step of a few roundings of the time cannot be told from none, and the run would stand still.
      if (span.from + timestep / 4 === span.from || span.time === span.from)
        throw new ComputationError(`at time ${span.from} the timestep has shrunk to ${short(timestep)}`);
      return evolution.solve(span);
    } catch (error) {
      throw error instanceof ComputationError ? evolution.explain(error, span) : error;
    }
  }

  /** Shortens a step that fails, a few times. */
  private solveSomehow(): S {
    for (let tries = this.evolution.failsOnLongSteps ? 5 : 0; tries > 0; tries--) {
      const span = this.schedule.propose(this.timestep);
      try {
        return this.solve();
      } catch (error) {
        if (!(error instanceof ComputationError)) throw error;
        this.timestep = span.timestep / 4;
      }
    }
    return this.solve();
  }

  /** Says whether the mesh has changed. At the limit on DOFs it may still be coarsened. */
  private adapt({ estimate, dofs }: Solved): boolean {
    const { spaceTolerance, maxDofs } = this.control;
    if (this.mark === undefined) return false;
    const marks = withDoubtful(this.mark(estimate, spaceTolerance), estimate, this.forest);
    const changed = !adaptForest(this.forest, dofs >= maxDofs ? marks.map((mark) => Math.min(mark, 0)) : marks);
    if (changed) this.evolution.carry();
    return changed;
  }

  /** Takes a step again, on finer meshes, until they show its data. */
  private showing(first: S): S {
    const { forest, control, evolution } = this;
    let step = first;
    while (this.mark !== undefined && step.estimate.doubt !== undefined && step.dofs < control.maxDofs) {
      if (adaptForest(forest, withDoubtful(new Int8Array(forest.mesh.cellCount), step.estimate, forest))) break;
      evolution.carry();
      step = this.solve();
    }
    return step;
  }

  private explicitStep(): S {
    if (this.mark !== undefined) this.adapt(this.last ?? this.evolution.estimateInitial(this.timestep));
    return this.showing(this.solve());
  }

  /** Once in a run that seems very long, has the evolution find out whether it would take too many steps. */
  private lookAhead(): void {
    const { control, schedule, steps } = this;
    const seemsLong = steps > 1 && steps * (control.end - schedule.time) > LONG_RUN * this.timestep;
    if (this.hasLookedAhead || !seemsLong || control.maxRetries <= 0) return;
    this.hasLookedAhead = true;
    this.evolution.limitSteps(schedule.time, MANY_STEPS);
  }

  private implicitStep(): S {
    const { control } = this;
    this.lookAhead();
    for (let tries = 1; ; tries++) {
      // The last try stands whatever its estimates are, and `next` counts it if it misses a tolerance.
      if (tries > control.maxRetries) return this.solve();
      let step = this.solveSomehow();
      for (let round = 0; round <= control.spaceIterations && !this.isTooLong(step); round++) {
        if (!this.adapt(step)) break;
        step = this.solve();
        if (step.estimate.estimate <= control.spaceTolerance) break;
      }
      if (!this.isTooLong(step)) return this.showing(step);
      this.timestep = control.shrink * step.timestep;
    }
  }
}
