/** A finite element function: u = sum of u_i phi_i over the basis of a space. */
import { describeValue, isArrayLike, misuse, must } from '../base/arguments.js';
import { InputError } from '../base/errors.js';
import { combine } from '../mesh/geometry.js';
import { locate } from '../mesh/locate.js';
import { aSpace, type Space } from './space.js';

/** A finite element function by its values at the nodes, or a linear form by its values on the basis. */
export class Field {
  /** `node * components + component`. */
  readonly values: Float64Array;

  constructor(
    readonly space: Space,
    given?: Float64Array,
  ) {
    aSpace(space, "Field's first argument");
    const values = given === undefined ? new Float64Array(space.size) : given;
    if (!isArrayLike(values))
      throw misuse("Field's values", 'a Float64Array', values, 'for a function, use interpolate');
    this.values = values;
    if (values.length !== space.size) {
      throw new InputError(`a field in this space needs ${space.size} values, but ${values.length} were given`);
    }
  }

  /** The value at a point of the world: a number for a scalar field, else the components. */
  at(point: ArrayLike<number>): number | number[] {
    const { mesh, valued } = this.space;
    if (!(Symbol.iterator in Object(point) || 'length' in Object(point))) {
      throw misuse('a point', 'an array of coordinates', point, 'write at([x, y])');
    }
    const coordinates = Array.from(point);
    const shown = `(${coordinates.map(describeValue).join(', ')})`;
    if (coordinates.length !== mesh.worldDimension || !coordinates.every(Number.isFinite)) {
      throw new InputError(`expected a point with ${mesh.worldDimension} finite coordinates, found ${shown}`);
    }
    const location = locate(mesh, coordinates);
    if (location === undefined) throw new InputError(`the point ${shown} lies outside the mesh ${mesh.name}`);
    const components = this.inCell(location.cell, location.reference);
    return valued === 'scalar' ? components[0] : components;
  }

  /** The components at a reference point of a cell; with `axes`, their reference derivative along those. */
  inCell(cell: number, point: ArrayLike<number>, axes: readonly number[] = []): number[] {
    const { space } = this;
    const weights = space.element(space.mesh.blockOf(cell)).evaluate(point, axes);
    return combine(this.values, space.components, space.nodesOf(cell), weights);
  }
}

export const aField = must(
  'a Field',
  (value) => value instanceof Field,
  'interpolate(space, f) makes one of a function',
);
