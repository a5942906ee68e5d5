/** The time from the start of a run to its end, and its division by halving. */

/** The fractional parts of the multiples of these numbers spread evenly, and keep time with no period. */
const STRIDES = [Math.SQRT2, Math.sqrt(3), Math.sqrt(5)];

/** The `index`th of a sequence of well spread numbers between 0 and 1. Each axis has a sequence of its own. */
export const scatter = (index: number, axis = 0): number => ((index + 1) * STRIDES[axis]) % 1;

/** How many items of a sorted list begin it, if `isEarly` holds for just those. */
export function countEarly<T>(items: readonly T[], isEarly: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isEarly(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Says whether a stretch of time needs no halving. */
type Judge = (from: number, to: number) => boolean;

/** With more stretches than this in a row that are too short to halve, halving does not help. */
const MOST_STUCK = 200;

export class Period {
  constructor(
    readonly start: number,
    readonly end: number,
  ) {}

  /** Times that are closer than this differ by the rounding in a formula. */
  blur(time: number): number {
    return 2 ** -46 * Math.max(Math.abs(time), (this.end - this.start) / 8);
  }

  /** Whether most of a stretch would fall into pieces shorter than `least`, to go by a few places. */
  private crumbles(from: number, to: number, isPlain: Judge, least: number): boolean {
    const crumbs = [0, 1, 2, 3, 4].filter((i) => {
      const time = from + scatter(i) * (to - from);
      for (let length = least; length > least / 4; length /= 1.5)
        if (isPlain(time, Math.min(to, time + 2 * length))) return false;
      return true;
    });
    return crumbs.length > 2;
  }

  /**
   * Halves a stretch until each piece is plain or too short to halve, and visits the pieces in order, each right after
   * it was judged. Returns false, having given up, if the run would have more than about `most` of them.
   */
  divide(from: number, to: number, most: number, isPlain: Judge, visit: (from: number, to: number) => void): boolean {
    let [count, stuck] = [0, 0];
    const search = (a: number, b: number): boolean => {
      const plain = isPlain(a, b);
      if (!plain && b - a > this.blur(a)) return search(a, (a + b) / 2) && search((a + b) / 2, b);
      visit(a, b);
      stuck = plain ? 0 : stuck + 1;
      if (++count === 100 && this.crumbles(from, to, isPlain, (this.end - this.start) / most)) return false;
      return count <= 4 * most && stuck <= MOST_STUCK;
    };
    return search(from, to);
  }
}
