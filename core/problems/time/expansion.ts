/** A datum as a function of time and place, which can be sampled and bounded without a mesh. */
import { macro } from '../../fem/macros.js';
import { derivation } from '../../formula/derivative.js';
import { type Bounds, Enclosure, mayBeRough, partsWithout } from '../../formula/enclosure.js';
import { scalarFunction } from '../../formula/evaluate.js';
import { expandFormula } from '../../formula/expand.js';
import { type Frame, PointFrame } from '../../formula/frame.js';
import { ancestors, type Scalar } from '../../formula/graph.js';
import type { Range } from '../../formula/ranges.js';
import { scalar, type Tensor, times, vector } from '../../formula/tensor.js';
import { type Formula, substitute } from '../../formula/tree.js';

/** A range for each coordinate. */
export type Box = readonly Range[];

/** The points of a box at all times. The solution, the normal and the mesh size are inputs of which nothing is known. */
export class TimeFrame extends PointFrame {
  readonly clock = this.graph.input('clock', 1);
  readonly rateOf = derivation(this.graph, (input) => (input === this.clock ? this.graph.one : this.graph.zero));

  constructor(readonly box: Box) {
    super(box.length);
  }

  private unknown(name: string): Scalar {
    return this.graph.input(`unknown ${name}`, 1);
  }

  private readonly isUnknown = (input: Scalar): boolean => input !== this.clock && !this.coordinates.includes(input);

  override geometric(name: string): Tensor {
    return name === 'h' ? scalar(this.unknown(name)) : vector(times(this.dimension, (i) => this.unknown(name + i)));
  }

  override partial(of: Scalar, axis: number): Scalar {
    const { graph: g, coordinates } = this;
    const slope = (input: Scalar): Scalar =>
      this.isUnknown(input) ? this.unknown(`${input.id} ${axis}`) : input === coordinates[axis] ? g.one : g.zero;
    return derivation(g, slope)(of);
  }

  override sides(): readonly Frame[] {
    return [this];
  }

  /** A datum's entries. Along an axis on which the box is flat, the coordinate is a constant. */
  expand(term: Formula, shape: readonly number[]): Scalar[] {
    const { graph: g, box, coordinates } = this;
    const t = macro('t', [], () => scalar(this.clock));
    const u = macro('u', [], () => ({ shape, items: times(shape[0] ?? 1, (i) => this.unknown(`u${i}`)) }));
    return expandFormula(substitute(term, { t, u }), this).items.map((item) =>
      box.reduce(
        (rest, [low, high], i) => (low < high ? rest : g.replace(rest, coordinates[i], g.constant(low))),
        item,
      ),
    );
  }

  private readonly inTime = (part: Scalar): boolean => ancestors([part]).includes(this.clock);
  private readonly inSpace = (part: Scalar): boolean => ancestors([part]).some((x) => this.coordinates.includes(x));

  /** The largest parts that depend on time alone. */
  signalsIn(items: readonly Scalar[]): Scalar[] {
    return partsWithout(items, (input) => input !== this.clock);
  }

  /** The largest known parts with features that may move: place and time meet within one function or comparison. */
  movingIn(items: readonly Scalar[]): Scalar[] {
    const mixes = (part: Scalar): boolean => {
      if (part.op === 'select' || part.op === 'equal' || !mayBeRough(part)) return false;
      const argument = part.op === 'divide' ? part.args[1] : part;
      return this.inTime(argument) && this.inSpace(argument);
    };
    return partsWithout(items, this.isUnknown).filter((part) => ancestors([part]).some(mixes));
  }
}

/** One scalar of a `TimeFrame` that holds no unknown. */
export class Course {
  readonly enclosure: Enclosure;
  /** The axes that it depends on. */
  readonly axes: readonly number[];
  private readonly evaluate: (inputs: ArrayLike<number>) => number[];

  constructor(
    readonly frame: TimeFrame,
    readonly scalar: Scalar,
  ) {
    this.enclosure = new Enclosure(frame.graph, [scalar]);
    this.axes = this.enclosure.inputs.map((input) => frame.coordinates.indexOf(input.scalar)).filter((i) => i >= 0);
    this.evaluate = scalarFunction([scalar], [frame.clock, ...frame.coordinates]);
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
  over(from: number, to: number, box: Box = this.frame.box): Bounds {
    const { enclosure, frame } = this;
    for (const { scalar: input, bounds } of enclosure.inputs) {
      if (input === frame.clock) {
        [bounds.linear[0], bounds.linear[1]] = [from, to];
        bounds.setLinear(2, 0);
      } else bounds.setRange(...box[frame.coordinates.indexOf(input)], 0);
    }
    enclosure.update();
    return enclosure.outputs[0];
  }
}
