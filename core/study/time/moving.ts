/** Data whose features move, such as a travelling spot or front: the steps that it takes to show them pass. */
import type { Pace } from '../../adapt/schedule.js';
import type { Range } from '../../formula/ranges.js';
import { generate } from '../../formula/tensor.js';
import type { Course, RangeBox } from './expansion.js';
import { countEarly, type Period, scatter } from './period.js';
import type { Skew } from './signal.js';

const MOST_WINDOWS = 1e4;
/** A look at a window follows a point in each of at least this many boxes, through this many intervals. */
const [BOXES, INTERVALS] = [48, 16];
/** A window with fewer steps than the first number is cut into the second, or into twice that for a first-order scheme. */
const [FEW_STEPS, ENOUGH_STEPS] = [3, 12];

/** A stretch of time in which a feature moves by about its own width at most. */
interface Window {
  readonly from: number;
  readonly to: number;
  /** The most that the data changes at a point. */
  readonly change: number;
}

interface Swept {
  readonly box: RangeBox;
  /** A bound on the change at its points. */
  readonly span: number;
}

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

class Looker {
  /** The largest change so far, and that in the last window. */
  largest = 0;
  change = 0;
  private points = 0;

  constructor(private readonly course: Course) {}

  /** Changes below this do not count. */
  get floor(): number {
    return 1e-8 * this.largest;
  }

  /** Equal boxes that cover the places where the data changes most. */
  private sweptBy(from: number, to: number): Swept[] {
    const { course } = this;
    let swept: Swept[] = [{ box: course.env.box, span: Infinity }];
    for (let level = 0; level < 90 && swept.length > 0 && swept.length < BOXES; level++) {
      const widths = swept[0].box.map(([low, high]) => high - low);
      const axis = course.axes.reduce((a, b) => (widths[b] > 1.001 * widths[a] ? b : a));
      const halves = swept.flatMap(({ box }) => {
        const [low, high] = box[axis];
        const ranges: Range[] = [
          [low, (low + high) / 2],
          [(low + high) / 2, high],
        ];
        return ranges.map((range) => box.map((own, i) => (i === axis ? range : own)));
      });
      const bounded = halves.map((box) => ({ box, span: course.over(from, to, box).span }));
      const most = Math.max(0, ...bounded.map(({ span }) => span).filter(Number.isFinite));
      swept = bounded.filter(({ span }) => span > Math.max(1e-4 * most, this.floor));
    }
    return swept;
  }

  /** Whether something may cross a box that neither its point nor the ends of the window show. */
  private slipsThrough({ box, span }: Swept, seen: number, from: number, to: number): boolean {
    const showsAt = (time: number): boolean => {
      const { low, high } = this.course.over(time, time, box);
      return !(high - low < span / 100);
    };
    return seen < span / 100 && !showsAt(from) && !showsAt(to);
  }

  /** Whether a few steps show all that happens in a window. */
  readonly isPlain = (from: number, to: number): boolean => {
    const { course } = this;
    const { roughness, span } = course.over(from, to);
    this.change = span;
    if (roughness <= this.floor) return true;
    const swept = this.sweptBy(from, to);
    const rises = new Array<number>(INTERVALS).fill(0);
    let [hidden, slipped] = [0, 0];
    // Even intervals could keep time with a wave.
    const shares = generate(
      INTERVALS + 1,
      (k) => (k + (k % INTERVALS === 0 ? 0 : (scatter(k * k) - 0.5) / 2)) / INTERVALS,
    );
    const changes = swept.map((each) => {
      const index = this.points++;
      const point = each.box.map(([low, high], axis) => low + scatter(index, axis) * (high - low));
      const values = shares.map((share) => course.at(from + share * (to - from), point));
      const change = Math.max(...values) - Math.min(...values);
      const own = generate(INTERVALS, (k) => Math.abs(values[k + 1] - values[k]));
      for (const [k, rise] of own.entries()) rises[k] += rise;
      // What comes and goes again within the window.
      hidden += (sum(own) - Math.abs(values[INTERVALS] - values[0])) / 2;
      if (this.slipsThrough(each, change, from, to)) slipped++;
      return change;
    });
    this.change = Math.max(0, ...changes);
    this.largest = Math.max(this.largest, this.change);
    if (slipped > swept.length / 4) return false;
    if (this.change <= this.floor) return true;
    // A few points that a slow front happens to cross do not make it sudden.
    const sudden = Math.max(...rises) > sum(rises) / 3 && changes.filter((change) => change > 0).length >= BOXES / 4;
    return !sudden && hidden <= sum(changes) / 5;
  };

  /** Looks where the bounds are widest, so that the foot of a pulse is known for what it is when its turn comes. */
  findPeak([start, end]: Range, period: Period): void {
    for (let [from, to] = [start, end]; to - from > period.blur(from) && !this.isPlain(from, to); ) {
      const middle = (from + to) / 2;
      if (this.course.over(from, middle).span >= this.course.over(middle, to).span) to = middle;
      else from = middle;
    }
  }
}

export class Movement {
  private constructor(
    private readonly windows: readonly Window[],
    private readonly largest: number,
  ) {}

  /** `segments` are the stretches between the breaks. Undefined if the data is too quick for any run to follow. */
  static of(course: Course, period: Period, segments: readonly Range[]): Movement | undefined {
    const looker = new Looker(course);
    const windows: Window[] = [];
    const keep = (from: number, to: number): void => {
      const isWhole = to - from > 0.99 * (period.end - period.start);
      if (!isWhole) windows.push({ from, to, change: looker.change });
    };
    for (const segment of segments) {
      if (looker.largest === 0) looker.findPeak(segment, period);
      if (!period.divide(...segment, MOST_WINDOWS, looker.isPlain, keep)) return undefined;
    }
    return new Movement(
      windows.filter(({ change }) => change > looker.floor),
      looker.largest,
    );
  }

  pace(skew: Skew): Pace {
    const { windows, largest } = this;
    return (start, most, timestep) => {
      let longest = most;
      const first = countEarly(windows, ({ to }) => to <= start);
      for (let i = first; i < windows.length && windows[i].from < start + longest; i++) {
        const { from, to, change } = windows[i];
        if (to - from >= (change > largest / 100 ? FEW_STEPS : 0.5) * timestep) continue;
        const steps = ENOUGH_STEPS * (skew(start, most) > 0.2 ? 2 : 1);
        longest = Math.min(longest, Math.max(from - start, (to - from) / steps));
      }
      return longest;
    };
  }
}
