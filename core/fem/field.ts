import { InputError } from '../base/errors.js';
import { combine } from '../mesh/geometry.js';
import type { Space } from './space.js';

/** A finite element function by its values at the nodes, or a linear form by its values on the basis. */
export class Field {
  constructor(
    readonly space: Space,
    /** `node * components + component`. */
    readonly values: Float64Array = new Float64Array(space.size),
  ) {
    if (values.length !== space.size) {
      throw new InputError(`a field in this space needs ${space.size} values, but ${values.length} were given`);
    }
  }

  /** The components at a reference point of a cell; with `axes`, their reference derivative along those. */
  inCell(cell: number, point: ArrayLike<number>, axes: readonly number[] = []): number[] {
    const { space } = this;
    const weights = space.element(space.mesh.blockOf(cell)).evaluate(point, axes);
    return combine(this.values, space.components, space.nodesOf(cell), weights);
  }
}
