/**
 * Which cells to refine, given indicators eta_S^2 with sum eta^2 on N cells, and a tolerance:
 *
 *   maximum            eta_S > gamma max eta_S
 *   equidistribution   eta_S > theta tolerance / sqrt(N)
 *   gers               the largest, in steps of nu max eta_S, until they hold (1 - theta*)^2 eta^2
 *   doerfler           the fewest that hold theta eta^2
 *
 * A cell may be coarsened if its indicator, with what coarsening would add to it, is below a like bound. The first
 * three are ALBERTA's (Schmidt and Siebert, "Design of Adaptive Finite Element Software", 2005). The last two come
 * from Dörfler, "A convergent adaptive algorithm for Poisson's equation", SIAM J. Numer. Anal. 33, 1996. That the
 * marked set is the smallest is what gives the best rate of convergence (Stevenson, Found. Comput. Math. 7, 2007).
 */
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

const CLASSES = 4096;

/** Cells are put in classes by eta_S, in equal steps from 0 to the largest. */
const classOf = (indicator: number, largest: number): number =>
  Math.min(CLASSES - 1, CLASSES * Math.sqrt(indicator / largest)) | 0;

function classSums(indicators: Float64Array, largest: number): Float64Array {
  const sums = new Float64Array(CLASSES);
  for (let cell = 0; cell < indicators.length; cell++) sums[classOf(indicators[cell], largest)] += indicators[cell];
  return sums;
}

function classMembers(indicators: Float64Array, largest: number, chosen: number): number[] {
  const members: number[] = [];
  for (let cell = 0; cell < indicators.length; cell++) {
    if (classOf(indicators[cell], largest) === chosen) members.push(indicators[cell]);
  }
  return members;
}

/**
 * The last indicator that is taken, if they are taken in descending order until they hold `wanted`. Whole classes are
 * taken while they fall short, so that only one class has to be sorted.
 */
function leastNeeded(indicators: Float64Array, largest: number, wanted: number): number {
  const sums = classSums(indicators, largest);
  const lowest = sums.findIndex((sum) => sum > 0);
  let held = 0;
  let last = CLASSES - 1;
  while (last > lowest && held + sums[last] < wanted) held += sums[last--];
  const sorted = new Float64Array(classMembers(indicators, largest, last)).sort();
  let least = Number.POSITIVE_INFINITY;
  for (let i = sorted.length - 1; i >= 0 && sorted[i] > 0 && held < wanted; i--) {
    least = sorted[i];
    held += least;
  }
  return least;
}

/** Marks the fewest cells that hold `wanted`; of equal ones, the first. */
function markLargest(indicators: Float64Array, largest: number, wanted: number, marks: Int8Array, mark: number): void {
  const least = leastNeeded(indicators, largest, wanted);
  const tied: number[] = [];
  let held = 0;
  for (let cell = 0; cell < marks.length; cell++) {
    if (indicators[cell] >= least * (1 + TIED)) {
      marks[cell] = mark;
      held += indicators[cell];
    } else if (indicators[cell] >= least * (1 - TIED)) tied.push(cell);
  }
  for (let i = 0; i < tied.length && held < wanted; i++) {
    marks[tied[i]] = mark;
    held += indicators[tied[i]];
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
    if (strategy === 'doerfler')
      markLargest(indicators, largest, (options.theta ?? 0.5) * sum, marks, refineBisections);
    else if (strategy === 'maximum') refineAbove = (options.msGamma ?? 0.5) ** 2 * largest;
    else if (strategy === 'equidistribution') refineAbove = (options.esTheta ?? 0.9) ** 2 * share;
    else {
      // If the last step's reduction of eta^2 would take it below 0.8 tolerance^2 this time, a smaller share will do.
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

    // GERS coarsens the smallest cells for as long as together they hold no more than a share of tolerance^2.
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
