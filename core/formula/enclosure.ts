/**
 * Bounds on formulas over a simplex or a box. Each scalar f is known in two ways at once,
 *
 *   low <= f <= high      and      |f - linear| <= rest,
 *
 * by interval arithmetic (Moore, Interval Analysis, 1966) and by affine arithmetic (Comba and Stolfi, Affine arithmetic
 * and its applications to computer graphics, SIBGRAPI, 1993). Intervals alone forget that two terms vary together, and
 * overestimate by an amount of the order of the cell's size h. The linear function remembers that, and its rest is of
 * the order h^2, but on a large cell it is the poorer of the two. So each operation finds both and keeps the better.
 *
 * Each scalar also has a roughness: the height of what samples of it may miss. That is 0 for a polynomial, and for a
 * smooth function whose argument varies little. Where a condition switches or an argument varies much, it is half the
 * range. Later operations pass it on as they would an error. Rounding is not directed, so the bounds hold up to
 * rounding.
 */
import { ancestors, type Graph, type Scalar } from './graph.js';
import { angles, powerOf, type Range, SMOOTH, type Smooth, sizes } from './ranges.js';

/** A product of a higher degree can be a narrow peak. */
const PLAIN_DEGREE = 12;

/** Whether a scalar can have features that are narrower than a cell. */
export function mayBeRough({ op, degree, args }: Scalar): boolean {
  if (degree <= PLAIN_DEGREE || op === 'input') return false;
  if (op === 'multiply') return degree < Infinity;
  if (op === 'divide') return args[1].degree > 0;
  return op === 'select' ? args[0].degree > 0 : op !== 'add' && op !== 'subtract' && op !== 'negate';
}

type Kind = 'given' | 'add' | 'subtract' | 'multiply' | 'smooth' | 'step' | 'abs' | 'equal' | 'select' | 'angle';

/** What is known of one scalar, and the operation that makes it of others. */
export class Bounds {
  low = 0;
  high = 0;
  /** The linear function, by its values at the corners of the simplex. */
  readonly linear = [0.5, 0.5, 0.5, 0.5];
  rest = 0;
  roughness = 0;
  /** How much the scalar varies within one cell. In a box that holds many cells this is less than its range. */
  span = 0;
  /** Of a step or an absolute value: the sign that its argument is taken to have, or 0 to go by the bounds. */
  forced = 0;
  /** Of a step or an absolute value: whether its argument may change sign. */
  open = false;

  constructor(
    readonly kind: Kind,
    readonly args: readonly Bounds[] = [],
    readonly degree = 0,
    readonly smooth?: Smooth,
  ) {}

  get size(): number {
    return Math.max(-this.low, this.high);
  }

  /** Knows no more than a range. */
  setRange(low: number, high: number, span = high - low, roughness = 0): void {
    const finite = Number.isFinite(high - low);
    this.low = low;
    this.high = high;
    this.linear.fill(finite ? (low + high) / 2 : 0);
    this.rest = finite ? (high - low) / 2 : Infinity;
    this.span = span;
    this.roughness = roughness;
  }

  /** For an input, once `linear` holds its values at the first `corners`. */
  setLinear(corners: number, rest: number): void {
    this.linear.fill(this.linear[0], corners);
    [this.rest, this.roughness, this.span] = [rest, 0, Infinity];
    this.narrow(-Infinity, Infinity);
  }

  /** Takes the better of a range and the linear function's. */
  narrow(low: number, high: number): void {
    const { linear, rest } = this;
    const least = Math.min(linear[0], linear[1], linear[2], linear[3]) - rest;
    const most = Math.max(linear[0], linear[1], linear[2], linear[3]) + rest;
    this.low = least > low ? least : Number.isNaN(low) ? -Infinity : low;
    this.high = Math.max(this.low, most < high ? most : Number.isNaN(high) ? Infinity : high);
    // Nothing can vary by more than its range. The comparisons are negated so that they also replace a NaN.
    const width = this.high === this.low && Number.isFinite(low) ? 0 : this.high - this.low;
    const limit = Number.isNaN(width) ? Infinity : width;
    if (!(this.span <= limit)) this.span = limit;
    if (!(this.roughness <= limit / 2)) this.roughness = limit / 2;
    if (!(rest <= limit / 2 && Number.isFinite(least + most)))
      this.setRange(this.low, this.high, this.span, this.roughness);
  }
}

/** A product in which 0 wins over infinity, as it does for bounds. */
const productOfBounds = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

function sum(to: Bounds, a: Bounds, b: Bounds, sign: number): void {
  for (let i = 0; i < 4; i++) to.linear[i] = a.linear[i] + sign * b.linear[i];
  to.rest = a.rest + b.rest;
  to.roughness = a.roughness + b.roughness;
  to.span = a.span + b.span;
  if (sign > 0) to.narrow(a.low + b.low, a.high + b.high);
  else to.narrow(a.low - b.high, a.high - b.low);
}

/**
 * With the midpoints m and n of the two ranges, a b = m b + n (a - m) + (a - m)(b - n). The first two terms are linear
 * in a and b. The last is at most the product of the two radii, and goes into the rest.
 */
