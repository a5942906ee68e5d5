/** Finds the times at which data jumps or has a kink. */
import type { Bounds, Switch } from '../../formula/enclosure.js';
import { scalarFunction } from '../../formula/evaluate.js';
import { ancestors } from '../../formula/graph.js';
import type { Course } from './expansion.js';
import type { Period } from './period.js';

export interface Break {
  readonly time: number;
  /** Times at which formulas give their limits from each side, however they are rounded. */
  readonly before: number;
  readonly after: number;
  readonly jumps: boolean;
}

/** Of the pieces that the search makes, some 40 go to each break. */
const MOST_PIECES = 1e6;

/** Makes one break of those that only rounding keeps apart. */
export function mergeBreaks(breaks: readonly Break[]): Break[] {
  const merged: Break[] = [];
  for (const next of [...breaks].sort((a, b) => a.before - b.before)) {
    const last = merged.at(-1);
    if (last === undefined || next.before > last.after) merged.push(next);
    else
      merged[merged.length - 1] = { ...last, after: Math.max(last.after, next.after), jumps: last.jumps || next.jumps };
  }
  return merged;
}

/** Whether a level crosses 0 by so little of its range that bounds take it for rounding. A narrow pulse does that. */
const grazes = ({ low, high }: Bounds): boolean =>
  low < 0 && high > 0 && Math.min(-low, high) < 1e-9 * (high - low) && Number.isFinite(high - low);

/** The times at which some comparison in a function of time changes sides. */
function switchTimes(course: Course, period: Period): number[] | undefined {
  const { enclosure, env } = course;
  const equations = ancestors([course.scalar]).filter(({ op }) => op === 'equal');
  const levels = [
    ...enclosure.switches.map(({ level }) => level),
    ...equations.map(({ args }) => env.graph.subtract(args[0], args[1])),
  ];
  if (levels.length === 0) return [];
  const evaluate = scalarFunction(levels, [env.clock]);
  const signsAt = (time: number): string => evaluate([time]).map(Math.sign).join();
  const times: number[] = [];
  const isSettled = (from: number, to: number): boolean => {
    const { roughness } = course.over(from, to);
    const isOpen = ({ bounds }: Switch): boolean => (roughness > 0 && bounds.open) || grazes(bounds.args[0]);
    return !enclosure.switches.some(isOpen) || course.isUndefined(from, to);
  };
  // Bounds overlook a switch at the very end of a piece, so the signs have the last word.
  const bisect = (from: number, to: number, first = signsAt(from), last = signsAt(to)): void => {
    if (first === last) return;
    const middle = (from + to) / 2;
    if (to - from <= period.blur(from) / 16) times.push(middle);
    else {
      const signs = signsAt(middle);
      bisect(from, middle, first, signs);
      bisect(middle, to, signs, last);
    }
  };
  return period.divide(period.start, period.end, MOST_PIECES, isSettled, bisect) ? times : undefined;
}

/** The breaks of a function of time, in order; undefined if they are too many to find. */
export function breaksOf(course: Course, period: Period): Break[] | undefined {
  const times = switchTimes(course, period);
  if (times === undefined || times.length === 0) return times && [];
  const { env, scalar } = course;
  const evaluate = scalarFunction([scalar, env.rateOf(scalar)], [env.clock]);
  const candidates = times.map((found): Break => {
    const blur = period.blur(found);
    const round = [period.start, period.end, 0, Number(found.toPrecision(12))];
    const time = round.find((near) => Math.abs(near - found) <= blur / 2) ?? found;
    return { time, before: found - blur, after: found + blur, jumps: false };
  });
  return mergeBreaks(candidates).flatMap((candidate) => {
    const { time, before, after } = candidate;
    const [[left, leftRate], [own], [right, rightRate]] = [before, time, after].map((t) => evaluate([t]));
    const rates = Math.abs(leftRate) + Math.abs(rightRate);
    const rounding = 1e-12 * (Math.abs(left) + Math.abs(right)) + 4 * (after - before) * (rates || 0);
    const jumps = Math.abs(right - left) > rounding;
    const shows = Math.abs(own - left) > rounding || Math.abs(rightRate - leftRate) > 1e-6 * rates;
    return jumps || shows || Number.isNaN(leftRate) !== Number.isNaN(rightRate) ? [{ ...candidate, jumps }] : [];
  });
}
