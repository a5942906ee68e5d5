import { ComputationError } from '../base/errors.js';
import type { Forest } from '../mesh/forest/forest.js';
import type { Marker } from './marking.js';
import { adaptForest, type Solved } from './stationary.js';

export interface TimeControl {
  readonly start: number;
  readonly end: number;
  readonly timestep: number;
  /** Implicit control repeats a step until its estimates pass; explicit control keeps the timestep and never repeats. */
  readonly implicit: boolean;
  /** How often one step may be tried again. */
  readonly maxRetries: number;
  readonly spaceTolerance: number;
  readonly spaceIterations: number;
  /** The mesh is not refined once it has this many DOFs. */
  readonly maxDofs: number;
  /** A step whose time indicator is above this shrinks by `shrink`; below the other bound, the next one grows. */
  readonly rejectAbove: number;
  readonly growBelow: number;
  readonly shrink: number;
  readonly grow: number;
}

export interface SolvedInTime extends Solved {
  readonly time: number;
  readonly timestep: number;
  readonly timeEstimate: number;
}

/** What the loop drives. It holds the solution at the last accepted time. */
export interface Evolution<S extends SolvedInTime> {
  /** The estimates of the initial value, as if a step had changed nothing. */
  estimateInitial(timestep: number): Solved;
  /** Solves on the forest's present mesh. */
  solve(time: number, timestep: number): S;
  /** The forest's mesh has changed: carry the solution over. */
  carry(): void;
  accept(step: S): void;
}

/** ALBERTA's explicit and implicit control of time step and mesh: one accepted step for each call of `next`. */
export class TransientLoop<S extends SolvedInTime> {
  /** Accepted steps with an estimate above its tolerance. */
  missed = 0;
  private time: number;
  private timestep: number;
  private last: Solved | undefined;

  constructor(
    private readonly forest: Forest,
    private readonly evolution: Evolution<S>,
    private readonly mark: Marker | undefined,
    private readonly control: TimeControl,
  ) {
    this.time = control.start;
    this.timestep = control.timestep;
  }

  next(): S | undefined {
    const { control } = this;
    if (this.time >= control.end) return undefined;
    const step = control.implicit ? this.implicitStep() : this.explicitStep();
    if (step.estimate.estimate > control.spaceTolerance || step.timeEstimate > control.rejectAbove) this.missed++;
    this.evolution.accept(step);
    this.time = step.time;
    this.last = step;
    return step;
  }

  /** The last step ends at the end time, and rounding never leaves a sliver of a step before it. */
  private solve(): S {
    const { time, timestep } = this;
    const left = this.control.end - time;
    if (time + timestep === time) throw new ComputationError(`at time ${time} the timestep has shrunk to ${timestep}`);
    if (left > timestep * (1 + 1e-6)) return this.evolution.solve(time + timestep, timestep);
    return this.evolution.solve(
      this.control.end,
      left > timestep * (1 - 1e-9) && left < timestep * (1 + 1e-9) ? timestep : left,
    );
  }

  private adapt({ estimate, dofs }: Solved): boolean {
    const { spaceTolerance, maxDofs } = this.control;
    const marks = this.mark?.(estimate, spaceTolerance);
    if (marks === undefined) return false;
    const changed = !adaptForest(this.forest, dofs >= maxDofs ? marks.map((mark) => Math.min(mark, 0)) : marks);
    if (changed) this.evolution.carry();
    return changed;
  }

  private explicitStep(): S {
    if (this.mark !== undefined) this.adapt(this.last ?? this.evolution.estimateInitial(this.timestep));
    return this.solve();
  }

  private implicitStep(): S {
    const { control } = this;
    for (let tries = 1; ; tries++) {
      let step = this.solve();
      if (tries <= control.maxRetries) {
        for (let round = 0; round <= control.spaceIterations && step.timeEstimate <= control.rejectAbove; round++) {
          if (!this.adapt(step)) break;
          step = this.solve();
          if (step.estimate.estimate <= control.spaceTolerance) break;
        }
        if (step.timeEstimate > control.rejectAbove) {
          this.timestep = control.shrink * step.timestep;
          continue;
        }
      }
      if (step.timeEstimate <= control.growBelow) this.timestep *= control.grow;
      return step;
    }
  }
}