function multiply(to: Bounds, a: Bounds, b: Bounds): void {
  const [middleA, middleB] = [(a.low + a.high) / 2, (b.low + b.high) / 2];
  const second = ((a.high - a.low) * (b.high - b.low)) / 4;
  // The second-order term of a square is never negative.
  const lift = a === b ? second / 2 : 0;
  for (let i = 0; i < 4; i++) to.linear[i] = middleA * b.linear[i] + middleB * (a.linear[i] - middleA) + lift;
  to.rest = Math.abs(middleA) * b.rest + Math.abs(middleB) * a.rest + second - lift;
  to.roughness = productOfBounds(a.size, b.roughness) + productOfBounds(b.size, a.roughness);
  to.span = productOfBounds(a.size, b.span) + productOfBounds(b.size, a.span);
  const p = productOfBounds(a.low, b.low);
  const q = productOfBounds(a.high, b.high);
  const r = productOfBounds(a.low, b.high);
  const s = productOfBounds(a.high, b.low);
  to.narrow(a === b ? sizes(a.low, a.high)[0] ** 2 : Math.min(p, q, r, s), Math.max(p, q, r, s));
  // A polynomial of high degree that falls to nearly 0 within a cell, and is far from linear, may be a narrow peak.
  const peaked = to.degree > PLAIN_DEGREE && to.degree < Infinity && to.span > 0.9 * to.size && to.rest > to.span / 4;
  if (peaked) to.roughness = (to.high - to.low) / 2;
}

/**
 * The mean value form: f(a) = f(m) + s (a - m), where m is the midpoint of a's range and s some slope of f in it. The
 * middle one of the slopes gives the linear function, and their spread times the radius of a goes into the rest.
 */
function apply(to: Bounds, a: Bounds, f: Smooth): void {
  const [least, most] = f.slopes(a.low, a.high);
  const [middle, slope, steepest] = [(a.low + a.high) / 2, (least + most) / 2, Math.max(-least, most)];
  const value = f.value(middle);
  for (let i = 0; i < 4; i++) to.linear[i] = value + slope * (a.linear[i] - middle);
  to.rest = Math.abs(slope) * a.rest + ((most - least) * (a.high - a.low)) / 4;
  to.span = productOfBounds(steepest, a.span);
  // Beyond its reach the function may have features of its own. `narrow` then cuts the roughness to half the range.
  to.roughness = a.span <= f.reach(a.low, a.high) ? productOfBounds(steepest, a.roughness) : Infinity;
  to.narrow(...f.range(a.low, a.high));
}

/** How large the terms of a sum can be where they cancel; 0 if it is no sum. One of them may be far larger elsewhere. */
function cancellingSize({ kind, args: [a, b] }: Bounds): number {
  if (kind !== 'subtract' && kind !== 'add') return 0;
  return Math.min(a.size, b.size) || cancellingSize(a.size > 0 ? a : b);
}

/**
 * 1 or -1 if a scalar keeps its sign but for rounding, 0 if it is 0 throughout, and NaN if it may change sign. Without
 * the margin, a jump that lies along the sides of a mesh would seem to cross every cell that it touches.
 */
function signOf(a: Bounds): number {
  const terms = cancellingSize(a);
  const margin = 1e-10 * Math.min(a.span, terms || Infinity) + 8 * Number.EPSILON * terms;
  const noise = Number.isFinite(margin) ? margin : 0;
  if (a.low >= -noise) return a.high > noise ? 1 : 0;
  return a.high <= noise ? -1 : Number.NaN;
}

function copy(to: Bounds, a: Bounds, sign = 1): void {
  for (let i = 0; i < 4; i++) to.linear[i] = sign * a.linear[i];
  [to.rest, to.roughness, to.span] = [a.rest, a.roughness, a.span];
  [to.low, to.high] = sign > 0 ? [a.low, a.high] : [-a.high, -a.low];
}

/** Some value in a range: one for each cell, or else with jumps and kinks within cells. */
function either(to: Bounds, [low, high]: Range, switches: boolean, span = 0, roughness = 0): void {
  to.setRange(low, high, switches ? high - low : span, switches ? (high - low) / 2 : roughness);
}

const TRUTH: Range = [0, 1];

