/** A datum as a function of time and place, which can be sampled and bounded without a mesh. */
import { macro } from '../../fem/macros.js';
import { derivation } from '../../formula/derivative.js';
import { type Bounds, Enclosure, mayBeRough, partsWithout } from '../../formula/enclosure.js';
import { type Environment, PointEnvironment } from '../../formula/environment.js';
import { scalarFunction } from '../../formula/evaluate.js';
import { expandFormula } from '../../formula/expand.js';
import { ancestors, type Scalar } from '../../formula/graph.js';
import type { Range } from '../../formula/ranges.js';
import { generate, scalar, type Tensor, vector } from '../../formula/tensor.js';
import { type Formula, substitute } from '../../formula/tree.js';

/** A range for each coordinate. */
export type RangeBox = readonly Range[];

/** A longer sum of moving terms is not taken apart. */
const MOST_TERMS = 16;

/** The points of a box at all times. The solution, the normal and the mesh size are inputs of which nothing is known. */
export class TimeEnvironment extends PointEnvironment {
  readonly clock = this.graph.input('clock', 1);
  readonly rateOf = derivation(this.graph, (input) => (input === this.clock ? this.graph.one : this.graph.zero));

  constructor(readonly box: RangeBox) {
    super(box.length);
  }

  private unknown(name: string): Scalar {
    return this.graph.input(`unknown ${name}`, 1);
  }

  private readonly isUnknown = (input: Scalar): boolean => input !== this.clock && !this.coordinates.includes(input);

  override geometric(name: string): Tensor {
    return name === 'h' ? scalar(this.unknown(name)) : vector(generate(this.dimension, (i) => this.unknown(name + i)));
  }

  override partial(of: Scalar, axis: number): Scalar {
    const { graph: g, coordinates } = this;
    const slope = (input: Scalar): Scalar =>
      this.isUnknown(input) ? this.unknown(`${input.id} ${axis}`) : input === coordinates[axis] ? g.one : g.zero;
    return derivation(g, slope)(of);
  }

  override sides(): readonly Environment[] {
    return [this];
  }

  /** A datum's entries. Along an axis on which the box is flat, the coordinate is a constant. */
  expand(term: Formula, shape: readonly number[]): Scalar[] {
    const { graph: g, box, coordinates } = this;
    const t = macro('t', [], () => scalar(this.clock));
    const u = macro('u', [], () => ({ shape, items: generate(shape[0] ?? 1, (i) => this.unknown(`u${i}`)) }));
    return expandFormula(substitute(term, { t, u }), this).items.map((item) =>
      box.reduce(
        (rest, [low, high], i) => (low < high ? rest : g.replace(rest, coordinates[i], g.constant(low))),
        item,
      ),
    );
  }

  /** The largest parts that depend on time alone. */
  signalsIn(items: readonly Scalar[]): Scalar[] {
    return partsWithout(items, (input) => input !== this.clock);
  }

  /** The scalars with features that may move: place and time meet within one of their functions or comparisons. */
  private movers(items: readonly Scalar[]): Set<Scalar> {
    const [inTime, inSpace, movers] = [new Set([this.clock]), new Set(this.coordinates), new Set<Scalar>()];
    for (const part of ancestors(items)) {
      for (const set of [inTime, inSpace, movers]) if (part.args.some((arg) => set.has(arg))) set.add(part);
      const argument = part.op === 'divide' ? part.args[1] : part;
      const bends = part.op !== 'select' && part.op !== 'equal' && mayBeRough(part);
      if (bends && inTime.has(argument) && inSpace.has(argument)) movers.add(part);
    }
    return movers;
  }

  /**
   * The largest known parts that move, less the terms that do not, and beside which a spot would be lost. A sum of moving
   * terms comes whole, as two fronts can make a spot, and term by term.
   */
  movingIn(items: readonly Scalar[]): Scalar[] {
    const g = this.graph;
    const known = partsWithout(items, this.isUnknown);
    const movers = this.movers(known);
    const terms = new Map<Scalar, Scalar[]>();
    const termsOf = (part: Scalar): Scalar[] => terms.get(part) ?? [];
    const split = (part: Scalar): Scalar[] => {
      const { op, args } = part;
      const [a, b, c] = args;
      if (op === 'add') return [...termsOf(a), ...termsOf(b)];
      if (op === 'subtract') return [...termsOf(a), ...termsOf(b).map((term) => g.negate(term))];
      if (op === 'negate') return termsOf(a).map((term) => g.negate(term));
      if (op === 'select' && !movers.has(a))
        return [
          ...termsOf(b).map((term) => g.select(a, term, g.zero)),
          ...termsOf(c).map((term) => g.select(a, g.zero, term)),
        ];
      const moving = args.filter((arg) => movers.has(arg));
      const isLinear = moving.length === 1 && (op === 'multiply' || (op === 'divide' && moving[0] === a));
      if (!isLinear) return [part];
      return termsOf(moving[0]).map((term) => g.apply(op, ...args.map((arg) => (arg === moving[0] ? term : arg))));
    };
    for (const part of movers) {
      const own = split(part);
      terms.set(part, own.length > MOST_TERMS ? [g.sum(own)] : own);
    }
    return [
      ...new Set(known.filter((part) => movers.has(part)).flatMap((part) => [g.sum(termsOf(part)), ...termsOf(part)])),
    ];
  }
}

/** One scalar of a `TimeEnvironment` that holds no unknown. */
export class Course {
  readonly enclosure: Enclosure;
  /** The axes that it depends on. */
  readonly axes: readonly number[];
  private readonly evaluate: (inputs: ArrayLike<number>) => number[];

  constructor(
    readonly env: TimeEnvironment,
    readonly scalar: Scalar,
  ) {
    this.enclosure = new Enclosure(env.graph, [scalar]);
    this.axes = this.enclosure.inputs.map((input) => env.coordinates.indexOf(input.scalar)).filter((i) => i >= 0);
    this.evaluate = scalarFunction([scalar], [env.clock, ...env.coordinates]);
  }

  /** A value that is not finite counts as 0. If a step uses it, that step reports it. */
  at(time: number, point: readonly number[] = []): number {
    const [value] = this.evaluate([time, ...point]);
    return Number.isFinite(value) ? value : 0;
  }

  /** Whether a function of time has no values in a stretch, as where a condition round it keeps it out of use. */
  isUndefined(from: number, to: number): boolean {
    return [from, (from + to) / 2, to].every((time) => Number.isNaN(this.evaluate([time])[0]));
  }

  /** Bounds for a stretch of time. Their span and roughness are those in time, at any one point of the box. */
  over(from: number, to: number, box: RangeBox = this.env.box): Bounds {
    const { enclosure, env } = this;
    for (const { scalar: input, bounds } of enclosure.inputs) {
      if (input === env.clock) {
        [bounds.linear[0], bounds.linear[1]] = [from, to];
        bounds.setLinear(2, 0);
      } else bounds.setRange(...box[env.coordinates.indexOf(input)], 0);
    }
    enclosure.update();
    return enclosure.outputs[0];
  }
}
