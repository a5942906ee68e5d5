import { derivation } from './derivative.js';
import { Graph, type Scalar, TermError } from './graph.js';
import { type Tensor, times } from './tensor.js';

/** Where a formula is evaluated: this gives meaning to coordinates, operands and derivatives. */
export interface Frame {
  readonly graph: Graph;
  /** The number of coordinates. */
  readonly dimension: number;
  /** The coordinate that is the radius, on an axisymmetric mesh. */
  readonly radialAxis?: number;
  coordinate(axis: number): Scalar;
  /** `normal` or `h`. */
  geometric(name: 'normal' | 'h'): Tensor;
  operand(value: object): Tensor;
  /** The derivative along a coordinate; tangential on a curve or surface. */
  partial(of: Scalar, axis: number): Scalar;
  /** The cells at a side, one on the boundary and two inside, each as a frame. */
  sides(): readonly Frame[];
  /** The frame in which to decide a comparison. It differs where a limit from inside a cell is wanted. */
  readonly forConditions: Frame;
}

/** Points in space, with no mesh. */
export class PointFrame implements Frame {
  readonly graph = new Graph();
  readonly forConditions: Frame = this;
  readonly coordinates: readonly Scalar[];
  private readonly partials: readonly ((of: Scalar) => Scalar)[];

  constructor(readonly dimension: number) {
    const g = this.graph;
    this.coordinates = times(dimension, (axis) => g.input(`x${axis}`, 1));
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

  partial(of: Scalar, axis: number): Scalar {
    return this.partials[axis](of);
  }

  sides(): readonly Frame[] {
    throw new TermError('jump and average have no meaning here');
  }
}
