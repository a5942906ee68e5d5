import { derivation } from './derivative.js';
import { Graph, type Scalar, TermError } from './graph.js';
import { generate, type Tensor } from './tensor.js';

/** Where a formula is evaluated: this gives meaning to coordinates, operands and derivatives. */
export interface Environment {
  readonly graph: Graph;
  /** The number of coordinates. */
  readonly dimension: number;
  /** The coordinate that is the radius, on an axisymmetric mesh. */
  readonly radialAxis?: number;
  coordinate(axis: number): Scalar;
  /** `normal` or `h`. */
  geometric(name: 'normal' | 'h'): Tensor;
  operand(value: object): Tensor;
  /** 1 in the mesh's part with this index, and 0 elsewhere. */
  region(index: number): Tensor;
  /** The derivative along a coordinate; tangential on a curve or surface. */
  partial(of: Scalar, axis: number): Scalar;
  /** The cells at a side, one on the boundary and two inside, each as an environment. */
  sides(): readonly Environment[];
  /** The environment in which to decide a comparison. It differs where a limit from inside a cell is wanted. */
  readonly forConditions: Environment;
}

/** Points in space, with no mesh. */
export class PointEnvironment implements Environment {
  readonly graph = new Graph();
  readonly forConditions: Environment = this;
  readonly coordinates: readonly Scalar[];
  private readonly partials: readonly ((of: Scalar) => Scalar)[];

  constructor(readonly dimension: number) {
    const g = this.graph;
    this.coordinates = generate(dimension, (axis) => g.input(`x${axis}`, 1));
    this.partials = this.coordinates.map((x) => derivation(g, (input) => (input === x ? g.one : g.zero)));
  }

  coordinate(axis: number): Scalar {
    return this.coordinates[axis];
  }

  geometric(name: string): Tensor {
    throw new TermError(`"${name}" has no meaning here`);
  }

  operand(): Tensor {
    throw new TermError('a field has no meaning here');
  }

  region(_index: number): Tensor {
    throw new TermError('a region has no meaning here');
  }

  partial(of: Scalar, axis: number): Scalar {
    return this.partials[axis](of);
  }

  sides(): readonly Environment[] {
    throw new TermError('jump and average have no meaning here');
  }
}
