/**
 * Numbers that may change after a formula has been compiled, such as the time.
 *
 * Such a parameter is an input of the graph, and so is whatever is computed from parameters and constants alone:
 * sin(t) and t < 1 are parameters too. The graph notes how each was computed, so that `revalue` can repeat that for
 * new numbers. A parameter that comes to 0 or 1 is treated as that constant. It then removes terms and settles
 * conditions just as the number itself would, and (t > 1) * sqrt(t - 1 + x) is 0 at t = 0.5 whatever the root is. The
 * price is that the graph is right only for those numbers that give the same zeros and ones.
 */
import { OPERATIONS, type Operation } from '../kernels/program.js';
import { Graph, type Scalar } from './graph.js';

export interface BoundNumber {
  readonly input: Scalar;
  /** Its place among the given numbers, or the operation that makes it of constants and earlier parameters. */
  readonly origin: number | { readonly op: Operation; readonly args: readonly Scalar[] };
  /** What it was when the graph was made. */
  readonly value: number;
  /** Whether the graph relies on that value. */
  compiledIn: boolean;
}

/** What is not finite counts too, since 0 does not remove it. */
const shapesGraph = (value: number): boolean => value === 0 || value === 1 || !Number.isFinite(value);

function compute(op: Operation, [a, b, c]: readonly number[]): number {
  const operation: (a: number, b: number, c: number) => number = OPERATIONS[op];
  return operation(a, b, c);
}

export class ParametricGraph extends Graph {
  /** By their inputs, each after those that it is made of. */
  readonly parameters = new Map<Scalar, BoundNumber>();

  /** The number at `place` among the given ones, which is `value` for now. */
  given(place: number, value: number): Scalar {
    return this.note(`given ${place}`, place, value);
  }

  override apply(op: Operation, ...args: Scalar[]): Scalar {
    const isConstant = (arg: Scalar): boolean => arg.op === 'constant';
    if (args.every(isConstant) || !args.every((arg) => isConstant(arg) || this.parameters.has(arg))) {
      return super.apply(op, ...args);
    }
    this.spend(1);
    const values = args.map((arg) => this.parameters.get(arg)?.value ?? arg.value);
    return this.note(`${op} of ${args.map(({ id }) => id)}`, { op, args }, compute(op, values));
  }

  override numberOf(scalar: Scalar): number {
    const parameter = this.parameters.get(scalar);
    if (parameter === undefined) return scalar.value;
    parameter.compiledIn = true;
    return parameter.value;
  }

  private note(name: string, origin: BoundNumber['origin'], value: number): Scalar {
    const input = this.input(name, 0);
    const compiledIn = shapesGraph(value);
    if (!this.parameters.has(input)) this.parameters.set(input, { input, origin, value, compiledIn });
    return compiledIn ? this.constant(value) : input;
  }
}

/** The values of a graph's parameters for other given numbers, or undefined if those would make another graph. */
export function revalue(
  parameters: readonly BoundNumber[],
  given: (place: number) => number,
): Map<Scalar, number> | undefined {
  const values = new Map<Scalar, number>();
  const lookUp = (arg: Scalar): number => values.get(arg) ?? arg.value;
  for (const { input, origin, value: before, compiledIn } of parameters) {
    const value = typeof origin === 'number' ? given(origin) : compute(origin.op, origin.args.map(lookUp));
    const isSame = value === before || Object.is(value, before);
    if (!isSame && (compiledIn || shapesGraph(value))) return undefined;
    values.set(input, value);
  }
  return values;
}
