/**
 * Where each time step ends: on the grid of the timestep, at a break of the data, or as soon as the data needs it.
 *
 * A step aims at t + tau, or at the next stop if that comes first. If the data allows no more than a length h, the way
 * there is cut into ceil(length / h) equal parts and the first is taken, so that no short remainder is left at the end.
 */

/** A step from one time to another. `timestep` is their difference, but for rounding. */
export interface Span {
  readonly from: number;
  readonly time: number;
  readonly timestep: number;
  /** The data has made it shorter than it would have been. */
  readonly cut?: boolean;
}

/** The times that no step passes. */
export interface Stops {
  readonly end: number;
  nextStop(time: number): number;
}

/** The longest step from a time, up to `most`, that follows the data. `timestep` is the step that the run would take. */
export type Pace = (from: number, most: number, timestep: number) => number;

/** Rounding never leaves a sliver of less than this share of a step. */
const SLIVER = 1e-6;

export class Schedule {
  /** The grid time that cut steps are on their way to. */
  private goal: number | undefined;
  /** After short steps the length doubles at most, which lets the solution's fine features die away. */
  private ceiling = Infinity;
  private proposed: { time: number; goal: number | undefined; ceiling: number } | undefined;

  constructor(
    public time: number,
    private readonly stops: Stops,
    private readonly pace: Pace,
    /** Whether a step that is cut is completed by the next ones, so that all multiples of the timestep are reached. */
    private readonly keepsGrid = false,
  ) {}

  /** The next step. Nothing changes until it is accepted, so a step may be proposed again with another length. */
  propose(timestep: number): Span {
    const { time: from, goal = from + timestep } = this;
    const stop = this.stops.nextStop(from);
    const target = stop - goal > SLIVER * timestep ? goal : stop;
    // A whole step has exactly the given length, not a difference of two rounded times, so equal steps stay equal.
    const isWhole = target === from + timestep || Math.abs(target - from - timestep) < 1e-9 * timestep;
    const length = isWhole ? timestep : target - from;
    const most = Math.min(length, this.ceiling);
    const longest = this.pace(from, most, timestep);
    const parts = Math.ceil(length / longest - SLIVER);
    const time = parts > 1 ? from + length / parts : target;
    // The goal stays until it is reached. A stop within a sliver of it stands in for it, and the grid goes on unmoved.
    const next = goal - time > SLIVER * timestep ? goal : time === goal ? undefined : goal + timestep;
    const ceiling = longest < most || most < length ? 2 * longest : Math.max(this.ceiling, 2 * length);
    this.proposed = {
      time,
      goal: this.keepsGrid ? next : undefined,
      ceiling: ceiling < timestep ? ceiling : Infinity,
    };
    // A last step that is short only because the run ends does not count as cut.
    const cut = parts > 1 || (length < (1 - SLIVER) * timestep && (time < this.stops.end || goal < from + timestep));
    return { from, time, timestep: parts > 1 ? time - from : length, cut };
  }

  /** Moves on to the end of the last proposal. */
  accept(): void {
    Object.assign(this, this.proposed);
  }
}