/** Finds the bounds of one scalar from those of its arguments. */
function evaluate(to: Bounds): void {
  const [a, b, c] = to.args;
  const { kind } = to;
  if (kind === 'add' || kind === 'subtract') sum(to, a, b, kind === 'add' ? 1 : -1);
  else if (kind === 'multiply') multiply(to, a, b);
  else if (kind === 'smooth') apply(to, a, to.smooth as Smooth);
  else if (kind === 'step' || kind === 'abs') {
    const sign = to.forced || signOf(a);
    to.open = Number.isNaN(sign) && a.span > 0;
    if (Math.abs(sign) !== 1) either(to, kind === 'abs' ? sizes(a.low, a.high) : TRUTH, to.open);
    else if (kind === 'abs') copy(to, a, sign);
    else to.setRange(Math.max(sign, 0), Math.max(sign, 0));
  } else if (kind === 'equal') {
    // A smooth function is 0 on a whole cell, or else almost nowhere in it.
    if (a.low > 0 || a.high < 0 || a.size === 0) to.setRange(Number(a.size === 0), Number(a.size === 0));
    else either(to, TRUTH, a.roughness > 0);
  } else if (kind === 'select') {
    const both: Range = [Math.min(b.low, c.low), Math.max(b.high, c.high)];
    if (a.low > 0 || a.high < 0 || a.size === 0) copy(to, a.size === 0 ? c : b);
    else either(to, both, a.roughness > 0, Math.max(b.span, c.span), Math.max(b.roughness, c.roughness));
  } else if (kind === 'angle') {
    const range = angles([a.low, a.high], [b.low, b.high]);
    // The angle turns by at most the distance moved over the distance from the origin. It is rough if it turns by more
    // than about a right angle, or jumps at the cut.
    const turn = (a.span + b.span) / Math.hypot(sizes(a.low, a.high)[0], sizes(b.low, b.high)[0]);
    const span = Math.min(range[1] - range[0], Number.isNaN(turn) ? 0 : turn);
    either(to, range, span > 1.6 || range[1] - range[0] > 6 || a.roughness + b.roughness > 0, span);
  }
}

/** A place where a formula changes from one piece to another: where `level` changes sign. */
export interface Switch {
  readonly level: Scalar;
  readonly bounds: Bounds;
}

/** The bounds of some scalars, and of all that they depend on. Set those of the inputs, and `update`. */
export class Enclosure {
  readonly inputs: { readonly scalar: Scalar; readonly bounds: Bounds }[] = [];
  readonly outputs: readonly Bounds[];
  readonly switches: Switch[] = [];
  /** For each output, a roughness that does not count. */
  floors: readonly number[] = [];
  private readonly steps: Bounds[] = [];

  constructor(g: Graph, outputs: readonly Scalar[]) {
    const known = new Map<Scalar, Bounds>();
    const make = (kind: Kind, args: readonly Bounds[], degree = 0, smooth?: Smooth): Bounds => {
      const bounds = new Bounds(kind, args, degree, smooth);
      if (kind !== 'given') this.steps.push(bounds);
      return bounds;
    };
    const zero = make('given', []);
    zero.setRange(0, 0);
    const translate = (scalar: Scalar): Bounds => {
      const { op, value, degree } = scalar;
      const args = scalar.args.map((arg) => known.get(arg) as Bounds);
      const [a, b] = args;
      if (op === 'constant' || op === 'input') {
        const bounds = make('given', []);
        if (op === 'input') this.inputs.push({ scalar, bounds });
        else bounds.setRange(value, value, 0);
        return bounds;
      }
      if (op === 'less' || op === 'lessOrEqual' || op === 'abs') {
        const bounds = op === 'abs' ? make('abs', args) : make('step', [make('subtract', [b, a])]);
        this.switches.push({
          bounds,
          level: op === 'abs' ? scalar.args[0] : g.subtract(scalar.args[1], scalar.args[0]),
        });
        return bounds;
      }
      // The other operations are put together from those that have rules: a / b is a b^-1, and a^b is exp(b log a).
      if (op === 'negate') return make('subtract', [zero, a]);
      if (op === 'equal') return make('equal', [make('subtract', args)]);
      if (op === 'atan2') return make('angle', args);
      if (op === 'divide') return make('multiply', [a, make('smooth', [b], 0, powerOf(-1))]);
      if (op === 'add' || op === 'subtract' || op === 'multiply' || op === 'select') return make(op, args, degree);
      if (op !== 'power') return make('smooth', args, 0, SMOOTH[op]);
      if (scalar.args[1].op === 'constant') return make('smooth', [a], 0, powerOf(scalar.args[1].value));
      return make('smooth', [make('multiply', [b, make('smooth', [a], 0, SMOOTH.log)])], 0, SMOOTH.exp);
    };
    for (const scalar of ancestors(outputs)) known.set(scalar, translate(scalar));
    this.outputs = outputs.map((output) => known.get(output) as Bounds);
  }

  update(): void {
    for (const step of this.steps) evaluate(step);
  }

  /** Whether samples may miss something of an output. */
  get rough(): boolean {
    return this.outputs.some(({ roughness }, k) => roughness > (this.floors[k] ?? 0));
  }
}

/**
 * The largest parts of some scalars that do not depend on certain inputs, and are not constants. They show the features
 * that a formula has whatever those inputs are.
 */
export function partsWithout(roots: readonly Scalar[], isExcluded: (input: Scalar) => boolean): Scalar[] {
  const dependent = new Set<Scalar>();
  for (const scalar of ancestors(roots)) {
    if (scalar.op === 'input' ? isExcluded(scalar) : scalar.args.some((arg) => dependent.has(arg)))
      dependent.add(scalar);
  }
  const parts = new Set([...roots, ...[...dependent].flatMap(({ args }) => args)]);
  return [...parts].filter((part) => !dependent.has(part) && part.op !== 'constant');
}
