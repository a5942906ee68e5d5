/** Data that depends on time alone: where it is too quick for a step, and how short a step follows it. */
import type { Pace } from '../../adapt/schedule.js';
import type { Range } from '../../formula/ranges.js';
import type { Course } from './expansion.js';
import { countEarly, type Period, scatter } from './period.js';

/** By what share of a step the scheme takes its data later than at the step's middle, or earlier. */
export type Skew = (from: number, length: number) => number;

const MOST_PIECES = 3e5;
/** Intervals between the samples of a piece. */
const SAMPLES = 8;

/**
 * A step is too long if the data strays from a line or a parabola by these shares of its range nearby. A wave then has
 * fewer than five steps to a period.
 */
const [OFF_LINE, OFF_PARABOLA] = [0.1, 0.01];
/** A pulse is followed from this many steps before it is seen to be too quick, so that its foot is not left out. */
const AHEAD = 5;
/** Between two breaks that are fewer steps apart than this, the data is always followed closely. */
const FEW_STEPS = 8;
/** A step that follows the data strays by this share of its range, and misses this share of its integral. */
const [CLOSE_RANGE, CLOSE_MASS] = [5e-3, 5e-5];
/** What a skew scheme misses on a rise it makes good on the fall, so it counts by this share only. */
const SKEW_WEIGHT = 0.25;

/** How much some data varies: its range, and the integral of its distance from its least value. */
interface Scale {
  readonly range: number;
  readonly mass: number;
}

/** A stretch within which samples miss nothing. It reaches from one break to the next at most. */
interface Piece {
  readonly from: number;
  readonly to: number;
  /** The stretch between the breaks round it. */
  readonly segment: Range;
}

export class Signal {
  /** Changes below this do not count. */
  private readonly floor: number;

  private constructor(
    private readonly course: Course,
    private readonly period: Period,
    private readonly pieces: readonly Piece[],
  ) {
    let mass = 0;
    this.sample(period.start, period.end, (_, value, weight) => {
      mass += weight * Math.abs(value);
    });
    this.floor = (1e-7 * mass) / (period.end - period.start);
  }

  /** `segments` are the stretches between the breaks. Undefined if the data is too quick for any run to follow. */
  static of(course: Course, period: Period, segments: readonly Range[]): Signal | undefined {
    const { start, end } = period;
    const sizes = [0, 1, 2].map((i) => Math.abs(course.at(start + scatter(i) * (end - start))));
    const negligible = 1e-12 * Math.min(...sizes);
    const isPlain = (from: number, to: number): boolean =>
      course.over(from, to).roughness <= negligible || course.isUndefined(from, to);
    const pieces: Piece[] = [];
    const done = segments.every((segment) =>
      period.divide(...segment, MOST_PIECES, isPlain, (from, to) => pieces.push({ from, to, segment })),
    );
    return done ? new Signal(course, period, pieces) : undefined;
  }

  /** The first time near which the data grows so fast that it has no integral. */
  get pole(): number | undefined {
    const { course, period } = this;
    const isPole = ({ from, to, segment: [first, last] }: Piece): boolean => {
      const blur = period.blur(from);
      if (to - from > 8 * blur) return false;
      const sizeAt = (gap: number): number =>
        Math.max(
          ...[from - gap, to + gap].map((time) => (first < time && time < last ? Math.abs(course.at(time)) : 0)),
        );
      const [near, far, farther] = [1e1, 1e3, 1e5].map((gap) => gap * sizeAt(gap * blur));
      return farther > 0 && far > 0.7 * farther && near > 0.5 * far;
    };
    const time = this.pieces.find(isPole)?.to;
    return time !== undefined && Math.abs(time) < 1e3 * period.blur(0) ? 0 : time;
  }

  /** Visits enough values to show all that happens in a stretch, with their weights in an integral. */
  private sample(from: number, to: number, visit: (time: number, value: number, weight: number) => void): void {
    const { pieces, course } = this;
    for (let i = countEarly(pieces, (piece) => piece.to <= from); i < pieces.length && pieces[i].from < to; i++) {
      const first = Math.max(from, pieces[i].from);
      const gap = (Math.min(to, pieces[i].to) - first) / SAMPLES;
      for (let k = 0; k <= SAMPLES; k++)
        visit(first + k * gap, course.at(first + k * gap), k % SAMPLES === 0 ? gap / 2 : gap);
    }
  }

  private segmentAfter(time: number): Range | undefined {
    return this.pieces[countEarly(this.pieces, (piece) => piece.to <= time)]?.segment;
  }

  private scaleOf(from: number, to: number): Scale {
    let [low, high, sum, length] = [Infinity, -Infinity, 0, 0];
    this.sample(from, to, (_, value, weight) => {
      [low, high] = [Math.min(low, value), Math.max(high, value)];
      sum += weight * value;
      length += weight;
    });
    return { range: high - low, mass: sum - low * length };
  }

  /** How far the data strays within a step from the line between its ends, and from the parabola through its middle. */
  private straying(start: number, end: number, [first, last]: Range) {
    const [from, to] = [Math.max(start, first), Math.min(end, last)];
    const [a, middle, b] = [from, (from + to) / 2, to].map((time) => this.course.at(time));
    const result = { line: 0, parabola: 0, mass: 0, rise: Math.abs(b - a) };
    this.sample(from, to, (time, value, weight) => {
      const s = (time - from) / (to - from) || 0;
      const off = value - a - s * (b - a);
      result.line = Math.max(result.line, Math.abs(off));
      result.parabola = Math.max(result.parabola, Math.abs(off - 4 * s * (1 - s) * (middle - (a + b) / 2)));
      result.mass += weight * Math.abs(off);
    });
    return result;
  }

  private isTooQuick(start: number, timestep: number, { range }: Scale): boolean {
    const { floor, period } = this;
    const own = this.segmentAfter(start);
    if (own && own[1] < period.end && own[1] - own[0] < FEW_STEPS * timestep) return true;
    for (let from = start, segment = own; segment && from < start + AHEAD * timestep; ) {
      const to = Math.min(Math.max(from, segment[0]) + timestep, segment[1]);
      const { line, parabola } = this.straying(from, to, segment);
      if (line > OFF_LINE * range + floor || parabola > OFF_PARABOLA * range + floor) return true;
      [from, segment] = [to, to > from ? this.segmentAfter(to) : undefined];
    }
    return false;
  }

  private follows(from: number, length: number, { range, mass }: Scale, skew: number): boolean {
    const segment = this.segmentAfter(from);
    if (segment === undefined || length <= 16 * this.period.blur(from)) return true;
    const off = this.straying(from, from + length, segment);
    const missed = off.mass + SKEW_WEIGHT * skew * off.rise * length;
    return off.line <= CLOSE_RANGE * range + this.floor && missed <= CLOSE_MASS * mass + this.floor * length;
  }

  /** Leaves steps alone while they show the data. Once one does not, it follows the data closely until that is calm. */
  pace(skew: Skew): Pace {
    let [judgedUntil, tooQuick] = [-Infinity, false];
    let scale: Scale | undefined;
    return (from, most, timestep) => {
      if (from + most / 2 >= judgedUntil) {
        const near = this.scaleOf(from - 2 * timestep, from + (AHEAD + 2) * timestep);
        [judgedUntil, tooQuick] = [from + timestep, this.isTooQuick(from, timestep, near)];
        if (tooQuick) scale = near;
      }
      if (scale === undefined) return most;
      let length = most;
      while (!this.follows(from, length, scale, skew(from, length))) length *= 0.75;
      if (!tooQuick && length >= 0.99 * timestep) scale = undefined;
      return length;
    };
  }
}
