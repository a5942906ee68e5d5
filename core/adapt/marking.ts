import type { Estimate } from '../estimate/estimate.js';
import { total } from '../fem/cellwise.js';

/** In the order of ALBERTA's numbers, with Doerfler's after them. */
export const STRATEGIES = ['none', 'global', 'maximum', 'equidistribution', 'gers', 'doerfler'] as const;
export type Strategy = (typeof STRATEGIES)[number];

/** The parameters have the names and defaults of the `adapt->` keys. */
export interface MarkingOptions {
  readonly strategy?: Strategy;
  /** How often a marked cell is bisected; the mesh's dimension by default. */
  readonly refineBisections?: number;
  readonly coarseBisections?: number;
  readonly coarsenAllowed?: boolean;
  /** Doerfler: the share of eta^2 that the marked cells hold. */
  readonly theta?: number;
  readonly msGamma?: number;
  readonly msGammaC?: number;
  readonly esTheta?: number;
  readonly esThetaC?: number;
  readonly gersThetaStar?: number;
  readonly gersNu?: number;
  readonly gersThetaC?: number;
}

/** Marks for `Forest.adapt`, one per cell. */
export type Marker = (estimate: Estimate, tolerance: number) => Int8Array;

/** Indicators this close count as equal, so that rounding does not choose among the cells of a symmetric mesh. */
const TIED = 1e-6;

/** The leading bits of a positive double order it. These make 64 classes for each power of two. */
const CLASS_SHIFT = 14;
const CLASSES = 4096;

/** The sums of the indicators by class, counted down from `top`. The last class takes all the rest. */
function classSums(indicators: Float64Array, words: Int32Array, top: number): Float64Array {
  const sums = new Float64Array(CLASSES);
  for (let cell = 0; cell < indicators.length; cell++) {
    sums[Math.min((top - (words[2 * cell + 1] >> CLASS_SHIFT)) >>> 0, CLASSES - 1)] += indicators[cell];
  }
  return sums;
}

/** Marks the cells from class `above` up, and lists the others from class `lowest` up. */
function markClasses(words: Int32Array, above: number, lowest: number, marks: Int8Array, mark: number): number[] {
  const doubtful: number[] = [];
  for (let cell = 0; cell < marks.length; cell++) {
    const own = words[2 * cell + 1] >> CLASS_SHIFT;
    marks[cell] = mark & ((above - 1 - own) >> 31);
    if ((own - lowest) >>> 0 < above - lowest) doubtful.push(cell);
  }
  return doubtful;
}

/** Marks the fewest cells that hold `wanted`; of equal ones, the first. Only those whose size is in doubt get sorted. */
function markLargest(indicators: Float64Array, sum: number, wanted: number, marks: Int8Array, mark: number): void {
  const wordsOf = (values: Float64Array): Int32Array =>
    new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const words = wordsOf(indicators);
  const top = (wordsOf(Float64Array.of(sum))[1] >> CLASS_SHIFT) + 2;
  const sums = classSums(indicators, words, top);
  let [held, depth] = [0, 1];
  for (; depth < CLASSES - 1 && held + sums[depth - 1] + sums[depth] < wanted; depth++) held += sums[depth - 1];
  const lowest = depth + 1 < CLASSES - 1 ? Math.max(0, top - depth - 1) : 0;
  const doubtful = markClasses(words, Math.max(1, top - depth + 2), lowest, marks, mark);
  const sizes = Float64Array.from(doubtful, (cell) => indicators[cell]).sort();
  let least = Number.POSITIVE_INFINITY;
  for (let more = held, i = sizes.length - 1; i >= 0 && sizes[i] > 0 && more < wanted; more += least)
    least = sizes[i--];
  for (const bound of [least * (1 + TIED), least * (1 - TIED)]) {
    for (const cell of doubtful) {
      if (held >= wanted || marks[cell] !== 0 || indicators[cell] < bound) continue;
      held += indicators[cell];
      marks[cell] = mark;
    }
  }
}

/** Lowers a bound from `start` times the largest indicator, in steps of `nu` times that, until it is accepted. */
function lowerUntil(start: number, nu: number, largest: number, accept: (bound: number) => boolean): number {
  let gamma = start - nu;
  while (gamma > 0 && !accept(gamma * largest)) gamma -= nu;
  return gamma * largest;
}

/** A marker for one sequence of meshes: GERS remembers the last estimate. */
export function marker(options: MarkingOptions, dimension: number): Marker {
  const { strategy = 'doerfler', refineBisections = dimension, coarseBisections = dimension, gersNu = 0.1 } = options;
  let previousSum = 0;
  return ({ indicators, coarsening, maxIndicator }, tolerance) => {
    const marks = new Int8Array(indicators.length);
    if (strategy === 'none' || strategy === 'global') return marks.fill(strategy === 'none' ? 0 : refineBisections);
    const sum = total(indicators);
    const largest = maxIndicator ** 2;
    const share = tolerance ** 2 / indicators.length;
    const merged = (cell: number): number => indicators[cell] + (coarsening?.[cell] ?? 0);

    let refineAbove = Number.POSITIVE_INFINITY;
    if (strategy === 'doerfler') markLargest(indicators, sum, (options.theta ?? 0.5) * sum, marks, refineBisections);
    else if (strategy === 'maximum') refineAbove = (options.msGamma ?? 0.5) ** 2 * largest;
    else if (strategy === 'equidistribution') refineAbove = (options.esTheta ?? 0.9) ** 2 * share;
    else {
      const softening = sum < previousSum ? (1 - (0.8 * tolerance ** 2) / sum) / (1 - sum / previousSum) : 1;
      const wanted = (1 - (options.gersThetaStar ?? 0.6)) ** 2 * Math.min(Math.max(softening, 0), 1) * sum;
      const enough = (bound: number): boolean =>
        indicators.reduce((held, e) => (e > bound ? held + e : held), 0) >= wanted;
      if (wanted > 0) refineAbove = lowerUntil(1, gersNu, largest, enough);
      previousSum = sum;
    }
    for (let cell = 0; cell < marks.length && strategy !== 'doerfler'; cell++) {
      if (indicators[cell] > refineAbove) marks[cell] = refineBisections;
    }
    if (!options.coarsenAllowed) return marks;

    const given = (bound: number): number =>
      marks.reduce((lost, mark, cell) => (mark === 0 && merged(cell) <= bound ? lost + merged(cell) : lost), 0);
    let coarsenBelow = (options.esThetaC ?? 0.2) ** 2 * share;
    if (strategy === 'maximum') coarsenBelow = (options.msGammaC ?? 0.1) ** 2 * largest;
    if (strategy === 'gers') {
      coarsenBelow = lowerUntil(
        0.3,
        gersNu,
        largest,
        (bound) => given(bound) <= (options.gersThetaC ?? 0.1) * tolerance ** 2,
      );
    }
    for (let cell = 0; cell < marks.length; cell++) {
      if (marks[cell] === 0 && merged(cell) <= coarsenBelow) marks[cell] = -coarseBisections;
    }
    return marks;
  };
}
