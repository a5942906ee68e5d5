/**
 * What the smooth functions of the language do on an interval. A function takes its extremes at the ends or at a
 * turning point, so the ranges are exact (Moore, Interval Analysis, 1966).
 *
 * Polynomials approximate a function the faster, the shorter the interval is beside the distance to the nearest
 * singularity in the complex plane (Trefethen, Approximation Theory and Approximation Practice, 2013). That is what
 * `reach` measures. Its factors are a matter of judgement, and are not proved.
 */
import type { Operation } from '../kernels/program.js';

export type Range = readonly [low: number, high: number];

export interface Smooth {
  value(x: number): number;
  range(low: number, high: number): Range;
  /** The range of the derivative. */
  slopes(low: number, high: number): Range;
  /**
   * How far the argument may vary within a cell while the function stays close to a polynomial of low degree there,
   * which a quadrature rule sees whole.
   */
  reach(low: number, high: number): number;
}

const ALL: Range = [-Infinity, Infinity];
const sorted = (a: number, b: number): Range => (a <= b ? [a, b] : [b, a]);

/** The least and the largest size of the numbers in a range. */
export const sizes = (low: number, high: number): Range => [Math.max(0, low, -high), Math.max(-low, high)];

/** Of an exponential or a wave. Elsewhere the reach is a multiple of the distance from the nearest singularity. */
const WAVE = 6;
const POLE = 3;

type RealFunction = (x: number) => number;

const monotone =
  (f: RealFunction, least = -Infinity, most = Infinity) =>
  (low: number, high: number): Range =>
    sorted(f(Math.max(low, least)), f(Math.min(high, most)));

/** For an even function that is monotone on each side of 0. */
const even =
  (f: RealFunction, most = Infinity) =>
  (low: number, high: number): Range =>
    monotone(f, 0, most)(...sizes(low, high));

/** The cosine is 1 at each whole turn and -1 half a turn on. Between these it is monotone. */
function cosines(low: number, high: number): Range {
  const holds = (turn: number): boolean =>
    !(Math.floor(high / (2 * Math.PI) - turn) < Math.ceil(low / (2 * Math.PI) - turn));
  const [a, b] = sorted(Math.cos(low), Math.cos(high));
  return [holds(0.5) ? -1 : a, holds(0) ? 1 : b];
}

const shiftedCosines = (quarters: number) => (low: number, high: number) =>
  cosines(low + (quarters * Math.PI) / 2, high + (quarters * Math.PI) / 2);

/** x^n, for any real n. A fractional power has no values below 0. */
export function powerOf(n: number): Smooth {
  const ranges = (power: number, factor: number) => (low: number, high: number) => {
    const f = (x: number): number => factor * x ** power;
    if (!Number.isInteger(power)) return monotone(f, 0)(low, high);
    if (power % 2 === 0) return even(f)(low, high);
    if (power > 0 || low > 0 || high < 0) return monotone(f)(low, high);
    return low === 0 ? monotone(f)(0, high) : high === 0 ? monotone(f)(low, -0) : ALL;
  };
  // A high power is an exponential in log x, so it may grow by no more than an exponential does within its reach.
  const share = Math.min(POLE, Math.expm1(WAVE / Math.abs(n)));
  return {
    value: (x) => x ** n,
    range: ranges(n, 1),
    slopes: ranges(n - 1, n),
    reach: (low, high) => share * sizes(low, high)[0],
  };
}

const cosineSizes = (low: number, high: number): Range => sizes(...cosines(low, high));

const arc = (value: RealFunction, sign: number): Smooth => ({
  value,
  range: monotone(value, -1, 1),
  slopes: even((x) => sign / Math.sqrt(1 - x * x), 1),
  reach: (low, high) => POLE * Math.max(0, 1 - sizes(low, high)[1]),
});

export const SMOOTH: Partial<Record<Operation, Smooth>> = {
  sqrt: powerOf(0.5),
  cbrt: { ...powerOf(1 / 3), value: Math.cbrt, range: monotone(Math.cbrt) },
  exp: { value: Math.exp, range: monotone(Math.exp), slopes: monotone(Math.exp), reach: () => WAVE },
  log: {
    value: Math.log,
    range: monotone(Math.log, 0),
    slopes: monotone((x) => 1 / x, 0),
    reach: (low) => POLE * Math.max(0, low),
  },
  sin: { value: Math.sin, range: shiftedCosines(-1), slopes: cosines, reach: () => WAVE },
  cos: { value: Math.cos, range: cosines, slopes: shiftedCosines(1), reach: () => WAVE },
  tan: {
    value: Math.tan,
    range: (low, high) => (cosineSizes(low, high)[0] > 0 ? monotone(Math.tan)(low, high) : ALL),
    slopes: (low, high) => monotone((x) => 1 / (x * x))(...cosineSizes(low, high)),
    reach: (low, high) => POLE * cosineSizes(low, high)[0],
  },
  asin: arc(Math.asin, 1),
  acos: arc(Math.acos, -1),
  atan: {
    value: Math.atan,
    range: monotone(Math.atan),
    slopes: even((x) => 1 / (1 + x * x)),
    reach: (low, high) => POLE * Math.max(1, sizes(low, high)[0]),
  },
  sinh: { value: Math.sinh, range: monotone(Math.sinh), slopes: even(Math.cosh), reach: () => WAVE },
  cosh: { value: Math.cosh, range: even(Math.cosh), slopes: monotone(Math.sinh), reach: () => WAVE },
  tanh: { value: Math.tanh, range: monotone(Math.tanh), slopes: even((x) => Math.cosh(x) ** -2), reach: () => POLE },
};

/** The angles of the points of a box, as `atan2` gives them. A box that only touches the cut stays on its side. */
export function angles([south, north]: Range, [west, east]: Range): Range {
  const margin = 1e-10 * (north - south);
  if (west < 0 && south < -margin && north > margin) return [-Math.PI, Math.PI];
  const heights =
    west >= 0 ? [south, north] : south >= -margin ? [Math.max(south, 0), north] : [south, Math.min(north, -0)];
  const corners = heights.flatMap((y) => [Math.atan2(y, west), Math.atan2(y, east)]);
  return [Math.min(...corners), Math.max(...corners)];
}
